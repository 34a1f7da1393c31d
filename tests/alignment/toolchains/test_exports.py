import numpy as np
import pytest
from support import EXAMPLES, lines_of, run

import mtplug
from mtplug.alignment.toolchains.exports import write_eflomal_priors, write_moses_pairs
from mtplug.mining.pairs import WordPairs
from mtplug.mining.results import LabelledPairs

TEXTS = EXAMPLES / "corpus.en", EXAMPLES / "corpus.hi"


@pytest.fixture
def mined():
    words = [
        ("Oslo", "Осло"),
        ("NY", "Нью Йорк"),
        ("Rome", "Рим"),
        ("Iran", "Ирана"),
        ("cat", "кот"),
    ]
    scores = np.array([0.9, 0.8, 0.7, 0.2, 0.1, 0], np.float32)
    pairs = WordPairs.of([*words, ("BMW", "bmw")])
    is_close = np.arange(6) == 3
    return mtplug.MinedPairs(
        LabelledPairs(pairs, scores=scores, is_accepted=scores > 0.75, is_close=is_close)
    )


def test_moses_gets_the_probability_of_no_transliteration(mined, tmp_path):
    write_moses_pairs(mined, tmp_path / "1-1.en-ru")
    assert lines_of(tmp_path / "1-1.en-ru.pair-probs") == [
        *("Oslo\tОсло\t0.100000", "Rome\tРим\t0.500000", "Iran\tИрана\t0.800000"),
        *("cat\tкот\t0.900000", "BMW\tbmw\t1.000000"),
    ]
    assert lines_of(tmp_path / "1-1.en-ru.mined-pairs") == ["Oslo\tОсло"]


def test_eflomal_priors(mined, tmp_path):
    write_eflomal_priors(mined, tmp_path / "priors", weight=10)
    expected = ["LEX\tOslo\tОсло\t9", "LEX\tIran\tИрана\t5", "LEX\tBMW\tbmw\t10"]
    assert lines_of(tmp_path / "priors") == expected
    with pytest.raises(mtplug.UsageError):
        write_eflomal_priors(mined, tmp_path / "priors", weight=0)


def test_a_word_with_a_line_break_makes_no_broken_row(tmp_path):
    write_eflomal_priors([("Oslo\n", "Осло", 1), ("Rome", "Рим", 1)], tmp_path / "priors")
    assert lines_of(tmp_path / "priors") == ["LEX\tRome\tРим\t5"]


def test_align_writes_for_moses_and_eflomal(tmp_path):
    done = run("align", *TEXTS, "--translit", "--moses=model", "--eflomal-priors=p", cwd=tmp_path)
    assert lines_of(tmp_path / "model" / "aligned.grow-diag-final-and") == done.stdout.splitlines()
    assert any(line.startswith("दिल्ली Delhi ") for line in lines_of(tmp_path / "model" / "lex.f2e"))
    assert any(line.startswith("LEX\tDelhi\tदिल्ली\t") for line in lines_of(tmp_path / "p"))


def test_mine_writes_for_moses_and_eflomal(tmp_path):
    done = run("mine", *TEXTS, "--moses", "1-1.en-hi", "--eflomal-priors", "p", cwd=tmp_path)
    accepted = [line.rpartition("\t")[0] for line in done.stdout.splitlines()]
    scored = (line.rpartition("\t") for line in lines_of(tmp_path / "1-1.en-hi.pair-probs"))
    assert [pair for pair, _, score in scored if float(score) < 0.5] == accepted
    assert lines_of(tmp_path / "1-1.en-hi.mined-pairs") == accepted
    assert len(lines_of(tmp_path / "p")) >= len(accepted) > 50
