"""Reading and normalising the user's text. Every other package builds on this one.

All input comes in through `lines.py`, which handles encodings, compression and pipes. Its lines
are parsed by `corpora/` (sentences and links), `wordlists/` (rows of words) or `rule_files.py`,
and `tokens/` cuts raw lines into words. `normalize.py` gives a word the form that models see, and
`vocabulary.py` numbers those forms. `scripts.py`, `casing.py` and `orthography.py` know about
writing systems, from the language facts that `data_files.py` loads. `documents/` finds the prose in
JSON, HTML and the like, and puts changed prose back.
"""
