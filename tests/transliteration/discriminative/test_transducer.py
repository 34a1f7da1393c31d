"""The transducer's scoring, search and training, against brute force."""

from itertools import product

import numpy as np
import pytest

from mtplug.ngram.counts import Sequences
from mtplug.transliteration import letters
from mtplug.transliteration.discriminative import beam, mira, transducer
from mtplug.transliteration.discriminative.features import AlignedChunks, make_features
from mtplug.transliteration.units.inventory import Units

SPELLINGS = [[], [0], [0, 1], [1], [1, 1], [2]]  # Three units for each of two source letters.
PACKED = Sequences.of(SPELLINGS)
UNITS = Units(
    letters.code_points("ab"),
    letters.code_points("xyz"),
    np.array([0, 3, 6]),
    PACKED.starts,
    PACKED.symbols,
    letters.code_points("xxyyyyz"),
)
CHOICES = transducer.make_choices(UNITS, np.array([2.0, 9, 4, 7, 3, 5]))


def unpacked(sequences):
    return [tuple(part.tolist()) for part in np.split(sequences.symbols, sequences.starts[1:-1])]


def spelled(path):
    return tuple(letter for unit in path for letter in SPELLINGS[unit])


def all_paths(word):
    return list(product(*(range(3 * letter, 3 * letter + 3) for letter in word)))


def scores_of(weights, inputs, paths, word=0):
    word_ids = np.full(len(paths), word)
    return transducer.score(weights, CHOICES, inputs, word_ids, Sequences.of(paths))


def distance(one, other):
    if not one or not other:
        return len(one) + len(other)
    replaced = distance(one[1:], other[1:]) + (one[0] != other[0])
    return min(replaced, distance(one[1:], other) + 1, distance(one, other[1:]) + 1)


@pytest.mark.parametrize("seed", range(6))
def test_a_wide_search_is_exact_where_no_two_paths_spell_the_same(seed):
    random = np.random.default_rng(seed)
    weights = random.normal(size=4096 + 7).astype(np.float32)
    for word in ([0, 1], [1, 0, 1], random.integers(2, size=4).tolist()):
        tracks = [
            AlignedChunks(0, random.integers(2, 5, len(word))),
            AlignedChunks(1, np.zeros(len(word), int)),
        ]
        inputs = make_features(Sequences.of([word]), 2, tracks)
        _, found = beam.search(weights, CHOICES, inputs, 300, 3)
        paths = all_paths(word)
        assert sorted(map(spelled, unpacked(found))) == sorted(set(map(spelled, paths)))
        scores = scores_of(weights, inputs, unpacked(found))
        assert (np.diff(scores) <= 1e-4).all()  # The search scores them as `score` does.
        texts = list(map(spelled, paths))
        assert {path for path in paths if texts.count(spelled(path)) == 1} <= set(unpacked(found))


def learner_of(words, paths):
    inputs = make_features(Sequences.of(words), 2)
    closed = transducer.close_paths(Sequences.of(paths), CHOICES)
    return mira.Learner(CHOICES, inputs, closed, np.ones(len(words))), inputs


def test_training_sets_margins_by_edit_distance(monkeypatch):
    monkeypatch.setattr(mira, "_MAX_STEP", 10.0)
    learner, inputs = learner_of([[1, 0]], [[4, 2]])
    learner.learn(np.zeros(30, np.int64))
    paths = all_paths([1, 0])
    scores = scores_of(learner.weights, inputs, paths)
    slacks = [
        scores[paths.index((4, 2))] - score - 1 - distance(spelled(path), spelled((4, 2)))
        for path, score in zip(paths, scores, strict=True)
        if path != (4, 2)
    ]
    assert min(slacks) == pytest.approx(0, abs=0.3)  # All are met, and by no more than is needed.


def test_the_average_is_that_of_the_weights_after_each_word():
    learner, _ = learner_of([[1, 0], [0, 0, 1]], [[4, 2], [0, 2, 5]])
    history = []
    for word in (0, 1, 1, 0, 1):
        learner.learn(np.array([word]))
        history.append(learner.weights.copy())
    assert np.abs(history[-1] - history[0]).max() > 0.01
    assert learner.averaged() == pytest.approx(np.mean(history, axis=0), abs=2e-4)
