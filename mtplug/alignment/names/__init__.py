"""A second look at the links of rare names, which `--translit` takes before links are chosen.

A word that occurs once or twice has no counts but those of its own sentences, so its posteriors
are often confident and wrong. `tokens` reads from a shard's capitals which tokens are names,
and `doubts` cuts out the sentence pairs that deserve the second look. There `spelling` scores the
`cells` that pair a name with a word of the other sentence, `partners` finds each name's
counterpart, and `revision` moves the posteriors to match. In a script without spaces, `pieces` then
links a name to all the tokens that a segmenter cut it into, which `runs` finds.
No pair's result depends on another's.
"""
