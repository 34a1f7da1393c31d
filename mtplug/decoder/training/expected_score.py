"""Maximising the expected BLEU or chrF of n-best lists (Smith and Eisner 2006).

An L2 penalty holds the weights near their starting values, so that a few hundred sentences cannot
lead them far astray.
"""

import numpy as np

from mtplug._arrays import Float64s
from mtplug.decoder.models.settings import FEATURES
from mtplug.decoder.training.objectives import Objective
from mtplug.ngram.counts import starts_of

# The points of BLEU or chrF that it costs to move a weight by 1. With a weaker penalty, a small
# development set from one domain cost 0.4 BLEU on held-out text from others.
_L2_PENALTY = 0.3
# The lists' scores are multiplied by this, so that the expected score is near that of the best
# lines. At 1, tuning gained by making the weights larger, while the best lines got no better.
_SHARPNESS = 3.0
# The rest were set by judgement, except that the two factors are the usual ones of Rprop.
_N_ITERATIONS = 80
_FIRST_STEP, _MAX_STEP = 0.02, 0.1
_SHRINK, _GROW = 0.5, 1.2
_RELATIVE_DELTA = 1e-3  # For the objective's derivative by finite differences.


class NbestPool:
    """The n-best lists of all sentences, end to end."""

    def __init__(self, features: Float64s, counts: Float64s, sizes: list[int]) -> None:
        self._features, self._counts, self._sizes = features, counts, sizes
        self._starts = starts_of(sizes)[:-1]

    def _by_list(self, operation: np.ufunc, values: Float64s) -> Float64s:
        return np.repeat(operation.reduceat(values, self._starts), self._sizes)

    def score_and_gradient(self, objective: Objective, weights: Float64s) -> tuple[float, Float64s]:
        """The score of the expected counts, and its gradient."""
        scores = np.einsum("ij,j->i", self._features, weights)
        posteriors = np.exp(scores - self._by_list(np.maximum, scores))
        posteriors /= self._by_list(np.add, posteriors)
        expected = np.einsum("i,ij->j", posteriors, self._counts)
        deltas = _RELATIVE_DELTA * (1 + expected) * np.eye(len(expected))
        lower = np.maximum(expected - deltas, 0)  # A small text may match no n-gram of some length.
        differences = objective.score(expected + deltas) - objective.score(lower)
        gains = np.einsum("ij,j->i", self._counts, differences / (2 * deltas.diagonal()))
        score_gradient = posteriors * (gains - self._by_list(np.add, posteriors * gains))
        gradient = np.einsum("i,ij->j", score_gradient, self._features)
        return float(objective.score(expected)), gradient

    def maximize(self, objective: Objective, weights: Float64s, initial: Float64s) -> Float64s:
        """Rprop: each weight's step grows while its derivative keeps its sign."""
        steps, previous = np.full(len(weights), _FIRST_STEP), np.zeros(len(weights))
        for _ in range(_N_ITERATIONS):
            _, gradient = self.score_and_gradient(objective, _SHARPNESS * weights)
            signs = np.sign(_SHARPNESS * gradient - 2 * _L2_PENALTY * (weights - initial))
            signs[FEATURES.index("lm")] = 0  # Its weight sets the scale.
            steps = np.minimum(steps * np.where(signs * previous < 0, _SHRINK, _GROW), _MAX_STEP)
            weights, previous = weights + signs * steps, signs
        return weights
