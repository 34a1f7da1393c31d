"""The files that `project` reads, and writes again for the translation.

`conll` and `json_lines` hold labelled spans, which they give as the records of `labelled`. Both may
have a tag for each token, in one of the `schemes`. `reading` tells them apart. `inline_tags` reads
lines with markup.
"""
