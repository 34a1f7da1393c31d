"""How much alike two words are spelled, when either may be inflected or a compound."""

import re
from collections.abc import Sequence

import numpy as np

from mtplug._arrays import Float64s, Int32s, Int64s
from mtplug.alignment.corpus.ranges import ranges
from mtplug.mining.lattice.forward_backward import ratios
from mtplug.mining.mixture.model import Mixture
from mtplug.mining.pairs import WordPairs

# Hyphens, dashes, apostrophes, quotation marks, slashes, and the dots of Chinese and Japanese.
PART_SEPARATOR = re.compile("[-\u2010-\u2015\u05be'\u2019\"\u201d/\u00b7\u30fb]+")

# These were set by judgement, from the errors on unlabelled Korean, Hungarian and Russian text.
_MAX_SUFFIX = 12  # In letters. The miner itself leaves at most four unread.
_SUFFIX_WEIGHT, _SUFFIX_DECAY = 0.1, 0.85  # The weight of an unread suffix, and its fall by letter.
_PART_PENALTY = 1.0  # In nats, for matching only a part of a hyphenated word.
_COPY_SCORE, _MAX_COPY_SCORE = 3.0, 20.0  # In nats for each character that is copied, and in all.
_MIN_COPY_LENGTH = 3


def spelling_scores(mixture: Mixture | None, pairs: WordPairs) -> Float64s:
    """Each pair's log likelihood ratio of being one name rather than two words, and at least 0.

    A word may also match one part of the other, as "Ireland" does in "Észak-Írország".
    """
    pairs = pairs.compact()
    source_rows, source_words, source_parts = _parts(pairs.source_words, pairs.source)
    target_rows, target_words, target_parts = _parts(pairs.target_words, pairs.target)
    wholes_and_parts = WordPairs(
        source_words=source_words,
        target_words=target_words,
        source=np.concatenate([pairs.source, source_parts, pairs.source[target_rows]]),
        target=np.concatenate([pairs.target, pairs.target[source_rows], target_parts]),
    )
    scores, of_parts = np.split(_whole_scores(mixture, wholes_and_parts), [len(pairs)])
    np.maximum.at(scores, np.append(source_rows, target_rows), of_parts - _PART_PENALTY)
    return scores


def _whole_scores(mixture: Mixture | None, pairs: WordPairs) -> Float64s:
    scores = _copy_scores(pairs)
    if mixture is None or not len(pairs):
        return scores
    lattice = mixture.lattice._replace(endings=_with_long_suffixes(mixture.lattice.endings))
    return np.maximum(scores, np.log(np.maximum(ratios(lattice, mixture.encode(pairs)), 1)))


def _with_long_suffixes(endings: Float64s) -> Float64s:
    """The miner's weights for unread endings, with room for a long one on either word alone."""
    weights = np.pad(endings, (0, _MAX_SUFFIX + 1 - len(endings)))
    weights[0, 1:] = weights[1:, 0] = _SUFFIX_WEIGHT * _SUFFIX_DECAY ** np.arange(_MAX_SUFFIX)
    return weights


def _copy_scores(pairs: WordPairs) -> Float64s:
    """The score of a word that begins the other, as in "CNN에". The miner never trains on those."""
    sources, targets = (np.array(words, "U1") for words in (pairs.source_words, pairs.target_words))
    rows = np.flatnonzero(sources[pairs.source] == targets[pairs.target])
    scores = np.zeros(len(pairs))
    for row, words in zip(rows.tolist(), pairs.select(rows).words(), strict=True):
        short, long = sorted(words, key=len)
        if short == long:
            scores[row] = _MAX_COPY_SCORE
        elif len(short) >= _MIN_COPY_LENGTH and long.startswith(short):
            scores[row] = min(_COPY_SCORE * len(short), _MAX_COPY_SCORE)
    return scores


def _parts(words: Sequence[str], ids: Int32s) -> tuple[Int64s, list[str], Int32s]:
    """For each part of each of these words: its place in `ids`, and its number.

    The list that the parts are numbered by starts with `words`.
    """
    parts = list(words)
    n_parts = np.zeros(len(words), np.int64)
    for number, word in enumerate(words):
        if not word.isalpha() and PART_SEPARATOR.search(word):
            found = [part for part in PART_SEPARATOR.split(word) if len(part) > 1]
            n_parts[number] = len(found)
            parts += found
    rows, numbers = ranges((len(words) + np.cumsum(n_parts) - n_parts)[ids], n_parts[ids])
    return rows, parts, numbers.astype(np.int32)
