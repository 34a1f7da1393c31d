"""The HMM's transitions: how far the next link lies from the last one, given the words around.

There are 16 kinds of jump: the distances -6 to 7, and "further left" and "further right", whose
weight is shared evenly by the places there. A jump's weight is a product of factors, one for the
class of each of four words, normalised over all the places that it could have gone to.
"""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Float64s
from mtplug._vectors import LANES

STAY = 7  # The kind of a jump of 0. Kind k jumps by k - STAY.
FAR_LEFT, FAR_RIGHT = 0, LANES - 1
N_FACTORS = 4
# The given word that is left, the given word that is reached (for near jumps only),
# the previous observed word, and the present one.
DEPARTURE, ARRIVAL, PREVIOUS, PRESENT = range(N_FACTORS)
BOUNDARY = 0  # The class of what lies before and after a sentence.
N_CLASSES = 256
FACTOR_SIZE = N_CLASSES * LANES

# Both were chosen on the development sets of docs/benchmarks.md.
_SMOOTHING = 10.0  # In counts: how firmly a factor is drawn to 1.
_STEP = 0.6  # All factors move at once, so each takes only a part of its own best step.


class JumpCounts(NamedTuple):
    """By [factor, class, kind], flat: jumps that were taken, and those the model expected."""

    observed: Float32s
    expected: Float32s

    @classmethod
    def zeros(cls) -> "JumpCounts":
        size = N_FACTORS * FACTOR_SIZE
        return cls(observed=np.zeros(size, np.float32), expected=np.zeros(size, np.float32))


def first_jumps() -> Float32s:
    """A model that prefers the next word: [factor, class, kind], and a last factor for all."""
    jumps = np.ones((N_FACTORS + 1, N_CLASSES, LANES), np.float32)
    jumps[-1] = np.exp(-0.5 * np.abs(np.arange(LANES) - STAY - 1))
    jumps[-1, :, [FAR_LEFT, FAR_RIGHT]] = 0.15
    return jumps


def flat_factors(jumps: Float32s) -> Float32s:
    """What the kernels read: the four factors, with the common one folded into the first."""
    factors = jumps[:-1].copy()
    factors[DEPARTURE] *= jumps[-1]
    return factors.ravel()


def update_jumps(jumps: Float32s, counts: Float64s, *, lexicalized: bool) -> Float32s:
    """The M-step, by iterative scaling: move each factor by observed over expected counts."""
    observed, expected = counts.reshape(2, N_FACTORS, N_CLASSES, LANES)
    gain = (observed[DEPARTURE].sum(axis=0) + 1) / (expected[DEPARTURE].sum(axis=0) + 1)
    updated = jumps.astype(np.float64)
    updated[-1] *= gain
    updated[-1] = np.maximum(updated[-1] / updated[-1].max(), 1e-3)
    if lexicalized:
        factors = updated[:-1]
        factors *= ((observed + _SMOOTHING) / (expected * gain + _SMOOTHING * factors)) ** _STEP
        np.clip(factors, 0.02, 50, out=factors)  # Keeps every product well inside float32.
    return updated.astype(np.float32)
