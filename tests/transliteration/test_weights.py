import pytest

from mtplug.transliteration.weights import weighted_rows


@pytest.mark.parametrize(
    ("columns", "pair"), [([], ("c", "d")), ([1, 2], ("a", "b")), ([2, 1], ("b", "a"))]
)
def test_chosen_columns_overrule_the_header(columns, pair):
    lines = ["word,name,source,target", "a,b,c,d"]
    assert list(weighted_rows(lines, columns, [])) == [(pair, 1.0)]


def test_mined_rows_keep_their_weights_when_they_are_reversed():
    rows = weighted_rows(["a\tb\t1.0", "c\td\t0.5"], [2, 1], [])
    assert list(rows) == [(("b", "a"), 1.0), (("d", "c"), 0.5)]
