"""Working memory for one direction of one sentence pair.

A direction explains each *observed* word by one *given* word or by the empty word. Forward, the
source is given and the target observed. Matrices are flat, with a row per observed word. Within a
row, given word i stands at place i + 1; place 0 is the start and place n + 1 the end of the
sentence. Rows begin at `row_start`, and are 16 floats apart so that shifted loads stay inside.
"""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Int32s, Int64s
from mtplug._jit import inner_kernel
from mtplug._vectors import LANES, aligned_zeros, splat, store
from mtplug.alignment.kernels.jumps import JumpCounts

N_SCRATCH_ROWS = 8


class Trellis(NamedTuple):
    """The arrays are allocated once for a shard, and reused for each of its sentence pairs."""

    # Matrices with a row for each observed word.
    emission: Float32s  # t(observed | given) / p(observed)
    posterior: Float32s  # p(link | sentence pair)
    counts: Float32s  # The counts of the word pairs, at one level of back-off.
    alpha: Float32s
    beta: Float32s
    normalizer: Float32s  # 1 / sum of the weights of the jumps out of each place.
    # Matrices with other rows.
    departures: Float32s  # [16 places, kind of jump, place]: its weight out of that place.
    arrivals: Float32s  # Likewise, its weight into that place.
    scratch: Float32s  # N_SCRATCH_ROWS rows, which each kernel names for itself.
    # One number for each observed word.
    null_emission: Float32s
    null_posterior: Float32s
    scales: Float32s  # What each row of alpha was divided by.
    # One number for each kind of jump, at each observed word or at each place.
    step_weights: Float32s  # The factors of the observed words.
    place_weights: Float32s  # `departures`, as [place, kind].
    classes: Int32s  # For each place, where its word's class begins in a factor of the jumps.
    jumps_by_place: JumpCounts
    # One number for each given word, at one level of back-off.
    keys: Int32s
    firsts: Int32s  # The first given word that has the same key.
    distinct: Int32s  # The given words that are such first ones.
    inverse_priors: Float32s


def allocate_trellis(n_given: Int64s, n_observed: Int64s) -> Trellis:
    """Room for any one of the sentence pairs that have these lengths."""
    strides = (n_given + 2 + LANES - 1) // LANES * LANES + LANES
    stride, n_rows = int(strides.max()), int(n_observed.max()) + 1
    n_cells = int((strides * (n_observed + 1)).max())

    def floats(size: int) -> Float32s:
        return np.asarray(aligned_zeros(size + LANES, np.float32))

    return Trellis(
        emission=floats(n_cells),
        posterior=floats(n_cells),
        counts=floats(n_cells),
        alpha=floats(n_cells),
        beta=floats(n_cells),
        normalizer=floats(n_cells),
        departures=floats(LANES * stride),
        arrivals=floats(LANES * stride),
        scratch=floats(N_SCRATCH_ROWS * stride),
        null_emission=floats(n_rows),
        null_posterior=floats(n_rows),
        scales=floats(n_rows),
        step_weights=floats(LANES * n_rows),
        place_weights=floats(LANES * stride),
        classes=np.zeros(stride, np.int32),
        jumps_by_place=JumpCounts(observed=floats(LANES * stride), expected=floats(LANES * stride)),
        keys=aligned_zeros(stride, np.int32),
        firsts=np.zeros(stride, np.int32),
        distinct=np.zeros(stride, np.int32),
        inverse_priors=floats(stride),
    )


@inner_kernel
def row_width(n_given: int) -> int:
    """The places of a row, rounded up to whole vectors."""
    return (n_given + 2 + LANES - 1) & -LANES


@inner_kernel
def row_start(row: int, width: int) -> int:
    return LANES + row * (width + LANES)


@inner_kernel
def clear_rows(matrix: Float32s, n_rows: int, width: int) -> None:
    """Zero the first rows and the margins around them."""
    for at in range(0, row_start(n_rows, width), LANES):
        store(matrix, at, splat(0))
