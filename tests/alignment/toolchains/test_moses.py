import shutil
import subprocess
from types import SimpleNamespace

import pytest
from support import EXAMPLES, lines_of

from mtplug.alignment.toolchains.moses import write_moses_model


def test_lexical_tables_are_link_frequencies_with_null(tmp_path):
    pairs = [
        SimpleNamespace(source=["das", "Haus"], target=["the", "house"], links=[(0, 0), (1, 1)]),
        SimpleNamespace(source=["das", "ja"], target=["that", "is"], links=[(0, 0)]),
    ]
    write_moses_model(pairs, tmp_path / "model")
    assert lines_of(tmp_path / "model" / "lex.f2e") == [
        *("house Haus 1.0000000", "is NULL 1.0000000", "that das 0.5000000"),
        *("the das 0.5000000", "NULL ja 1.0000000"),
    ]
    assert "das that 1.0000000" in lines_of(tmp_path / "model" / "lex.e2f")


@pytest.mark.skipif(not shutil.which("train-model.perl"), reason="Moses' scripts are not on PATH")
def test_the_tables_are_those_that_moses_makes_of_the_links(aligned, tmp_path):
    write_moses_model(aligned, tmp_path / "ours")
    (tmp_path / "model").mkdir()
    command = ["train-model.perl", "-root-dir", tmp_path, "-corpus", EXAMPLES / "corpus"]
    command += ["-f", "en", "-e", "hi", "-do-steps", "4", "-alignment", "grow-diag-final-and"]
    command += ["-alignment-file", tmp_path / "ours" / "aligned"]
    subprocess.run(command, capture_output=True, check=True)
    for name in ("lex.f2e", "lex.e2f"):
        ours, theirs = (lines_of(tmp_path / folder / name) for folder in ("ours", "model"))
        assert sorted(ours) == sorted(theirs)
