"""Parallel text as numbers, and the records that the rest of the aligner passes around.

`shards` reads sentence pairs into a `Corpus` of `Shard`s with a `token_index`, and `language`
derives each word's features from one side of it. A shard's links are `FlatLinks`, or `SoftLinks`
when they have weights. Summed by pair of words, they become the `Counts` of `counts`, which the
kernels look up in a `count_table`. An encoder's view of a shard is its `similarities`.
"""
