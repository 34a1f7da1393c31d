"""Translation between close languages, with transliteration competing for every word.

`translator` holds the public class, and `pipeline` the object behind it. That takes each line
through `text` (tokens), `search` (the best path, scored by `models`) and `text` again (a finished
line). `results` makes n-best lists and explanations, and `notices` warns of input that is lost.

A pipeline comes from `train`, which runs the steps in `training`, from `builtin`, or from a model
folder by way of `storing`. Of the folders `text`, `models`, `search` and `training`, each imports
only those before it.
"""
