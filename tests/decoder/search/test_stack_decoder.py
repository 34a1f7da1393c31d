import math
import random

import pytest

from mtplug.decoder.search.stack_decoder import TranslationOption, best_path, paths, search
from mtplug.ngram.language_model import LOG_10, LanguageModel
from mtplug.ngram.loading import load_lm

WORDS = ["a", "b", "c", "d", "e", "seventeen-letters", "شیر"]


def sentences(rng, n):
    return [rng.choices(WORDS, k=rng.randint(1, 8)) for _ in range(n)]


def random_arcs(rng, length):
    def options():
        scores = sorted((-2 * rng.random() for _ in range(rng.randint(1, 3))), reverse=True)
        targets = [tuple(rng.choices(WORDS, k=rng.randint(0, 2))) for _ in scores]
        return [
            TranslationOption(
                estimate=score,
                score=score,
                lm_words=words,
                lm_scale=LOG_10,
                text=" ".join(words),
                origin="",
                features=None,
                row=0,
            )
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
    kenlm_model = load_lm(lm.path)
    expected = [
        sum(option.score for option in path)
        + math.log(10) * kenlm_model.score(" ".join(option.text for option in path))
        for path in every_path(arcs, len(arcs))
    ]
    expected.sort(reverse=True)
    found = [path.score for path in paths(search(lm, arcs, 10**12, keep_recombined=True))]
    assert found == pytest.approx(expected, abs=1e-4)
    assert best_path(search(lm, arcs, 100)).score == pytest.approx(expected[0], abs=1e-4)
    assert len(search(lm, arcs, 2, is_complete=False)) <= 2
