import contextlib
import csv
import io
import itertools
import logging
import os
import random

import pytest
from support import DATA, needs_data, write_lines

from mtplug import InputError, UsageError
from mtplug.text.lines import LiveFile
from mtplug.text.wordlists.reader import read_frequencies, read_pairs, read_rows

PAIRS = [("London", "लंदन"), ("New York", "न्यू यॉर्क"), ("Smith, John", "स्मिथ"), ("Goa", "गोवा")]
TOPS = {
    "bare": [],
    "header": [("source", "target")],
    "codes": [("en", "hi")],
    "own words": [("English name", "As printed")],
    "title": [("Names of 2024",)],
    "padded title": [("Names of 2024", ""), ("", "")],
    "title and header": [("Names, checked",), (), ("English", "Hindi")],
}


@pytest.mark.parametrize("top", TOPS)
@pytest.mark.parametrize("delimiter", "\t,;")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_spreadsheet_forms_read_as_the_clean_list(tmp_path, top, delimiter, quoting):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, quoting=quoting)
    writer.writerows([*TOPS[top], *PAIRS[:2], ("", ""), (), *PAIRS[2:]])
    (tmp_path / "list").write_bytes(text.getvalue().encode("utf-8-sig"))
    assert list(read_pairs(tmp_path / "list")) == list(read_rows(tmp_path / "list")) == PAIRS


@pytest.mark.parametrize("delimiter", "\t,;")
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_a_break_or_a_tab_in_a_quoted_cell_is_a_space(delimiter, quoting):
    rng = random.Random(0)
    for _ in range(200):
        rows = [[*pair, 'a "note"'] for pair in PAIRS]
        inside = rng.choice(["\n", "\r\n", "\n\n", "\t", "\n,;"])
        rows[rng.randrange(4)][rng.randrange(3)] += inside + rng.choice(["", "more"])
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter, quoting=quoting).writerows(rows)
        clean = [tuple(" ".join(cell.split()) for cell in row) for row in rows]
        assert list(read_rows(text.getvalue().split("\n"))) == clean


def test_quotes_that_are_words_join_no_rows():
    rng = random.Random(0)
    for _ in range(2000):
        words = rng.choices(['"', "a", "b", "c"], k=12)
        rows = [("x", "y")] * 8 + list(zip(words[::2], words[1::2], strict=True))
        lines = ["\t".join(row) + rng.choice(["", "", "\n", "\t0.5"]) for row in rows]
        assert list(read_pairs("\n".join(lines).split("\n"))) == rows
    rows = [('"c', "d"), ("e", 'f"'), ("g", '"h'), ('i"', "j"), ("k", "l")]
    assert list(read_pairs("\n\n".join(map("\t".join, rows)).split("\n"))) == rows


@pytest.mark.parametrize(
    ("top", "row"),
    [
        ([",en,hi"], "{n},{a},{b}"),
        ([",0,1"], "{n},{a},{b}"),
        ([",Unnamed: 0,en,hi"], "{n},{n},{a},{b}"),
        (["Nr;Wort;Umschrift"], "{n}.;{a};{b}"),
        (["id\tsource\ttarget"], "{n}.0\t{a}\t{b}"),
        (['"en"\t"hi"'], '"{n}"\t"{a}"\t"{b}"'),
        ([], "{n};{a};{b}"),
        ([",English,Hindi"], ",{a},{b}"),
        ([], "{a}\t\t{b}"),
    ],
)
def test_row_numbers_and_empty_columns_are_passed_over(top, row):
    pairs = [PAIRS[0], PAIRS[3]]
    lines = top + [row.format(n=n, a=a, b=b) for n, (a, b) in enumerate(pairs)]
    assert list(read_pairs(lines)) == list(read_rows(lines)) == pairs
    assert list(read_pairs(lines, columns="1,2")) != pairs
    if "en" in "".join(top):
        assert list(read_pairs(lines, columns="en,hi")) == pairs


