"""The joint n-gram transliterator, which is the default method.

`training` gathers the pairs, and `model` estimates n-gram models over their units. To spell a word,
`beam` builds a lattice of units and `search` reads the best paths from it. `scoring` sums over the
paths of a given pair.
"""
