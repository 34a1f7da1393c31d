"""Finding, scoring and replacing the unknown words in other systems' output.

`repairer.py` is the public class, and `pipeline.py` does its work a batch of lines at a time.
`inputs.py` reads the output beside its source and links. `finding.py` locates the unknown words,
with the help of `unks.py` and `subwords.py`, and `names.py` the names that were translated.
`spellings.py` transliterates them, and `scoring.py` ranks the spellings with a language model
(`context.py`) and restores capitals (`casing.py`). The outcome is repaired text, a report
(`results.py`), or input for Moses (`moses.py`).
"""
