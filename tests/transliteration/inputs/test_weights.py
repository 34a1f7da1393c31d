import pytest

from mtplug.transliteration.inputs.weights import weighted_rows


@pytest.mark.parametrize(
    ("columns", "pair"), [([], ("a", "b")), ([1, 2], ("Q1", "a")), ([2, 1], ("a", "Q1"))]
)
def test_chosen_columns_overrule_any_guess(columns, pair):
    lines = ["id,source,target", "Q1,a,b"]
    assert list(weighted_rows(lines, columns, [])) == [(pair, 1.0)]


def test_mined_rows_keep_their_weights_when_they_are_reversed():
    rows = weighted_rows(["a\tb\t1.0", "c\td\t0.5"], [2, 1], [])
    assert list(rows) == [(("b", "a"), 1.0), (("d", "c"), 0.5)]


def test_rows_that_their_weight_leaves_out_are_counted(caplog):
    caplog.set_level("INFO")
    assert len(list(weighted_rows(["a,b,1", "c,d,0", "e,f,0"], [], []))) == 1
    assert "left out 2 rows" in caplog.text
