"""The compiled E-step: from a shard and a model's parameters to link posteriors.

`inference.infer` is the way in. For each sentence pair it fills a `trellis` per direction with
`emissions`, runs `ibm` or `hmm` on it, and keeps the links that matter as `SoftLinks`. `jumps` is
the HMM's transition model, with its M-step. `reweighting` brings an encoder into the emissions.
"""
