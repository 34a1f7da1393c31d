"""Files with a record for each sentence. All readers take their lines from `text.lines`.

`parallel.py` reads sentence pairs from two files or one, and checks that files match line by line.
It hands one file to `tmx.py`, or to `tables.py`, whose header `headers.py` tells; `advice.py` warns
of pairs that are not cut into words. `links.py` reads and writes word links in Pharaoh format, and
has `wa_rows.py` convert the shared tasks' rows. `numbering.py` takes line numbers off text and
links. `conllu.py` reads tagged or plain tokenised sentences.
"""