def test_numerals_are_no_row_numbers():
    assert list(read_pairs(["1\tone\t0.9", "2\ttwo\t0.8"])) == [("1", "one"), ("2", "two")]


@pytest.mark.parametrize(
    ("header", "remedy"), [("target,source,note", "2,1"), ("name,target,source", "3,2")]
)
def test_a_header_that_names_other_columns_is_reported_but_not_obeyed(header, remedy, caplog):
    assert list(read_pairs([header, "London,लंदन,wiki"])) == PAIRS[:1]
    assert f"give --columns {remedy}" in caplog.text


@pytest.mark.parametrize(
    ("lines", "pairs"),
    [
        ([" a \t\xa0b\t0.9"], [("a", "b")]),
        (['a , "b,""c""" '], [("a", 'b,"c"')]),
        (["a;b;0,9", "c;d;0,8"], [("a", "b"), ("c", "d")]),
        (["sep=;", "a,b;c"], [("a,b", "c")]),
        (['"a" "b"'], [("a", "b")]),
        (["a b", "c  d"], [("a", "b"), ("c", "d")]),
        (['idf\tצה"ל', '"\t"', '"a\tb'], [("idf", 'צה"ל'), ('"', '"'), ('"a', "b")]),
        (['idf,צה"ל'], [("idf", 'צה"ל')]),
        (["a\t", "\tb", "c\td"], [("c", "d")]),
        (["", " "], []),
    ],
)
def test_cells(lines, pairs):
    assert list(read_pairs(lines)) == pairs


@pytest.mark.parametrize(
    "first", [("hindi", "हिंदी"), ("source", "सोर्स"), ("name", "Name"), ("bbc", "BBC1")]
)
def test_a_real_first_pair_is_kept(first):
    assert list(read_pairs(["\t".join(pair) for pair in [first, *PAIRS]])) == [first, *PAIRS]


def test_doubtful_first_rows_are_reported(caplog):
    caplog.set_level(logging.INFO)
    rest = ["\t".join(pair) for pair in PAIRS]
    assert len(list(read_pairs(["अंग्रेज़ी\tहिंदी", *rest]))) == 5
    assert "line 1 is taken as data" in caplog.text
    assert len(list(read_pairs(["en\thi", *rest]))) == 4
    assert "line 1 is taken as a header" in caplog.text


@pytest.mark.parametrize(
    ("lines", "columns", "message"),
    [
        (["it\tes", "is\tist"], None, "line 1: .* a header or a pair"),
        (["a,b;c"], None, "both commas and semicolons"),
        (["a,b", "c,d", "Smith, John,e"], None, "line 3: has 3 cells"),
        (["a,b", 'c,"d', "e,f"], None, "line 2: a quote is not closed"),
        (["a,b", 'c,"d', "", 'e"', "f"], None, "line 5: expected 2 columns"),
        (["a\tb", "c d"], None, "line 2: expected 2 columns"),
        (["a b ||| c d"], None, "looks like parallel text"),
        (["just some running text"], None, "line 1: expected 2 columns"),
        (["en\thi", "a\tb"], "en,ur", "no column is named 'ur'; the row holds en, hi"),
        (["en\ten\thi"], "en,hi", "two columns are named"),
        ([{"en": "a", "hi": "b"}], None, "expected a tuple of words, not dict"),
        ({"a": ["b", "c"]}, None, "a word in each cell"),
        (["a\tb"], "1,3", "no column 3"),
        ([("a", "b"), "cd"], None, "line 2: expected a tuple"),
    ],
)
def test_errors_name_the_cause(lines, columns, message):
    with pytest.raises(InputError, match=message):
        list(read_pairs(lines, columns=columns))


@pytest.mark.parametrize("columns", ["1", "0,1", "1,2,3", "en,"])
def test_bad_columns_are_bad_usage(columns):
    with pytest.raises(UsageError):
        list(read_pairs(["a\tb"], columns=columns))


