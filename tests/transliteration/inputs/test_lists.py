import logging

import pytest
from support import SAVED_MODELS, write_lines

from mtplug import Transliterator, train_transliterator
from mtplug.transliteration.inputs.lists import read_dictionary, read_lexicon, read_words
from mtplug.transliteration.inputs.notation import Notation

SAVED = SAVED_MODELS / "v1" / "transliterator"


@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n"])
def test_carriage_returns_reach_no_word(tmp_path, end):
    def file(*lines):
        (tmp_path / "list").write_bytes("".join(line + end for line in lines).encode())
        return tmp_path / "list"

    assert list(read_words(file("anna", "", "nina\tx"))) == ["anna", "", "nina"]
    assert read_lexicon(file("анна", "нина"), Notation()).frequencies == {"анна": 1, "нина": 1}
    pairs = file("anna\tанна", "nina\tнина")
    assert read_dictionary(pairs, Notation()) == {"anna": ["анна"], "nina": ["нина"]}
    assert train_transliterator(pairs).transliterate(["inna"])[0][0].text == "инна"


def test_quotes_around_a_cell_are_taken_off_in_a_file_alone(tmp_path, caplog):
    lines = ['"Smith, John"\t"x"', '"ד""ר"', 'the "Rock"', '"']
    with caplog.at_level(logging.INFO):
        words = list(read_words(write_lines(tmp_path / "words", lines)))
    assert words == ["Smith, John", 'ד"ר', 'the "Rock"', '"']
    assert caplog.text.count("quotes around a cell") == 1
    assert list(read_words(lines[1:])) == lines[1:]


@pytest.mark.parametrize(
    ("line", "is_table"),
    [
        ("anna,анна", True),
        ('"anna";"анна"', True),
        ("1,анна", True),
        ("\tword", True),
        ("Smith, John", False),
        ("1,000", False),
    ],
)
def test_a_table_without_columns_is_pointed_out(tmp_path, caplog, line, is_table):
    assert len(list(read_words(write_lines(tmp_path / "words", [line, line])))) == 2
    assert caplog.text.count("give --columns") == is_table


@pytest.mark.parametrize(
    ("words", "is_wrong"),
    [(["42", "Анна", "Нина"], True), (["Анна", "nina", "Нина"], False), (["42", ""], False)],
)
def test_words_in_the_wrong_script_are_pointed_out(tmp_path, caplog, words, is_wrong):
    found = Transliterator.load(SAVED).transliterate(write_lines(tmp_path / "words", words))
    assert len(found) == len(words)
    assert ("in Cyrillic letters, and the model reads Latin" in caplog.text) == is_wrong


def test_a_swapped_dictionary_is_pointed_out(caplog):
    Transliterator.load(SAVED, dictionary=[("Moscow", "Москва"), ("Αθήνα", "Афины")])
    assert not caplog.text
    Transliterator.load(SAVED, dictionary=[("Москва", "Moscow")])
    train_transliterator([("anna", "анна")], dictionary=[("Нина", "Nina")])
    assert caplog.text.count("are the sides swapped?") == 2
