"""The character lattice of a word pair, as numba kernels that know nothing about training.

`alphabet.py` encodes words as arrays of letter numbers. Given a table of unit weights,
`forward_backward.py` sums over a pair's paths and counts the units on them, `paths.py` finds the
best path, and `stems.py` sums and counts while allowing for affixes.
"""
