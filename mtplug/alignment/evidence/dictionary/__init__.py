"""The user's bilingual dictionary as evidence, which is what `--dictionary` adds.

`entries` reads it. `phrases` finds one side's words and phrases in a text, inflected or not, and
`search` the entries that have both sides in one sentence pair. `evidence` turns those into counts.
The `hook` adds them in training, as far as they agree with the links; in new text, each sentence
pair gets those that training never saw. Last, `revision` links the entries of rare words outright.
"""
