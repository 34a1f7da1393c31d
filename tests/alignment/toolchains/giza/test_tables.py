import numpy as np
import pytest

from mtplug import InputError
from mtplug.alignment.toolchains.giza import tables


def test_a_vocabulary_survives_reading_and_writing():
    lines = ["1 UNK 0\n", "2 the 7\n", "4 a\u00a0b 1\n"]
    vocabulary = tables.read_vocabulary(lines)
    assert vocabulary.words == ["", "UNK", "the", "", "a\u00a0b"]
    assert vocabulary.frequencies.tolist() == [0, 0, 7, 0, 1]
    assert list(tables.vocabulary_lines(vocabulary)) == lines
    assert tables.read_vocabulary(["2\tthe\t7", ""]).words == ["", "", "the"]


@pytest.mark.parametrize("line", ["3 cat", "cat 3 1", "0 cat 1", "3 cat -1", "2 cat 1", "3 a nan"])
def test_a_bad_word_is_refused_with_its_line(line):
    with pytest.raises(InputError, match="line 2"):
        tables.read_vocabulary(["2 the 7", line])


def test_a_table_survives_reading_and_writing():
    lines = ["0 2 0.25\n", "2 3 1\n", "3 2 1.23457e-07\n"]
    table = tables.read_table(lines, 4, 4)
    assert np.column_stack(table).tolist() == [[0, 2, 0.25], [2, 3, 1], [3, 2, 1.23457e-7]]
    assert list(tables.table_lines(table)) == lines


@pytest.mark.parametrize(
    "line",
    ["2 3 nan", "2 3 inf", "2 3 1e40", "2 3 -0.1", "2 3", "2.5 3 0.1", "the le 0.1", "2 4 1"],
)
def test_a_bad_entry_is_refused_with_its_line(line, monkeypatch):
    monkeypatch.setattr(tables, "_LINES_AT_ONCE", 2)
    with pytest.raises(InputError, match="line 4"):
        tables.read_table(["0 2 0.5", "", "0 3 0.5", line], 4, 4)


def test_an_empty_table_is_refused():
    with pytest.raises(InputError, match="no entries"):
        tables.read_table([""], 4, 4)
