import math
import random

import pytest

from mtplug.decoder.models.language_model import LOG_10, LanguageModel
from mtplug.decoder.search.stack_decoder import Option, best_path, paths, search
from mtplug.ngram.arpa import train_lm
from mtplug.ngram.loading import load_lm

WORDS = ["a", "b", "c", "d", "e", "seventeen-letters", "شیر"]


def sentences(rng, n):
    return [rng.choices(WORDS, k=rng.randint(1, 8)) for _ in range(n)]


@pytest.mark.parametrize("order", [2, 3, 4, 5])
@pytest.mark.parametrize("size", [1, 5, 300])
def test_the_binary_file_scores_as_the_arpa_file_does(tmp_path, order, size):
    rng = random.Random(size)
    text = sentences(rng, size)
    train_lm([" ".join(words) for words in text], tmp_path / "lm.arpa", order=order)
    arpa, binary = load_lm(tmp_path / "lm.arpa"), LanguageModel.estimate(text, order).model
    for words in [*text, *sentences(rng, 100), ["a", "unseen", "b"]]:
        expected = list(arpa.full_scores(" ".join(words)))
        found = list(binary.full_scores(" ".join(words)))
        assert [row[1:] for row in found] == [row[1:] for row in expected]
        assert [row[0] for row in found] == pytest.approx([row[0] for row in expected], abs=1e-5)


def random_arcs(rng, length):
    def options():
        scores = sorted((-2 * rng.random() for _ in range(rng.randint(1, 3))), reverse=True)
        targets = [tuple(rng.choices(WORDS, k=rng.randint(0, 2))) for _ in scores]
        return [
            Option(score, score, words, LOG_10, " ".join(words), "", None, 0)
            for score, words in zip(scores, targets, strict=True)
        ]

    return [
        [(start, options()) for start in (end, end - 1) if start == end or 0 <= start < 2]
        for end in range(length)
    ]


def every_path(arcs, end):
    if end == 0:
        return [[]]
    return [
        [*path, option]
        for start, options in arcs[end - 1]
        for path in every_path(arcs, start)
        for option in options
    ]


@pytest.mark.parametrize("seed", range(20))
def test_a_wide_beam_lists_every_path_in_the_order_of_brute_force(seed):
    rng = random.Random(seed)
    lm, arcs = LanguageModel.estimate(sentences(rng, 40), 3), random_arcs(rng, seed % 6)
    expected = [
        sum(option.score for option in path)
        + math.log(10) * lm.model.score(" ".join(option.text for option in path))
        for path in every_path(arcs, len(arcs))
    ]
    expected.sort(reverse=True)
    found = [path.score for path in paths(search(lm, arcs, 10**12, keep_rivals=True))]
    assert found == pytest.approx(expected, abs=1e-4)
    assert best_path(search(lm, arcs, 100)).score == pytest.approx(expected[0], abs=1e-4)
    assert len(search(lm, arcs, 2, is_complete=False)) <= 2
