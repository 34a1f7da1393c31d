import numpy as np
import pytest

from mtplug.decoder.training.expected_score import NbestPool
from mtplug.decoder.training.objectives import Objective


def test_the_gradient_is_that_of_the_expected_score():
    rng = np.random.default_rng(0)
    counts = rng.integers(1, 5, (12, 12)) + np.tile([0, 6, 4], 4)
    pool, objective = (
        NbestPool(rng.normal(size=(12, 3)), counts * 1.0, [5, 4, 3]),
        Objective("bleu", []),
    )
    weights, deltas = rng.normal(size=3), 1e-5 * np.eye(3)
    rises = [
        pool.score_and_gradient(objective, weights + n)[0]
        - pool.score_and_gradient(objective, weights - n)[0]
        for n in deltas
    ]
    assert pool.score_and_gradient(objective, weights)[1] == pytest.approx(
        np.array(rises) / 2e-5, rel=1e-3
    )
