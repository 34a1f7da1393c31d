"""Word alignment: IBM and HMM models trained by EM, with evidence from transliteration.

The entry points are `align`, which checks its options and runs a `job`, the public `aligner`, and
`fast_align`. Each subpackage imports only those before it, and text flows through them in order:

    corpus      sentence pairs as numbers, their links, and counts of word pairs
    kernels     link posteriors of each sentence pair
    em          the model, and one iteration of EM
    decoding    from posteriors to links
    evidence    hooks that add counts between iterations
    names       a second look at the posteriors of rare names, by capitals and spelling
    encoder     similarities from a pretrained encoder, which the kernels weigh
    supervised  networks that learn from gold links how to choose among all that evidence
    training    the schedule of iterations, checkpoints and tuning
    toolchains  MGIZA++ as a backend, and the files of Moses and eflomal

`settings` and `recipes` say how to train. Training gives a `trained` aligner, whose `results` are
printed in the `formats` and whose tables are read by `listings`. `lexical_weights` counts links.
"""
