"""Files with a record for each sentence.

`parallel.py` reads sentence pairs from one file or two, and checks that files match line by line.
`links.py` reads and writes word links in Pharaoh format. `conllu.py` reads tagged or plain
tokenised sentences. All of them take their lines from `text.lines`, and yield records one by one.
"""
