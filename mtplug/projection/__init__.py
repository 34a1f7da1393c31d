"""Carrying labelled spans and inline tags from a text to its translation.

`project` reads the source with one of the `formats`, gets each sentence's `pairs` of tokens and
links from `linking`, and hands them to `entities` or to `markup`. Both find a span's run of target
tokens with `placement`, and `entities` also weighs the `habits` of this text's spans. `outcomes`
turns each place into one of the `results`.
"""
