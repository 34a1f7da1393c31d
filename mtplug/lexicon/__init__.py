"""The Hindi-Urdu lexicon, on which the built-in translator and transliterator draw.

`entries` reads its rows, `inflection` makes and analyses the word forms of either language, and
`variants` tells which spellings are one word. `bilingual` puts these together to look up any form
of a word or phrase, and `builtin` does so for the files in `data`.
"""
