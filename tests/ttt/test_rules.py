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


@pytest.mark.parametrize(
    "lines",
    [
        ['a"b 7.5', "ng$  -4"],
        ['"# a note, quoted"\t""', '"a""b"\t"7.5"\t""', "\t\t", '"ng$"\t"-4"'],
        ["n-gram,Score", '"a""b","7,5"', ",", "ng$,-4,"],
        ['"a""b";7,5', "ng$; \u22124"],
    ],
)
def test_rules_as_spreadsheets_save_them(lines):
    assert read_rules(lines) == {'a"b': 7.5, "ng$": -4}


@pytest.mark.parametrize("has_tags", [False, True])
def test_a_rare_place_is_enough_for_a_rule(has_tags):
    native = [f"{first}an{last}a" for first in "bcdfgh" for last in "bcdfgh"]
    foreign = [f"{first}an" for first in "bcdfgh"]
    is_foreign = np.array([word in foreign for word in native + foreign])
    counts = np.where(is_foreign & (not has_tags), 1, 9)
    assert set(learn_rules(native + foreign, counts, is_foreign & has_tags)) == {"n$", "an$"}


@pytest.mark.parametrize("line", ["ng", "ng many", "^$ 3", "ng 1 2", "ng nan"])
def test_a_bad_rule_is_named(line):
    with pytest.raises(InputError, match="line 2"):
        read_rules(["a 1", line])
