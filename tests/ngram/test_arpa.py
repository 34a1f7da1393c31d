import gzip
import shutil
import subprocess

import kenlm
import numpy as np
import pytest
from support import DATA, EXAMPLES, lines_of, needs_data, run, write_lines

from mtplug import InputError, UsageError
from mtplug.ngram.arpa import train_lm
from mtplug.ngram.loading import load_lm
from mtplug.text.lines import read_lines


def total_after(model, context, words):
    state = kenlm.State()
    model.BeginSentenceWrite(state)
    for word in context:
        before, state = state, kenlm.State()
        model.BaseScore(before, word, state)
    return sum(10 ** model.BaseScore(state, word, kenlm.State()) for word in words)


@pytest.mark.parametrize("order", [1, 2, 4, 6])
@pytest.mark.parametrize(
    "lines",
    [
        ["a"],
        ["a b a", "", "b b", "a b a"],
        ["<s> a <unk> b </s>", "a\xa0b\u2028c \\end\\"],
        ["a <UNK> b", "a <unk> <UNK>"],
    ],
)
def test_kenlm_reads_a_distribution(tmp_path, capfd, lines, order):
    train_lm(lines, tmp_path / "lm.arpa", order=order)
    model = load_lm(tmp_path / "lm.arpa")
    words = {*" ".join(lines).split(" "), "<unk>", "</s>"} - {"", "<s>", "<UNK>"}
    for context in ([], ["a"], ["a", "b"], ["b", "new"]):
        assert total_after(model, context, words) == pytest.approx(1, abs=1e-5)
    assert capfd.readouterr().err == ""


def test_bigrams_by_hand(tmp_path):
    train_lm(["a a"], tmp_path / "lm.arpa", order=2)
    # "a" follows two words and </s> one; discounts of 1 and 0.5 are shared among three words.
    a, end = 1 / 3 + 0.5 / 3, 0.5 / 3 + 0.5 / 3
    expected = (0.5 + 0.5 * a) * (0.25 + 0.5 * a) * (0.25 + 0.5 * end)
    assert 10 ** load_lm(tmp_path / "lm.arpa").score("a a") == pytest.approx(expected, rel=1e-5)


def entries_of(arpa):
    rows = [line.split("\t") for line in lines_of(arpa) if "\t" in line]
    return {ngram: [float(prob), *map(float, backoff)] for prob, ngram, *backoff in rows}


@pytest.mark.skipif(not shutil.which("lmplz"), reason="kenlm's lmplz is not on PATH")
@pytest.mark.parametrize("n_lines", [4, 300])
def test_every_score_is_that_of_lmplz(tmp_path, n_lines):
    text = write_lines(tmp_path / "text", lines_of(EXAMPLES / "corpus.hi")[:n_lines])
    train_lm(text, tmp_path / "ours")
    command = "lmplz -o 4 -S 50M -T . --discount_fallback --text text --arpa theirs"
    subprocess.run(command.split(), cwd=tmp_path, capture_output=True, check=True)
    ours, theirs = entries_of(tmp_path / "ours"), entries_of(tmp_path / "theirs")
    theirs["<s>"][0] = -99  # lmplz writes 0. Neither is ever used.
    assert ours == {ngram: pytest.approx(scores, abs=1e-5) for ngram, scores in theirs.items()}


@needs_data
def test_counts_and_perplexity_are_those_of_lmplz(tmp_path):
    lines = list(read_lines(DATA / "align/en-hi/corpus.tgt"))
    train_lm(lines[115:], tmp_path / "lm.arpa")
    sizes = [int(line.split("=")[1]) for line in lines_of(tmp_path / "lm.arpa")[1:5]]
    assert sizes == [17004, 97900, 161398, 185345]
    model = load_lm(tmp_path / "lm.arpa")
    scores = [score for line in lines[:115] for score, _, _ in model.full_scores(line)]
    assert 10 ** -np.mean(scores) == pytest.approx(583.16, abs=0.01)


def test_command_writes_the_same_to_a_pipe_and_a_compressed_file(tmp_path):
    run("train", "lm", EXAMPLES / "corpus.hi", "-o", tmp_path / "lm.arpa.gz", "--order", 3)
    piped = run("train", "lm", "--order", 3, stdin=(EXAMPLES / "corpus.hi").read_bytes())
    assert gzip.decompress((tmp_path / "lm.arpa.gz").read_bytes()).decode() == piped.stdout
    assert "\\3-grams:" in piped.stdout


def test_bad_input_leaves_no_file(tmp_path):
    with pytest.raises(InputError, match="no words"):
        train_lm(["", " "], tmp_path / "lm.arpa")
    with pytest.raises(UsageError, match="order"):
        train_lm(["a"], tmp_path / "lm.arpa", order=7)
    assert not list(tmp_path.iterdir())
