import os

import pytest

from mtplug import InputError
from mtplug.text.corpora.conllu import read_sentences, with_misc
from mtplug.text.lines import LiveFile


def row(number, word, tag="_", misc="_"):
    return "\t".join([str(number), word, "_", tag, *"_____", misc])


LINES = [
    "# text = בלונדון",
    row("1-2", "בלונדון"),
    row(1, "ב", "ADP"),
    row(2, "לונדון", "PROPN", "SpaceAfter=No|TTT=No"),
    row("2.1", "ריק"),
    "",
    "",
    row(1, "10 000"),
]


def test_ranges_and_empty_nodes_are_no_words():
    first, padding, last = read_sentences(LINES)
    assert (first.words, first.tags) == (["ב", "לונדון"], ["ADP", "PROPN"])
    assert first.misc("TTT") == [None, "No"]
    assert padding.is_padding
    assert (last.words, last.is_tagged, last.line_number) == (["10 000"], False, 8)


def test_no_line_is_lost():
    assert [line for sentence in read_sentences(LINES) for line in sentence.lines] == LINES


def test_a_mark_replaces_an_older_one_and_keeps_the_rest():
    first = next(read_sentences(LINES))
    marked = with_misc(first.lines, first.rows, "TTT", ["No", "Yes"])
    assert marked[2:4] == [
        row(1, "ב", "ADP", "TTT=No"),
        row(2, "לונדון", "PROPN", "SpaceAfter=No|TTT=Yes"),
    ]
    assert marked[:2] + marked[4:] == LINES[:2] + LINES[4:6]


def test_tokenised_text_may_start_with_a_hash_a_blank_or_a_number():
    sentences = list(read_sentences(["# a", "", "1\tb  c"]))
    assert [sentence.words for sentence in sentences] == [["#", "a"], [], ["1", "b", "c"]]
    assert not any(sentence.is_padding for sentence in sentences)


@pytest.mark.parametrize("bad", ["2\tword\t_", row("x", "word")])
def test_a_bad_row_is_named(bad):
    with pytest.raises(InputError, match="line 2: expected"):
        list(read_sentences([row(1, "a"), bad]))


@pytest.mark.parametrize(
    ("line", "is_like"),
    [
        ("1\tलंदन\t_\tPROPN", True),
        (row(1, "लंदन").replace("\t", " "), True),
        ("ID\tFORM\tLEMMA", True),
        ("1 लंदन में है", False),
    ],
)
def test_what_is_nearly_conllu_is_pointed_out(line, is_like, caplog):
    assert [sentence.words for sentence in read_sentences([line])] == [line.split()]
    assert ("read as tokenised text" in caplog.text) == is_like


def test_a_live_text_is_not_read_ahead(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    writer = os.open(tmp_path / "pipe", os.O_RDWR)
    sentences = read_sentences(LiveFile(tmp_path / "pipe"))
    for line in ("", "#tag word"):
        os.write(writer, f"{line}\n".encode())
        assert next(sentences).words == line.split()
    os.close(writer)
