"""From a pool of spellings to an n-best list: the lexicon, weights, and variable-length cuts.

Re-ranking by frequency and both cuts follow Kirschenbaum (2009, section 5.3). There, frequency is
mixed in linearly; here it is one more log-linear feature, so that it cannot lift a common word
that the model finds absurd, and its weight can be fitted with the others.
"""

import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Float64s, Int64s
from mtplug.ngram.counts import starts_of
from mtplug.text.normalize import Normalizer, normalize
from mtplug.transliteration.generator import CandidatePool

# The weights of being in the lexicon and of the log frequency, until a dev list gives better ones.
# These and the penalty were set by judgement.
LEXICON_WEIGHTS = (2.2, 0.15)
_L2_PENALTY = 20.0  # On the distance of fitted weights from their defaults.
_N_NEWTON_STEPS = 8


class Candidate(NamedTuple):
    """A spelling, and its probability among the spellings that were considered for the word."""

    text: str
    probability: float


class Lexicon:
    """Target words with their frequencies, on any scale."""

    def __init__(self, frequencies: Mapping[str, float], normalize: Normalizer = normalize) -> None:
        self.frequencies, self._normalize = frequencies, normalize
        self._rarest = min(frequencies.values(), default=1.0)

    @classmethod
    def of(cls, rows: Iterable[tuple[str, float]], normalize: Normalizer = normalize) -> "Lexicon":
        """Add up the frequencies of words that are the same once normalised."""
        frequencies: dict[str, float] = {}
        for word, frequency in rows:
            if frequency > 0:
                key = normalize(word)
                frequencies[key] = min(frequencies.get(key, 0.0) + frequency, sys.float_info.max)
        return cls(frequencies, normalize)

    def features(self, texts: Sequence[str]) -> Float64s:
        """Whether each text is listed, and the log of its frequency over that of the rarest word.

        Several words that are not listed together count as the rarest of them.
        """
        lines = self._normalize("\n".join(texts))
        keys, find = lines.split("\n") if texts else [], self.frequencies.get
        found = np.array([find(key, 0.0) for key in keys])
        if " " in lines:
            for index, key in enumerate(keys):
                if " " in key and not found[index]:
                    found[index] = min(find(word, 0.0) for word in key.split(" "))
        log_excess = np.log(np.maximum(found, self._rarest)) - math.log(self._rarest)
        return np.column_stack([found > 0, log_excess])


def rank(pool: CandidatePool, weights: Float64s, n: int) -> list[list[Candidate]]:
    """Each word's best `n` spellings."""
    word_ids = pool.word_ids
    probabilities = _softmax(_scores(pool.features, weights), word_ids, len(pool.counts))
    order = np.lexsort((-probabilities, word_ids))
    order = order[np.arange(len(order)) - starts_of(pool.counts)[word_ids] < n]
    texts = map(pool.texts.__getitem__, order.tolist())
    flat = list(map(Candidate, texts, probabilities[order].tolist()))
    return [flat[a:b] for a, b in pairwise(starts_of(np.minimum(pool.counts, n)).tolist())]


def _scores(features: Float64s, weights: Float64s) -> Float64s:
    """`features @ weights`, summed so that a row's rounding does not depend on the others."""
    return sum(
        (column * weight for column, weight in zip(features.T, weights, strict=True)),
        np.zeros(len(features)),
    )


def _softmax(scores: Float64s, word_ids: Int64s, n_words: int) -> Float64s:
    """The softmax within each word's scores."""
    best = np.full(n_words, -np.inf)
    np.maximum.at(best, word_ids, scores)
    odds = np.exp(scores - best[word_ids])
    probabilities: Float64s = odds / np.bincount(word_ids, odds, n_words)[word_ids]
    return probabilities


def cut(
    candidates: list[Candidate], min_ratio: float | None, max_mass: float | None
) -> list[Candidate]:
    """Keep the best, and each next one until it falls below `min_ratio` times the one before it
    or takes the total over `max_mass`."""
    mass = candidates[0].probability if candidates else 0.0
    for place, (before, candidate) in enumerate(pairwise(candidates), 1):
        mass += candidate.probability
        too_weak = min_ratio is not None and candidate.probability < min_ratio * before.probability
        if too_weak or (max_mass is not None and mass > max_mass + 1e-9):
            return candidates[:place]
    return candidates


def right_spellings(pool: CandidatePool, references: Sequence[set[str]]) -> Bools:
    """Which spellings are among their word's normalised references."""
    keys = zip(map(normalize, pool.texts), pool.word_ids.tolist(), strict=True)
    return np.array([key in references[word_id] for key, word_id in keys], bool)


def fit_weights(pool: CandidatePool, is_right: Bools, defaults: Float64s) -> Float64s:
    """Make the right spellings likely, by Newton's method on a convex, regularised loss."""
    word_ids = pool.word_ids
    n_right = np.bincount(word_ids, is_right, len(pool.counts))[word_ids]
    usable = n_right > 0
    features, word_ids, targets = (
        pool.features[usable],
        word_ids[usable],
        is_right[usable] / n_right[usable],
    )

    def loss(weights: Float64s) -> float:
        probabilities = _softmax(_scores(features, weights), word_ids, len(pool.counts))
        cross_entropy = -(targets * np.log(np.maximum(probabilities, 1e-300))).sum()
        return float(cross_entropy + _L2_PENALTY / 2 * ((weights - defaults) ** 2).sum())

    weights = defaults
    for _ in range(_N_NEWTON_STEPS if usable.any() else 0):
        probabilities = _softmax(_scores(features, weights), word_ids, len(pool.counts))
        means = np.column_stack(
            [np.bincount(word_ids, probabilities * column) for column in features.T]
        )
        centred = features - means[word_ids]
        gradient = np.einsum("ij,i->j", centred, targets) - _L2_PENALTY * (weights - defaults)
        hessian = np.einsum("ij,ik->jk", centred, centred * probabilities[:, None])
        step = np.linalg.solve(hessian + _L2_PENALTY * np.eye(len(weights)), gradient)
        weights = min((weights + step * size for size in (1, 0.3, 0.1, 0)), key=loss)
    return weights.round(6)
