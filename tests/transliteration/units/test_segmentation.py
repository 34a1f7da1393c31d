import math
import random
from collections import Counter

import numpy as np
import pytest

from mtplug.ngram.counts import Sequences
from mtplug.transliteration.units import segmentation


def all_paths(source, target, shapes):
    if not source and not target:
        yield ()
    for a, b in shapes:
        if a <= len(source) and b <= len(target):
            for rest in all_paths(source[a:], target[b:], shapes):
                yield ((source[:a], target[:b]), *rest)


def plain_em(pairs, shapes, weights):
    """Enumerate every path. Give the units' last ratios, and each pair's last total."""
    unigrams = [Counter(symbol for pair in pairs for symbol in pair[side]) for side in (0, 1)]
    paths = [list(all_paths(*pair, shapes)) for pair in pairs]
    units = {unit for some in paths for path in some for unit in path}
    noise = {
        unit: math.prod(unigrams[k][s] / unigrams[k].total() for k in (0, 1) for s in unit[k])
        for unit in units
    }
    ratios = {(s, t): 0.1 ** (abs(len(s) - 1) + abs(len(t) - 1)) for s, t in units}
    for iteration in range(7):
        counts, totals = Counter(), []
        for some, weight in zip(paths, weights, strict=True):
            scores = [math.prod(ratios[unit] for unit in path) for path in some]
            totals.append(sum(scores))
            for path, score in zip(some, scores, strict=True):
                for unit in path:
                    counts[unit] += weight * score / (totals[-1] + (iteration >= 4))
        ratios = {unit: counts[unit] / counts.total() / noise[unit] for unit in units}
    return ratios, totals


@pytest.mark.parametrize("shapes", [[(1, 0), (1, 1), (1, 2)], [(1, 1), (2, 1), (1, 2), (2, 2)]])
def test_matches_enumeration(shapes):
    rng, spelling = random.Random(0), [(0,), (1, 2), (3,), (2,)]
    sources = [tuple(rng.choices(range(4), k=rng.randint(1, 4))) for _ in range(25)]
    pairs = [(word, sum((spelling[letter] for letter in word), ())) for word in sources]
    pairs += [((0, 1), (3, 3)), ((0,), (1, 1, 1))]  # Noise, and a pair that has no path.
    weights = np.linspace(0.5, 2, len(pairs))
    sides = [Sequences.of(side) for side in zip(*pairs, strict=True)]
    found = segmentation.segment(*sides, shapes, weights, 1)
    ratios, totals = plain_em(pairs, shapes, weights)
    assert np.exp(found.log_ratios) == pytest.approx(totals, rel=1e-4, abs=1e-4)
    units = list(zip(found.sources, found.targets, strict=True))
    assert units == sorted(set(units))
    paths = np.split(found.paths.symbols, found.paths.starts[1:-1])
    assert len(paths[-1]) == 0
    for pair, path in zip(pairs[:25], paths[:25], strict=True):
        scores = {way: math.prod(map(ratios.get, way)) for way in all_paths(*pair, shapes)}
        assert scores[tuple(units[unit] for unit in path)] == pytest.approx(max(scores.values()))


def test_two_letters_may_share_a_link():
    words = [[0, 1]] * 30 + [[0], [1]] * 3
    spellings = [[2]] * 30 + [[0], [1]] * 3
    sides = Sequences.of(words), Sequences.of(spellings)
    cut = segmentation.segment(*sides, [(1, 1), (2, 1)], np.ones(36), 1)
    assert ((0, 1), (2,)) in zip(cut.sources, cut.targets, strict=True)
