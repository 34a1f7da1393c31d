"""Finding the transliterations among word pairs, with or without labels (Sajjad 2012).

`mine.py` is the entry point. `candidates.py` turns a list or parallel text into numbered
`pairs.WordPairs`. `mixture/` trains a transliteration model against a noise model on them, and
`classifier/` refines its verdicts into exact, close and other. Both score a pair with the kernels
in `lattice/`. The user gets the labelled pairs (`results.py`) and the trained model (`miner.py`).
Text in a script without spaces has too many candidates to list, and goes through `spans/`.
`causes.py` says why nothing was found.
`other_methods/` holds two older methods that return the same kind of result.
"""
