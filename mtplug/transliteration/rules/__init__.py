"""Transliteration by written rules.

`rewriting` is the generator that applies a table of rules. `builtin` makes the Hindi-to-Urdu engine
out of that generator and the files in `data`.
"""
