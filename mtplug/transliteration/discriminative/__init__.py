"""The discriminative transliterator (Yao 2014), which can also read a name in other scripts.

Such another spelling is a supplement. `engine` reads a word with its supplements, `reader` turns
those into letters, and `supplements` aligns them with the word by a `pair_model`. `features`
hashes this input, with help from `phonetics`. `beam` then searches for the paths that `transducer`
scores highest, and `model` pools them with those of a joint n-gram model. `training` learns the
transducer's weights with `mira`.
"""
