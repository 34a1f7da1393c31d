"""Every lattice kernel against the enumeration of all paths."""

import math
import random
from itertools import product

import numpy as np
import pytest

from mtplug.mining.lattice.forward_backward import MAX_WEIGHT, ratios, unit_counts
from mtplug.mining.lattice.paths import best_paths
from mtplug.mining.lattice.stems import (
    BOTH_SUFFIXES,
    AffixPriors,
    best_stems,
    stem_counts,
    stem_ratios,
)
from mtplug.mining.mixture.model import encode_pairs, lattice_of
from mtplug.mining.pairs import WordPairs

LATTICE = lattice_of(np.random.RandomState(0).gamma(0.5, 20, (5, 6)))
NUMBER = {"a": 2, "b": 3, "c": 4, "w": 2, "x": 3, "y": 4, "z": 5, "?": 1}


def random_pairs(count, longest=4):
    rng = random.Random(count)
    sides = "abc?", "wxyz?"
    return [
        tuple("".join(rng.choices(side, k=rng.randint(1, longest))) for side in sides)
        for _ in range(count)
    ]


def block_of(pairs):
    return encode_pairs(WordPairs.of(pairs), "abc", "wxyz")


def paths(e, f):
    if not e and not f:
        yield []
    for i, j in ((1, 1), (1, 0), (0, 1)):
        if i <= len(e) and j <= len(f):
            unit = NUMBER[e[0]] if i else 0, NUMBER[f[0]] if j else 0
            yield from ([unit, *rest] for rest in paths(e[i:], f[j:]))


def weight(path):
    return math.prod(LATTICE.units[unit] for unit in path)


def with_endings(e, f):
    for a, b in product(range(len(e)), range(len(f))):
        for path in paths(e[: len(e) - a], f[: len(f) - b]):
            yield path, weight(path) * LATTICE.endings[a, b]


def with_cuts(e, f, one, other):
    for i, j, a, b in product(range(len(e)), range(len(f)), repeat=2):
        if i + a <= len(e) and j + b <= len(f):
            share = one[0, i] * other[0, j] * one[1, a] * other[1, b]
            share *= BOTH_SUFFIXES if a and b else 1
            for path in paths(e[i : len(e) - a], f[j : len(f) - b]):
                yield path, weight(path) * share


def counted(weighted_paths_of_pairs, weights):
    counts = np.zeros_like(LATTICE.units)
    for weighted_paths, pair_weight in zip(weighted_paths_of_pairs, weights, strict=True):
        total = sum(value for _, value in weighted_paths)
        for path, value in weighted_paths:
            for unit in path:
                counts[unit] += pair_weight * value / total
    return counts


def test_ratios_are_sums_over_paths():
    pairs = random_pairs(50) + random_pairs(400, 2)  # The second fills more than 64 lanes.
    expected = [
        sum(value for _, value in with_endings(e, f)) * LATTICE.scales[len(e + f)] for e, f in pairs
    ]
    assert ratios(LATTICE, block_of(pairs)) == pytest.approx(expected)


def test_counts_are_expectations_over_paths():
    pairs, weights = random_pairs(30), np.linspace(0.1, 1, 30)
    expected = counted([list(with_endings(*pair)) for pair in pairs], weights)
    assert unit_counts(LATTICE, block_of(pairs), weights) == pytest.approx(expected)


def test_the_best_path_is_the_heaviest():
    pairs = random_pairs(60)
    found = best_paths(LATTICE.units, block_of(pairs))
    for pair, symbols in zip(pairs, np.split(found.symbols, found.starts[1:-1]), strict=True):
        path = [divmod(symbol, 6) for symbol in symbols.tolist()]
        assert path in list(paths(*pair))
        assert weight(path) == pytest.approx(max(map(weight, paths(*pair))))


def test_stems_are_summed_over_cuts():
    pairs, weights = random_pairs(25), np.linspace(0.1, 1, 25)
    block, rng = block_of(pairs), np.random.RandomState(1)
    cuts = AffixPriors(*(rng.random_sample((len(words.starts), 2, 5)) for words in block[:2]))
    ends = list(zip(cuts.source[block.source], cuts.target[block.target], strict=True))
    every = [list(with_cuts(*pair, *end)) for pair, end in zip(pairs, ends, strict=True)]
    scales = LATTICE.scales[[len(e + f) for e, f in pairs]]
    uncut = [
        sum(map(weight, paths(*pair))) * one[:, 0].prod() * other[:, 0].prod()
        for pair, (one, other) in zip(pairs, ends, strict=True)
    ]
    exact, close = stem_ratios(LATTICE, block, cuts)
    assert exact == pytest.approx(scales * uncut)
    assert exact + close == pytest.approx(scales * [sum(v for _, v in each) for each in every])
    assert stem_counts(LATTICE, block, cuts, weights) == pytest.approx(counted(every, weights))


@pytest.mark.parametrize(
    ("prefix", "suffix", "stem"), [(1e3, 1e-3, (1, 4)), (1e-3, 1e3, (0, 3)), (1e3, 1e3, (1, 2))]
)
def test_the_best_stem_lacks_the_likely_affixes(prefix, suffix, stem):
    source, target = np.zeros((2, 1, 2, 5))
    source[..., 0] = target[..., 0] = 1
    target[0, 0, 1], target[0, 1, 2] = prefix, suffix
    words = best_stems(
        LATTICE, block_of([("ab", "wxyzw")]), AffixPriors(source, target)
    ).target_words
    assert (words.starts[0], words.lengths[0]) == stem


def test_the_longest_words_do_not_overflow():
    units = np.full_like(LATTICE.units, 3.0)
    units[1:, 1:] = MAX_WEIGHT
    lattice = LATTICE._replace(units=units)
    block = block_of([("a" * 64, "x" * 64), ("a" * 65, "x"), ("a", "x" * 5000), ("", "x")])
    found = ratios(lattice, block)
    assert 1e256 < found[0] < np.inf
    assert found[1:].tolist() == [0, 0, 0]
    assert np.isfinite(unit_counts(lattice, block, np.ones(4))).all()
