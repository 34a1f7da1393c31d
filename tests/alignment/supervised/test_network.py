"""The kernels and the features, against plain loops."""

import numpy as np
import pytest

from mtplug.alignment.corpus.counts import Counts
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.supervised.features import Neighbourhood
from mtplug.alignment.supervised.fitting import add_to_rows, sum_rows
from mtplug.alignment.supervised.grid import Grid, WeightedCells
from mtplug.alignment.supervised.network import (
    N_HIDDEN,
    NetworkWeights,
    NumberedInputs,
    apply_network,
)
from mtplug.alignment.supervised.words import PairValues, look_up


@pytest.fixture
def random():
    return np.random.default_rng(0)


def test_the_network_follows_its_equation(random):
    def floats(*shape):
        return random.normal(0, 0.3, shape).astype(np.float32)

    def rows(*shape):
        return random.integers(0, 9, shape, np.int32)

    net = NetworkWeights(
        floats(7, N_HIDDEN), floats(N_HIDDEN), floats(9, N_HIDDEN), floats(N_HIDDEN + 1), floats(9)
    )
    sources, targets = random.integers(0, 4, (2, 30))
    given = NumberedInputs(sources, targets, floats(7, 30), rows(4, 3), rows(4, 3), rows(2, 30))
    words = np.hstack([given.source_words[sources], given.target_words[targets]])
    hidden = net.bias + given.features.T @ net.weights + net.embeddings[words].sum(axis=1)
    log_odds = np.maximum(hidden, 0) @ net.output[:-1] + net.output[-1]
    log_odds += net.pattern_weights[given.patterns].sum(axis=0)
    assert apply_network(net, given) == pytest.approx(1 / (1 + np.exp(-log_odds)), abs=1e-5)

    assert sum_rows(net.embeddings, words) == pytest.approx(net.embeddings[words].sum(1), abs=1e-5)
    expected, steps = net.embeddings.copy(), floats(30, N_HIDDEN)
    np.add.at(expected, words, steps[:, None])
    add_to_rows(net.embeddings, words, steps)
    assert net.embeddings == pytest.approx(expected, abs=1e-5)


def test_pairs_are_looked_up(random):
    sources, targets = random.integers(0, 12, (2, 90), np.int32)
    sources[sources == 5] = 6
    table = PairValues.of(Counts.symmetric(sources, targets, np.ones(90, np.float32)))
    asked = np.mgrid[-1:14, -1:14].reshape(2, -1).astype(np.int32)
    expected = [np.sum((sources == e) & (targets == f)) for e, f in asked.T]
    assert look_up(table, *asked).tolist() == expected


def test_neighbours_and_jumps_stay_inside_their_sentence(random):
    sizes = [(3, 4), (0, 0), (1, 1), (5, 2), (1, 6), (0, 0)]
    matrices = [(random.random(size) ** 3).astype(np.float32) for size in sizes]
    starts = np.cumsum([(0, 0), *sizes], axis=0).T
    shard = Shard(np.zeros(starts[0, -1]), starts[0], np.zeros(starts[1, -1]), starts[1])
    cells = [(k, i, j) for k, size in enumerate(sizes) for i, j in np.ndindex(size)]
    tokens = tuple(np.array([starts[:, k] + (i, j) for k, i, j in cells]).T)
    known = WeightedCells(tokens, np.concatenate([matrix.ravel() for matrix in matrices]))
    features = Neighbourhood(Grid(shard), known, tokens).features()
    for row, (k, i, j) in enumerate(cells):
        matrix = matrices[k]
        for down, right in [(-2, 0), (2, 0), (0, -2), (0, 2), (1, -1), (-1, 1)]:
            expected = np.pad(matrix, 2)[i + 2 + down, j + 2 + right]
            assert features[f"value {down:+} {right:+}"][row] ** 2 == pytest.approx(expected, 1e-5)
        rivals = matrix[:, j].sum() - matrix[i, j]
        assert features["target rivals"][row] ** 2 == pytest.approx(rivals, abs=1e-5)
        for step, lines, edge in [(1, matrix[i + 1 :], sizes[k][1]), (-1, matrix[:i][::-1], -1)]:
            jump = j - next((line.argmax() for line in lines if line.max() > 0.4), edge)
            expected = np.sign(jump) * np.log1p(abs(jump))
            assert features[f"source jump {step:+}"][row] == pytest.approx(expected)
