"""Two methods of mining that came before the mixture model.

`rules.py` accepts a pair by its edit distance under a table that `rule_tables.py` reads.
`filtering.py` drops the least likely pairs round by round. It needs a transliterator to know when
to stop, so its entry point, `mine_by_filtering`, is in the package `transliteration`.
"""
