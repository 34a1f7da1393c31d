"""The HTML views behind `mtplug view`. Each is one file that loads nothing and runs no script.

`links.py` draws word alignments, `pairs.py` mined pairs and the character table, and
`translation.py` the decoder's choices. Each runs the model that it needs, and builds its HTML with
`page.py`, which escapes the user's text and adds the style sheet.
"""
