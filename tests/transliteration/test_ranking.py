import math

import numpy as np
import pytest

from mtplug.transliteration.generator import CandidatePool
from mtplug.transliteration.ranking import Candidate, Lexicon, cut, fit_weights, rank

LIST = [Candidate(*row) for row in zip("abcd", [0.4, 0.32, 0.15, 0.13], strict=True)]


@pytest.mark.parametrize(
    ("min_ratio", "max_mass", "size"),
    [
        (0.75, None, 2),
        (0.9, None, 1),
        (0.4, None, 4),
        (None, 0.1, 1),
        (None, 0.72, 2),
        (0.4, 0.9, 3),
    ],
)
def test_cuts(min_ratio, max_mass, size):
    assert cut(LIST, min_ratio, max_mass) == LIST[:size]
    assert cut([], min_ratio, max_mass) == []


def test_rank_normalises_within_each_word():
    pool = CandidatePool(
        np.array([3, 0, 1]), list("abcd"), np.log([[1.0], [5.0], [2.0], [7.0]]) - 2000
    )
    assert rank(pool, np.ones(1), 2) == [
        [("b", pytest.approx(5 / 8)), ("c", pytest.approx(2 / 8))],
        [],
        [("d", 1)],
    ]


@pytest.mark.parametrize("scale", [1, 1e-9])
def test_lexicon_features_do_not_depend_on_scale(scale):
    rows = [("Sean", 6), ("sean", 2), ("shon", 2), ("van", 4), ("never", 0)]
    lexicon = Lexicon.of((word, count * scale) for word, count in rows)
    expected = [[1, math.log(4)], [1, 0], [0, 0], [1, math.log(2)], [0, 0]]
    found = lexicon.features(["sean", "shon", "never", "van sean", "van x"])
    assert found == pytest.approx(np.array(expected))


def test_frequencies_do_not_overflow():
    assert np.isfinite(Lexicon.of([("a", 1e308), ("A", 1e308), ("b", 1)]).features(["a"])).all()


def test_fitting_recovers_the_weights_that_chose_the_answers():
    rng = np.random.default_rng(0)
    features = rng.normal(size=(5000, 4, 2))
    choices = (features @ [1.0, -0.5] + rng.gumbel(size=(5000, 4))).argmax(axis=1)
    pool = CandidatePool(np.full(5000, 4), [], features.reshape(-1, 2))
    is_right = (np.arange(4) == choices[:, None]).ravel()
    assert fit_weights(pool, is_right, np.array([0.0, 2.0])) == pytest.approx([1, -0.5], abs=0.08)
