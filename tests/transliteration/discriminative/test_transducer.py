"""The discriminative model's kernels, against brute force."""

from itertools import product

import numpy as np
import pytest

from mtplug.ngram.counts import Sequences
from mtplug.ngram.model import log_probs
from mtplug.transliteration import letters
from mtplug.transliteration.discriminative import beam, channel, mira, transducer
from mtplug.transliteration.discriminative.context import ABSENT, Track, make_context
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


def scores_of(weights, context, paths, word=0):
    owners = np.full(len(paths), word)
    return transducer.score(weights, CHOICES, context, owners, Sequences.of(paths))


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
        tracks = [Track(0, random.integers(2, 5, len(word))), Track(1, np.zeros(len(word), int))]
        context = make_context(Sequences.of([word]), 2, tracks)
        _, found = beam.search(weights, CHOICES, context, 300, 3)
        paths = all_paths(word)
        assert sorted(map(spelled, unpacked(found))) == sorted(set(map(spelled, paths)))
        scores = scores_of(weights, context, unpacked(found))
        assert (np.diff(scores) <= 1e-4).all()  # The search scores them as `score` does.
        texts = list(map(spelled, paths))
        assert {path for path in paths if texts.count(spelled(path)) == 1} <= set(unpacked(found))


def test_a_words_features_do_not_depend_on_its_neighbours():
    chunks = np.array([0, 0, 5, 6, 7, 9])
    together = make_context(Sequences.of([[1, 1], [0, 1, 0], [1]]), 2, [Track(0, chunks)])
    alone = make_context(Sequences.of([[0, 1, 0]]), 2, [Track(0, chunks[2:5])])
    bare = make_context(Sequences.of([[1, 1]]), 2)
    for many, one, none in zip(together[2:], alone[2:], bare[2:], strict=True):
        assert np.array_equal(many[3:7], one)
        assert np.array_equal(many[:3, : none.shape[1]], none)
        assert (many[:3, none.shape[1] :] == ABSENT).all()


def learner_of(words, paths):
    context = make_context(Sequences.of(words), 2)
    closed = transducer.close_paths(Sequences.of(paths), CHOICES)
    return mira.Learner(CHOICES, context, closed, np.ones(len(words))), context


def test_training_sets_margins_by_edit_distance(monkeypatch):
    monkeypatch.setattr(mira, "_MAX_STEP", 10.0)
    learner, context = learner_of([[1, 0]], [[4, 2]])
    learner.learn(np.zeros(30, np.int64))
    paths = all_paths([1, 0])
    scores = scores_of(learner._weights, context, paths)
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
        history.append(learner._weights.copy())
    assert np.abs(history[-1] - history[0]).max() > 0.01
    assert learner.averaged() == pytest.approx(np.mean(history, axis=0), abs=2e-4)


def test_a_channel_finds_the_best_of_all_alignments():
    pairs = [("ab", "xyz"), ("ba", "zxy"), ("aa", "xx"), ("b", "z"), ("bab", "zxz"), ("a", "x")]
    model = channel.PairModel.train(pairs, 1, 1)
    units = model._units
    spellings = unpacked(Sequences(units.unit_letters, units.unit_starts))
    for word, other in [*pairs, ("abab", "xzxyz")]:
        source = letters.encode([word], units.source_alphabet)
        target = letters.encode([other], units.target_alphabet).symbols
        options = [range(*units.first_unit[letter : letter + 2]) for letter in source.symbols]
        paths = [
            path
            for path in product(*options)
            if [letter for unit in path for letter in spellings[unit]] == target.tolist()
        ]
        scores = log_probs(model._model, Sequences.of(paths))
        noise = model._log_noise[source.symbols].sum() + model._log_noise[target + 3].sum()
        ratios, ends = model.follow(source, units.source_alphabet, [other], np.array([0]))
        assert ratios[0] == pytest.approx(scores.max() - noise, abs=1e-5)
        best = paths[scores.argmax()]
        assert ends.tolist() == np.cumsum([len(spellings[unit]) for unit in best]).tolist()
    ratios, _ = model.follow(source, units.source_alphabet, ["?" * 60], np.array([0]))
    assert -np.inf < ratios[0] < -50
