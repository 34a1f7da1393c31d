import math
import random
from itertools import product

import pytest

from mtplug.ngram.loading import load_lm
from mtplug.oov.context import LM_WEIGHT, ContextModel, SlotOption


@pytest.mark.parametrize("order", [1, 2, 3])
def test_scores_are_those_of_the_best_lines_by_brute_force(make_lm, order):
    rng = random.Random(order)
    path = make_lm([" ".join(rng.choices("abcd", k=6)) for _ in range(60)], order)
    context, lm = ContextModel(path), load_lm(path)
    for _ in range(30):
        gaps = [rng.choices("abcdx", k=rng.choice([0, 0, 1, 2, 7])) for _ in range(4)]
        slots = [
            [SlotOption((word,), -rng.random()) for word in rng.sample("abcdx", 3)] for _ in "123"
        ]
        best = [[-math.inf] * 3 for _ in slots]
        for picks in product(range(3), repeat=3):
            options = [slot[pick] for slot, pick in zip(slots, picks, strict=True)]
            words = [*gaps[0]]
            for option, gap in zip(options, gaps[1:], strict=True):
                words += [*option.words, *gap]
            score = LM_WEIGHT * math.log(10) * lm.score(" ".join(words))
            for row, pick in zip(best, picks, strict=True):
                row[pick] = max(row[pick], score + sum(option.score for option in options))
        for row, expected in zip(context.best_lines(gaps, slots), best, strict=True):
            wanted = [score - max(expected) for score in expected]
            assert [score - max(row) for score in row] == pytest.approx(wanted, abs=1e-3)
