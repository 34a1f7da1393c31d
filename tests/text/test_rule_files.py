import pytest

from mtplug.text.rule_files import read_rule_rows


def is_pair(cells):
    return len(cells) == 2 and " " not in cells[0]


@pytest.mark.parametrize(
    "lines",
    [
        ["# a, note; here", "", "sh\t0,5", "x\t1"],
        ["sep=;", '"# a\tnote";;', "sh;0,5;", '"x";1;', ";;"],
        ['"# a; note",', ",,", 'sh,"0,5",,', "x , 1"],
    ],
)
def test_typed_and_saved_files_give_the_same_rows(lines):
    assert list(read_rule_rows(lines)) == [(3, ["sh", "0,5"]), (4, ["x", "1"])]


def test_a_comma_is_text_in_a_file_with_tabs():
    rows = read_rule_rows([",\t;", "max_cost 0,6", "\ta\tb"])
    assert [cells for _, cells in rows] == [[",", ";"], ["max_cost 0,6"], ["", "a", "b"]]


def test_a_format_that_knows_its_rows_may_mix_delimiters():
    lines = ["a\t1", "b;1,5", "c,2", "d 3"]
    rows = read_rule_rows(lines, is_rule=is_pair, allow_spaces=True)
    assert [cells for _, cells in rows] == [["a", "1"], ["b", "1,5"], ["c", "2"], ["d", "3"]]
    assert list(read_rule_rows(lines, is_rule=is_pair))[-1] == (4, ["d 3"])
