"""Cutting a line of raw text into tokens.

`tokenize.py` keeps every character and its offset, so that a line can be put together again.
`words.py` picks out only the runs of letters, which is all that mining needs. `segmentation.py`
cuts a run in a script without spaces into words, and `raw.py` gives the tokens that raw text is
aligned by. `escaping.py` adds and removes the escapes that Moses' tokenizer writes. `protected.py`
finds the tags, placeholders and code that must not change. `identifiers.py` tells camel-case code
from names, for `oov`, which would respell it.
"""
