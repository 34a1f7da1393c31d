"""The Hindi-Urdu lexicon, on which the built-in translator and transliterator draw.

`entries` reads its rows, `inflection` makes and analyses the word forms of either language, and
`variants` tells which spellings are one word. `bilingual` puts these together to look up any form
of a word or phrase, and `builtin` does so for the files in `data`.

The rest looks at whole sentences. `tagging` finds parts of speech, with the function words that
`grammar` reads. `cues` scores the senses of ambiguous words. `syntax` finds what agrees with each
noun, and `agreement` the target forms that this calls for.
"""
