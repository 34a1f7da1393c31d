"""Evidence from a pretrained multilingual encoder.

`network` loads the encoder and gives each subword a vector, running long sentences in `windows`.
`calibration` takes a sample of the training text with its statistical links, fits a `projection`
that brings the two languages' vectors together, and finds how far to trust the result. What it
learned is the `EncoderEvidence` of `evidence`, which turns any sentence pairs into sparse
`similarity` cells. The kernels then weigh those in their emissions.

Only `network` needs PyTorch, and it imports it when an encoder is opened.
"""
