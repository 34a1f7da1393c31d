import pytest
from support import write_lines

from mtplug import InputError, UsageError
from mtplug.text.corpora.parallel import read_parallel, split_tokens


@pytest.mark.parametrize(
    ("line", "sides"),
    [
        ('"yes , sir"\t"say "" no """\t\t', ("yes , sir", 'say " no "')),
        ('""\t"b"', ("", "b")),
        ('""\tb', ('""', "b")),
        ('" a "\t"a" or "b"', ('" a "', '"a" or "b"')),
        ('"a" ||| "b"', ('"a" ', ' "b"')),
    ],
)
def test_two_columns_lose_only_what_a_spreadsheet_added(line, sides):
    assert list(read_parallel([line])) == [sides]


def test_tokens_split_on_spaces_and_tabs_alone():
    assert split_tokens(" a  b\tc\xa0d \x0c \u2028 ") == ["a", "b", "c\xa0d", "\x0c", "\u2028"]
    assert split_tokens("") == []


@pytest.mark.parametrize(
    ("line", "sides"),
    [
        ("a b ||| c", (["a", "b"], ["c"])),
        ("a b|||c", (["a", "b"], ["c"])),
        ("a|||b ||| c", (["a|||b"], ["c"])),
        ("||| c", ([], ["c"])),
        ("a |||", (["a"], [])),
        ("a b\tc", (["a", "b"], ["c"])),
        ("", ([], [])),
    ],
)
def test_bitext(line, sides):
    assert [tuple(map(split_tokens, pair)) for pair in read_parallel([line])] == [sides]


@pytest.mark.parametrize("line", ["no separator", "a ||| b ||| c"])
def test_a_bad_bitext_line_is_named(line):
    with pytest.raises(InputError, match="line 2: expected 'source"):
        list(read_parallel(["a ||| b", line]))


def test_unequal_files_are_refused_before_the_first_pair(tmp_path):
    one, other = write_lines(tmp_path / "one", "abc"), write_lines(tmp_path / "other", "ab")
    with pytest.raises(InputError, match=r"one has 3 lines but .*other has 2"):
        next(read_parallel(one, other))


def test_unequal_streams_are_refused_at_their_end():
    with pytest.raises(InputError, match="has 1 line but the second has 4"):
        list(read_parallel(iter("a"), iter("abcd")))


def test_standard_input_serves_one_side_only():
    with pytest.raises(UsageError, match="only one"):
        next(read_parallel("-", "-"))
