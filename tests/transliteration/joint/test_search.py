"""The search and the scorer, against a list of every path."""

import itertools
import random
from collections import defaultdict

import numpy as np
import pytest

from mtplug.ngram.counts import Sequences
from mtplug.ngram.estimate import kneser_ney
from mtplug.ngram.model import log_probs
from mtplug.transliteration.joint.beam import BeamLimits, make_lookahead
from mtplug.transliteration.joint.scoring import log_joints
from mtplug.transliteration.joint.search import search

SPELLINGS = [(), (0,), (0, 1), (1,), (), (1,), (1, 1, 0), (0,), (2,)]
FIRST_UNIT = np.array([0, 4, 7, 9])
UNKNOWN_UNIT = len(SPELLINGS)
WORDS = [(0,), (2, 2), (0, 1, 0), (1, 0, 2, 0)]


def random_model(order):
    rng = random.Random(order)
    rows = [rng.choices(range(9), k=rng.randint(1, 5)) for _ in range(60)]
    return kneser_ney(Sequences.of(rows), UNKNOWN_UNIT + 1, order)


def spell(path):
    return sum((SPELLINGS[unit] for unit in path), ())


def enumerated(model, word):
    paths = list(itertools.product(*(range(*FIRST_UNIT[c : c + 2]) for c in word)))
    totals = defaultdict(float)
    for path, score in zip(paths, log_probs(model, Sequences.of(paths)), strict=True):
        totals[spell(path)] += np.exp(score)
    totals.pop((), None)
    return totals


def searched(model, words, limits):
    lookahead = make_lookahead(model, FIRST_UNIT)
    found = search(model, lookahead, Sequences.of(SPELLINGS), Sequences.of(words), limits)
    paths = np.split(found.paths.symbols, found.paths.starts[1:-1])
    rows = zip(map(spell, paths), np.exp(found.log_probs), strict=True)
    return [dict(itertools.islice(rows, count)) for count in found.n_found]


@pytest.mark.parametrize("order", [1, 2, 4])
def test_a_wide_search_finds_every_spelling_with_all_of_its_probability(order):
    model = random_model(order)
    for word, found in zip(
        WORDS,
        searched(model, WORDS, BeamLimits(n_states=99, margin=99.0, n_paths=999, n_spellings=99)),
        strict=True,
    ):
        assert found == pytest.approx(enumerated(model, word))


@pytest.mark.parametrize("n_states", [2, 5])
def test_a_narrow_search_gives_a_part_of_that_whatever_the_batch(n_states):
    model, limits = (
        random_model(3),
        BeamLimits(n_states=n_states, margin=5.0, n_paths=12, n_spellings=4),
    )
    words = [*WORDS, (2, 0, 1) * 64]
    together = searched(model, words, limits)
    assert together == [searched(model, [word], limits)[0] for word in words]
    for word, found in zip(WORDS, together[:-1], strict=True):
        totals = enumerated(model, word)
        assert 1 <= len(found) <= 4
        assert all(prob <= totals[text] * 1.000001 for text, prob in found.items())


@pytest.mark.parametrize("order", [1, 2, 3])
def test_joint_probability_sums_known_and_unknown_units(order):
    model = random_model(order)

    def ways(source, target):
        """Each path, with the share of the unknown unit's probability that it takes."""
        if not source:
            yield from [] if target else [((), 1.0)]
            return
        known = range(*FIRST_UNIT[source[0] : source[0] + 2]) if source[0] < 3 else []
        for size in range(len(target) + 1):
            steps = [(unit, 1.0) for unit in known if SPELLINGS[unit] == target[:size]]
            steps.append((UNKNOWN_UNIT, 1 / 4 / 2 * (1 / 2 / 4) ** size))
            for path, share in ways(source[1:], target[size:]):
                yield from (((unit, *path), share * own) for unit, own in steps)

    rng = random.Random(1)
    pairs = [(word, text) for word in WORDS[:3] for text in enumerated(model, word)]
    pairs += [[tuple(rng.choices(range(4), k=rng.randint(1, 4))) for _ in "st"] for _ in range(30)]
    expected = []
    for pair in pairs:
        paths, shares = zip(*ways(*pair), strict=True)
        expected.append(np.log(np.exp(log_probs(model, Sequences.of(paths))) @ shares))
    sides = map(Sequences.of, zip(*pairs, strict=True))
    found = log_joints(model, FIRST_UNIT, Sequences.of(SPELLINGS), 3, *sides)
    assert found == pytest.approx(expected, abs=1e-4)
