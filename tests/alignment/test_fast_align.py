import subprocess
import sys

import pytest
from support import write_lines

import mtplug
from mtplug.alignment.fast_align import fast_align_lines, schedule_of
from mtplug.alignment.settings import AlignerSettings
from mtplug.text.corpora.links import read_links


@pytest.fixture(scope="module")
def bitext(example):
    return [f"{source} ||| {target}" for source, target in zip(*example, strict=True)]


def fast_align(*arguments):
    command = [sys.executable, "-m", "mtplug.cli.fast_align", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", input="")


def test_each_direction_links_a_word_once_and_both_give_the_links_of_align(bitext, aligned):
    directions = [list(read_links(fast_align_lines(bitext, reverse=on))) for on in (False, True)]
    for observed, sentences in zip((1, 0), directions, strict=True):
        for links, whole in zip(sentences, aligned, strict=True):
            assert [link[observed] for link in links] == sorted({link[observed] for link in whole})
            assert set(links) <= set(whole)
    assert mtplug.evaluate_links(aligned, mtplug.symmetrize(*directions)).f1 > 98


def test_a_wrong_translation_scores_lower(example, bitext):
    wrong = f"{example[0][100]} ||| {example[1][0]}"
    lines = list(fast_align_lines([*bitext, wrong, ""], scores=True))
    scores = [float(line.split(" ||| ")[1]) for line in lines]
    assert scores[-2] < scores[0] < 0
    assert lines[-1] == " ||| -inf"


@pytest.mark.parametrize("n", [1, 2, 5, 12])
def test_iterations_are_counted_in_all(n):
    assert len(AlignerSettings(schedule=schedule_of(n)).stages) == n


def test_the_command_takes_fast_aligns_flags(bitext, tmp_path):
    file = write_lines(tmp_path / "text.en-hi", bitext)
    done = fast_align("-i", file, "-d", "-ov", "-r", "-I", 3, "-s", "-q", 0.1)
    expected = fast_align_lines(bitext, reverse=True, iterations=3, scores=True)
    assert (done.returncode, done.stdout.splitlines()) == (0, list(expected))
    assert "-q is ignored" in done.stderr


@pytest.mark.parametrize("flags", [["-p", "table"], ["-f", "table"], ["-N"]])
def test_flags_that_cannot_be_honoured_are_refused(flags):
    done = fast_align("-i", "-", *flags)
    assert (done.returncode, f"{flags[0]} is not supported" in done.stderr) == (2, True)
