"""Transliteration by written rules.

`rewriting` is the generator that applies a table of rules. `builtin` makes the Hindi-to-Urdu engine
out of that generator, the Hindi-Urdu lexicon and the files in `data`.
"""
