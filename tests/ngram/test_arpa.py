import gzip

import kenlm
import numpy as np
import pytest
from support import DATA, EXAMPLES, lines_of, needs_data, run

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
    "lines", [["a"], ["a b a", "", "b b", "a b a"], ["<s> a <unk> b </s>", "a\xa0b\u2028c \\end\\"]]
)
def test_kenlm_reads_a_distribution(tmp_path, capfd, lines, order):
    train_lm(lines, tmp_path / "lm.arpa", order=order)
    model = load_lm(tmp_path / "lm.arpa")
    words = {*" ".join(lines).split(" "), "<unk>", "</s>"} - {"", "<s>"}
    for context in ([], ["a"], ["a", "b"], ["b", "new"]):
        assert total_after(model, context, words) == pytest.approx(1, abs=1e-5)
    assert capfd.readouterr().err == ""


def test_bigrams_by_hand(tmp_path):
    train_lm(["a a"], tmp_path / "lm.arpa", order=2)
    # "a" follows two words and </s> one; discounts of 1 and 0.5 are shared among three words.
    a, end = 1 / 3 + 0.5 / 3, 0.5 / 3 + 0.5 / 3
    expected = (0.5 + 0.5 * a) * (0.25 + 0.5 * a) * (0.25 + 0.5 * end)
    assert 10 ** load_lm(tmp_path / "lm.arpa").score("a a") == pytest.approx(expected, rel=1e-5)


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


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "No such file"),
        (b"", "empty or cut short"),
        (b"plain text\n", "neither an ARPA file"),
        (b"\xff\xfe\x00\x80binary\n", "neither an ARPA file"),
        (b"\\data\\\nngram 1=5\nngram 2=1\n\n\\1-grams:\n-1\t<unk>\t0\n", "cut short"),
        (
            b"\\data\\\n" + b"".join(b"ngram %d=1\n" % n for n in range(1, 40)) + b"\n",
            "lower order",
        ),
    ],
)
def test_unusable_models_are_explained(tmp_path, content, message):
    if content is not None:
        (tmp_path / "lm").write_bytes(content)
    with pytest.raises(InputError, match=message):
        load_lm(tmp_path / "lm")
