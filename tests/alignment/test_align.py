"""`align`, from Python."""

import random
import unicodedata

import numpy as np
import pytest
from support import DATA, EXAMPLES, everything, needs_data

import mtplug
from mtplug._facade import unwrap


def f1(alignments):
    return mtplug.evaluate_links(EXAMPLES / "corpus.gold", alignments).f1


def invented_corpus(n_sentences=300):
    """Word k is always translated by word k, and each two neighbours are swapped."""
    generator = random.Random(0)
    sentences = [
        generator.sample(range(40), generator.choice([2, 4, 6])) for _ in range(n_sentences)
    ]
    sources = [" ".join(f"{k}s" for k in words) for words in sentences]
    targets = [" ".join(f"{99 - words[j ^ 1]}t" for j in range(len(words))) for words in sentences]
    return sources, targets, [[(i, i ^ 1) for i in range(len(words))] for words in sentences]


@pytest.mark.parametrize("schedule", ["ibm1:5", "ibm1:2,ibm2:4", "ibm1:3,hmm:3", None])
@pytest.mark.parametrize("method", ["posterior", "forward", "reverse", "grow-diag-final-and"])
def test_every_model_learns_an_invented_language(schedule, method):
    sources, targets, links = invented_corpus()
    assert [
        one.links for one in mtplug.align(sources, targets, schedule=schedule, method=method)
    ] == links


def test_transliteration_helps_on_the_example(example, aligned):
    assert f1(aligned) > max(f1(mtplug.align(*example)) + 2, 80)
    mined = [pair[:2] for pair in aligned.aligner.transliterations()]
    assert {("Mumbai", "मुंबई"), ("laptop", "लैपटॉप")} <= set(mined)
    assert not {("tea", "चाय"), ("and", "और")} & set(mined)


def test_threads_change_nothing(example, small_shards):
    one, three = (everything(mtplug.align(*example, translit=True, threads=n)) for n in (1, 3))
    assert one == three


def test_unicode_form_and_spacing_change_nothing(example, aligned):
    sources = ["  " + line.replace(" ", " \t ") for line in example[0]]
    targets = [
        unicodedata.normalize("NFD", line).replace("्", "्\u200d") + " " for line in example[1]
    ]
    assert everything(mtplug.align(sources, targets, translit=True)) == everything(aligned)


def test_case_changes_nothing_that_is_learned(example, aligned):
    """Capitals only mark names when links are chosen."""
    shouted = mtplug.align([line.upper() for line in example[0]], example[1], translit=True)
    assert [one.score for one in shouted] == [one.score for one in aligned]


def test_no_line_is_lost_or_shifted(example, aligned, caplog):
    odd = [("", ""), ("word", ""), ("", "शब्द"), ("a " * 1025, "b"), (" \t", " ")]
    sources, targets = (
        [*side[:9], *extra, *side[9:], ""]
        for side, extra in zip(example, zip(*odd, strict=True), strict=True)
    )
    found = list(mtplug.align(sources, targets, translit=True))
    assert [(one.links, one.score) for one in found[9:14]] == [([], -np.inf)] * 5
    assert [one.source for one in found] == [line.split() for line in sources]
    assert f1(found[:9] + found[14:-1]) == pytest.approx(f1(aligned), abs=2)
    assert "line 13 has 1025 tokens" in caplog.text


@pytest.mark.parametrize(
    "lines", [[], [""], ["a ||| "], ["a ||| a"], ["\u200d \x0c . ||| " + "x" * 5000]]
)
def test_next_to_no_text(lines, tmp_path):
    found = mtplug.align(lines, translit=True)
    assert len(found) == len(list(found)) == len(lines)
    found.aligner.save(tmp_path / "model")
    assert np.isfinite(mtplug.Aligner.load(tmp_path / "model").align_pair("x 42", "42 y z").score)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"schedule": "ibm4:2"}, "ibm4:2"),
        ({"schedule": "hmm:0"}, "no iterations"),
        ({"translit_weight": float("nan")}, "lambda"),
        ({"method": "best"}, "method"),
        ({"method": "union", "threshold": 0.5}, "for the method posterior"),
        ({"threshold": 0}, "threshold"),
        ({"threads": 0}, "threads"),
        ({"hooks": [lambda table: table.forward.fill(np.nan)]}, "hook"),
        ({"hooks": [lambda table: table.add([("a", "b", -1)])]}, "hook"),
    ],
)
def test_wrong_settings_are_named(options, message):
    with pytest.raises(mtplug.UsageError, match=message):
        mtplug.align(["a"], ["b"], **options)


@needs_data
@pytest.mark.parametrize(("name", "floor"), [("en-ru", 83), ("en-hi", 64)])
def test_accuracy_on_public_data(name, floor):
    folder = DATA / "align" / name
    found = mtplug.align(folder / "corpus.src", folder / "corpus.tgt", translit=True)
    assert mtplug.evaluate_links(folder / "gold", found).f1 > floor


def test_function_words_are_not_attached_by_default_in_chinese_or_japanese():
    def attaches(target, **options):
        return unwrap(mtplug.align(["the cat"], [target], **options).aligner).decoding.attach

    assert attaches("кошка") and attaches("猫", attach=True)
    assert not attaches("这 只 猫") and not attaches("その ねこ")
