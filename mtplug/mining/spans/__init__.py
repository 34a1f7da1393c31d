"""Mining text in scripts without spaces, where a segmenter has cut the names to pieces.

`text.py` lists the spans of each line: its words, and its runs of adjacent pieces. `search.py`
pairs the spans that share lines. `priors.py` says how likely a pair is before its spelling is seen,
and `overlaps.py` keeps the best of the pairs that want the same piece. `mining.py` trains the
ordinary classifier on such pairs and applies it, and `edges.py` mends the segmenter's wrong cuts.
`corpus.py` is the entry point, and does all that for raw sentences, a block at a time.
"""
