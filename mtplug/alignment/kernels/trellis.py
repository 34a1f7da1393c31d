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
from mtplug._vectors import LANES, splat, store
from mtplug.alignment.corpus.counts import aligned_zeros

N_SPARE_ROWS = 8


class Trellis(NamedTuple):
    emission: Float32s  # t(observed | given) / p(observed)
    posterior: Float32s  # p(link | sentence pair)
    counts: Float32s  # Of the word pairs, at one level of back-off.
    alpha: Float32s
    beta: Float32s
    normalizer: Float32s  # 1 / sum of the weights of the jumps out of each place.
    bands: Float32s  # A row per kind of jump: its weight out of each place.
    spare: Float32s  # N_SPARE_ROWS rows.
    null_emission: Float32s  # By observed word, like the next three.
    null_posterior: Float32s
    scales: Float32s
    step_weights: Float32s  # 16 for each: what the observed words add to each kind of jump.
    place_weights: Float32s  # 16 for each place: `bands`, transposed.
    observed_jumps: Float32s  # Laid out the same, like the next.
    expected_jumps: Float32s
    firsts: Int32s  # By observed word: the first one with the same key.
    keys: Int32s  # By observed word.
    list_owners: Int32s  # By observed word: whose list of open cells it uses ...
    n_open: Int32s  # ... and how long its own is.
    open_cells: Int32s  # A list for each given word, of observed ones.
    first_of_key: Int32s  # By key: the first observed word that has it, if any does.


def allocate_trellis(n_given: Int64s, n_observed: Int64s, n_keys: int) -> Trellis:
    """Room for any one of the sentence pairs that have these lengths."""
    strides = (n_given + 2 + LANES - 1) // LANES * LANES + LANES
    stride, n_rows = int(strides.max()), int(n_observed.max()) + 1
    matrix = int((strides * (n_observed + 1)).max())
    sizes = [matrix] * 6 + [LANES * stride, N_SPARE_ROWS * stride] + [n_rows] * 3
    sizes += [LANES * n_rows] + [LANES * stride] * 3
    floats = [aligned_zeros(size + LANES, np.float32) for size in sizes]
    return Trellis._make(
        [
            *floats,
            *np.zeros((4, n_rows), np.int32),
            *(np.empty(n, np.int32) for n in (matrix, n_keys)),
        ]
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
