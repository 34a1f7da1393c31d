"""N-gram models of words, letters and transliteration units.

`counts` counts the n-grams of numbered sequences, and `estimate` smooths the counts into the array
that `trie` defines. The kernels of `model` score letters and units on that trie directly.

Words are scored by kenlm instead: `arpa` and `binary` write a trie in its two file formats,
`loading` opens such a file, and `language_model` is the wrapper that other packages use.
`kenlm_module` imports kenlm, which some systems lack.
"""