def test_columns_by_name_or_number():
    lines = ["en\tja\the", "paris\tパリ\tפריז", "pash\tパッシュ\t", "rome\tローマ"]
    for columns in ["he,en", "3,1", ("HE", 1)]:
        assert list(read_pairs(lines, columns=columns)) == [("פריז", "paris")]
    assert list(read_rows(lines))[1:] == [("pash", "パッシュ", ""), ("rome", "ローマ", "")]


def test_given_rows_are_data_unless_columns_are_named():
    rows = [("source", "target"), (" a", "b", 0.5), ("c", None), ("d", float("nan"))]
    assert list(read_pairs(iter(rows))) == [("source", "target"), ("a", "b")]
    assert list(read_pairs(rows, columns="target,source")) == [("b", "a")]


def test_pairs_are_streamed():
    assert next(read_pairs(itertools.repeat("a\tb"))) == ("a", "b")


def test_lone_words_are_rows_at_width_one():
    lines = ["name", "Smith, John", "New York"]
    assert list(read_rows(lines, min_width=1)) == [(line,) for line in lines]


@pytest.mark.parametrize(
    "source",
    [
        ["घर\t1200", "कम"],
        ["word,count", 'घर,"1,200"', "कम,1"],
        ["घर;1200,0", "कम;1"],
        ["घर 1.2e3", "कम 1"],
        ["   1200 घर", "      1 कम"],
        ["rank,word,count", "1,घर,1200", "2,कम,1"],
        [",word,count", "0,घर,1200", "1,कम,1"],
        {"घर": 1200, "कम": 1},
    ],
)
def test_frequencies(source):
    assert list(read_frequencies(source)) == [("घर", 1200), ("कम", 1)]


@pytest.mark.parametrize("cell", ["many", "-1", "nan", "inf"])
def test_a_bad_frequency_is_named(tmp_path, cell):
    with pytest.raises(InputError, match=f"words, line 2: .*{cell}"):
        list(read_frequencies(write_lines(tmp_path / "words", ["a\t1", f"b\t{cell}"])))


def test_any_text_gives_rows_or_an_input_error():
    rng = random.Random(0)
    pieces = ["a", "en", "hi", "word", "क", "1", '"', ",", ";", "\t", " ", "sep=;"]
    for _ in range(3000):
        lines = ["".join(rng.choices(pieces, k=rng.randrange(6))) for _ in range(rng.randrange(5))]
        columns = rng.choice([None, "2,1", "en,hi"])
        for read in (read_pairs, read_frequencies):
            with contextlib.suppress(InputError):
                assert all(word.strip() for word, _ in read(lines, columns=columns))


@pytest.mark.parametrize("unit", ["1,a,", '"a\t', '" ', " ", '"",'])
def test_a_line_as_long_as_the_limit_ends_in_rows_or_an_error(unit):
    line = '"x' + unit * (200_000 // len(unit)) + 'y"\tz'
    with contextlib.suppress(InputError):
        assert len(list(read_rows(["a,b", line, "c,d"], min_width=1))) in (1, 2, 3)


@needs_data
def test_real_lists_lose_only_their_header():
    assert len(list(read_pairs(DATA / "names/en-he.dev.tsv"))) == 8006
    assert len(list(read_pairs(DATA / "names/multi.dev.tsv"))) == 15811


def test_letters_lost_in_saving_are_pointed_out(caplog):
    assert len(list(read_pairs(["London,????", "New York,???? ?????"]))) == 2
    assert "save it as CSV UTF-8" in caplog.text


def test_a_live_list_is_not_read_ahead(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    writer = os.open(tmp_path / "pipe", os.O_RDWR)
    os.write(writer, b"London,city\n")
    assert next(read_rows(LiveFile(tmp_path / "pipe"), columns="1", min_width=1)) == ("London",)
    os.close(writer)
