import random

import pytest
from support import EXAMPLES, run, write_lines

from mtplug import InputError
from mtplug.alignment.toolchains.giza.a3 import format_record, read_giza_links

RECORD = [
    "# Sentence pair (1) source length 2 target length 4 alignment score : 0.0025",
    "la maison de Paul ",
    "NULL ({ 3 }) Paul's ({ 4 }) house ({ 1 2 }) ",
]


def numbered(number, links=()):
    return format_record(number, ["a", "b"], ["x"], links, 1).split("\n")


def test_the_format():
    links = [(0, 3), (1, 0), (1, 1)]
    written = format_record(1, ["Paul's", "house"], RECORD[1].split(), links, 0.0025)
    assert written.split("\n") == RECORD
    assert list(read_giza_links(RECORD)) == [links]
    assert list(read_giza_links(RECORD, reverse=True)) == [[(0, 1), (1, 1), (3, 0)]]


def test_words_that_look_like_the_format_survive():
    rng = random.Random(0)
    words = ["({", "})", "NULL", "1", "#", "a\u00a0b"]
    for _ in range(500):
        given, observed = (rng.choices(words, k=rng.randrange(6)) for _ in range(2))
        links = [(rng.randrange(len(given)), j) for j in range(len(observed)) if given]
        lines = format_record(1, given, observed, links, 1).split("\n")
        assert list(read_giza_links(lines)) == [sorted(links)]


def test_parts_are_merged_by_number():
    parts = numbered(2, [(1, 0)]), numbered(1, [(0, 0)]) + numbered(3)
    assert list(read_giza_links(*parts)) == [[(0, 0)], [(1, 0)], []]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (numbered(1) + numbered(3), "2 is missing"),
        (numbered(1) + numbered(1), "1 stands twice"),
        (RECORD[:2], "line 3"),
        ([*RECORD[:2], RECORD[2].replace("4", "5")], "line 3"),
        (["0-0 1-1"], "line 1"),
        ([""], "no sentence pairs"),
    ],
)
def test_damage_is_refused(lines, message):
    with pytest.raises(InputError, match=message):
        list(read_giza_links(lines))


def test_convert_reads_what_align_writes(aligned, example, tmp_path):
    aligned.aligner.save(tmp_path / "model")
    texts = EXAMPLES / "corpus.en", EXAMPLES / "corpus.hi"
    written = run(
        "align", *texts, "--model", tmp_path / "model", "--format=giza", "--method=reverse"
    )
    file = write_lines(tmp_path / "A3.final", written.stdout.split("\n")[:-1])
    expected = aligned.aligner.align(*example, method="reverse")
    assert run("convert", file, "--reverse").stdout == "".join(f"{each}\n" for each in expected)
    assert "one direction" in run("align", *texts, "--format=giza", status=2).stderr
