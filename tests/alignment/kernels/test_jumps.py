import numpy as np
import pytest

from mtplug import _vectors as vectors
from mtplug.alignment.kernels import jumps


def test_jump_factors_move_towards_what_was_observed():
    counts = np.zeros((2, jumps.N_FACTORS, jumps.N_CLASSES, vectors.LANES))
    counts[:, :, [5, 6], 8] = 100
    counts[0, :, 5, 8], counts[0, :, 6, 8] = 190, 10  # In all, as many as were expected.
    first = jumps.first_jumps()
    updated = jumps.update_jumps(first, counts.reshape(2, -1), lexicalized=True)
    assert updated[:-1, 5, 8] == pytest.approx(((190 + 10) / (100 + 10)) ** 0.6)
    assert updated[:-1, 6, 8] == pytest.approx(((10 + 10) / (100 + 10)) ** 0.6)
    assert updated[-1] == pytest.approx(first[-1])
    assert jumps.update_jumps(first, counts.reshape(2, -1), lexicalized=False) == pytest.approx(
        first
    )
