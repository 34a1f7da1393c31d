import numpy as np
import pytest

from mtplug import InputError
from mtplug.ttt.rules import learn_rules, ngrams, read_rules, sure_terms


def test_ngrams_know_their_place():
    assert list(ngrams("ab", 4)) == ["a", "b", "^a", "ab", "b$", "^ab", "ab$", "^ab$"]


def test_scores_must_add_up_to_more_than_ten():
    rules = read_rules(["# a note", "", "QG 7", "ng$\t4", "^x 3"])
    words = ["qgang", "qgnga", "xqg", "qgqg"]
    assert sure_terms(words, rules).tolist() == [True, False, False, True]


def test_a_rare_place_is_enough_for_a_rule():
    rules = learn_rules(["bana", "naba", "baban"], np.array([10_000, 10_000, 1]))
    assert set(rules) == {"n$", "an$"}


@pytest.mark.parametrize("line", ["ng", "ng many", "^$ 3", "ng 1 2", "ng nan"])
def test_a_bad_rule_is_named(line):
    with pytest.raises(InputError, match="line 2"):
        read_rules(["a 1", line])
