"""Evidence from outside the co-occurrence counts, added to the t-table between iterations.

After each iteration, `ttable.run_hooks` hands the counts to every hook. `translit` is the hook
that mines the links for `matches`, which are word pairs that are spelled alike, and adds counts for
them. `thesis` does the same exactly as chapter 6 of Sajjad (2012) has it. `dictionary` adds
counts for the entries of a bilingual dictionary.
"""
