"""Word classes induced from plain text, to stand in for parts of speech."""

import warnings
from collections.abc import Mapping, Sequence

import numpy as np

from mtplug._arrays import Int32s
from mtplug.ttt.tokens import Tokens

# The sizes in this module were set by judgement. Saved models depend on the number of classes.
N_CLASSES = 32
EDGE, _RARE, _NUMBER, _PUNCTUATION, _FIRST_INDUCED = range(5)  # EDGE is outside a sentence.
_MIN_COUNT = 4
_MAX_WORDS = 20_000
_N_CONTEXT_WORDS = 100


def induce_classes(tokens: Tokens) -> dict[str, int]:
    """Cluster the frequent words by which of the commonest words stand to their left and right."""
    from sklearn.cluster import KMeans

    counts = tokens.counts
    order = np.argsort(-counts, kind="stable")
    frequent = order[counts[order] >= _MIN_COUNT][:_MAX_WORDS].tolist()
    members = [index for index in frequent if _shape(tokens.words[index]) == _RARE]
    if not members:
        return {}
    context_ids = np.full(len(counts), _N_CONTEXT_WORDS)
    context_ids[order[:_N_CONTEXT_WORDS]] = np.arange(min(len(counts), _N_CONTEXT_WORDS))
    rows = np.full(len(counts), len(members))
    rows[members] = np.arange(len(members))
    width, sides = _N_CONTEXT_WORDS + 2, []
    for beside in (tokens.before, tokens.after):
        cells = rows[tokens.ids] * width + beside(context_ids[tokens.ids], width - 1)
        table = np.bincount(cells, minlength=(len(members) + 1) * width).reshape(-1, width)[:-1]
        sides.append(np.sqrt(table / counts[members, None]))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A tiny text has fewer distinct contexts than classes.
        clusters = KMeans(min(N_CLASSES - _FIRST_INDUCED, len(members)), n_init=1, random_state=0)
        labels = clusters.fit_predict(np.hstack(sides), sample_weight=np.sqrt(counts[members]))
    return {
        tokens.words[index]: _FIRST_INDUCED + int(label)
        for index, label in zip(members, labels, strict=True)
    }


def classes_of(words: Sequence[str], classes: Mapping[str, int]) -> Int32s:
    return np.array([classes.get(word) or _shape(word) for word in words], np.int32)


def checked_classes(words: Sequence[str], numbers: Int32s) -> dict[str, int]:
    """The classes of a saved model."""
    if not ((numbers >= 0) & (numbers < N_CLASSES)).all():
        raise ValueError("a word class is out of range")
    return dict(zip(words, numbers.tolist(), strict=True))


def _shape(word: str) -> int:
    if any(map(str.isalpha, word)):
        return _RARE
    return _NUMBER if any(map(str.isdigit, word)) else _PUNCTUATION
