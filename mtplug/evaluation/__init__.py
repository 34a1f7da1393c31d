"""The metrics behind `mtplug evaluate`. Every score is a percentage.

There is one module for each kind of output: word `links`, mined `pairs`, transliterated `words`,
the identifier's `tags` and translated `text`. Each reads a gold and a hypothesis, and returns a
record of scores that prints itself. `ratios.py` holds the arithmetic that they share.
"""
