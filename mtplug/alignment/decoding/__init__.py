"""From link posteriors to the links that the user gets.

`decoder.decode` runs the kernels on a shard and chooses links as the `settings` say: by a
threshold, followed by the `attachment` of function words, or by `symmetrization` of the two
directions. `unigram` gives the baseline that a sentence pair's score is measured against.
"""
