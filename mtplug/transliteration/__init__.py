"""Spelling a word in another script.

The entry points are `training` and `transliterator`, whose public class stands in front of an
`engine`. `storing` opens a saved engine, and `filtering` lends one to the filtering miner.

The engine cuts a word into `pieces` and turns those into `letters`. A `generator` proposes a pool
of spellings with their features, and `ranking` makes an n-best list of it. There are three
generators: `joint` (n-grams), `discriminative` (which may use `converters`) and `rules`. The first
two are trained on pairs that `inputs` reads and `units` aligns. `pair_scores` scores given pairs.
Generators spell in normalised letters, and `writing` gives those the form that the targets had.
For Hindi and Urdu, `prior` ranks a trained generator's spellings together with those of the rules.
"""
