import numpy as np
import pytest

from mtplug.mining.mixture.seeds import s_step


def test_the_s_step_is_the_papers_for_a_large_seed():
    smoothed = s_step(np.array([9e5, 1e5, 0]), np.array([1.0, 1, 2]) * 1e3, 4000)
    expected = np.array([9e5 + 1000, 1e5 + 1000, 2000]) / (1e6 + 4000)
    assert smoothed / smoothed.sum() == pytest.approx(expected, rel=1e-3)
