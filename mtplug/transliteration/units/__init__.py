"""Character alignment, which both trained methods start from.

A unit is a source letter with the target letters that it spells. `lattices` lays out every way to
cut each pair into units, `segmentation` finds the best way by EM, and `inventory` numbers the units
that were used. `hashing` gives the searches a hash of what a path of units spells.
"""
