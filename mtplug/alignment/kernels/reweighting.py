"""Emissions that weigh the lexical table against an encoder's similarities.

With r for the table's ratio t(f | e) / p(f), q for the encoder's probability of the link, and w for
the trust in the encoder, the emission is the product of experts

    r ** (1 - 0.7 w) * exp(-2 w) * (1 + q / 0.015) ** (1.5 w).

The table's ratios are overconfident, so they give way as the trust grows. Where the encoder finds
no counterpart for a word, the middle factor makes the empty word the likelier explanation.
"""

import math

import numpy as np

from mtplug._jit import subroutine
from mtplug.alignment.corpus.similarities import Similarities
from mtplug.alignment.kernels.trellis import Trellis, row_start, row_width

# Chosen by coordinate search for the lowest mean AER on the `learn.gold` lines of six language
# pairs. The optimum is flat: neighbouring values were within 0.2 points.
_TABLE_DISCOUNT = 0.7
_LOG_FLOOR = -2.0
_PROBABILITY_SCALE = 0.015
_ENCODER_POWER = 1.5


@subroutine
def _temper(trellis: Trellis, n_given: int, n_observed: int, trust: float) -> None:
    power, floor = np.float32(1 - _TABLE_DISCOUNT * trust), math.exp(_LOG_FLOOR * trust)
    for j in range(n_observed):
        first = row_start(j, row_width(n_given)) + 1
        for cell in range(first, first + n_given):
            trellis.emission[cell] = floor * trellis.emission[cell] ** power


@subroutine
def reweigh_emissions(
    forward: Trellis, reverse: Trellis, n: int, m: int, similarities: Similarities, sentence: int
) -> None:
    """Change both directions' emissions for a pair of `n` source and `m` target words."""
    trust = similarities.trust
    _temper(forward, n, m, trust)
    _temper(reverse, m, n, trust)
    for cell in range(similarities.starts[sentence], similarities.starts[sentence + 1]):
        i, j = similarities.sources[cell], similarities.targets[cell]
        gain = 1 + similarities.probabilities[cell] / _PROBABILITY_SCALE
        factor = gain ** (_ENCODER_POWER * trust)
        forward.emission[row_start(j, row_width(n)) + i + 1] *= factor
        reverse.emission[row_start(i, row_width(m)) + j + 1] *= factor
