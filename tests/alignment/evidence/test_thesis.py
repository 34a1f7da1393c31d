import math

import numpy as np
import pytest
from support import EXAMPLES, SAVED_MODELS, lines_of

import mtplug
from mtplug._facade import unwrap
from mtplug.alignment.evidence.thesis import OTHER_TRANSLITERATIONS, transliteration_probabilities
from mtplug.alignment.training import schedule as training
from mtplug.alignment.training import tuning
from mtplug.mining.pairs import WordPairs

GOLD = EXAMPLES / "corpus.gold"


def lines(alignments):
    return list(map(str, alignments))


@pytest.fixture(scope="module")
def thesis(example):
    return mtplug.align(*example, recipe="thesis")


def test_equation_6_1(aligned):
    transliterator = mtplug.train_transliterator(aligned.aligner.transliterations())
    pairs = [("kamala", "कमला"), ("kamala", "कमरा"), ("kamala", "भारत"), ("ravi", "रवि")]
    found = transliteration_probabilities(transliterator, WordPairs.of(pairs), 1)
    for (word, other), probability in zip(pairs, found, strict=True):
        spellings = {each.text for each in transliterator.transliterate([word], n=10)[0]}
        spellings |= {f for e, f in pairs if e == word}
        joints = {f: math.exp(transliterator.score([(word, f)])[0].log_joint) for f in spellings}
        assert probability == pytest.approx(joints[other] / sum(joints.values()), rel=1e-4)


def test_equation_6_3_has_the_corpus_frequency_and_lambda_below_the_line(example, thesis):
    tables = []
    options = {"recipe": "thesis", "stop_after": 1, "hooks": [tables.append]}
    mtplug.align(*example, translit_weight=0, **options)
    mtplug.align(*example, **options)
    plain, mixed = tables
    frequency = " ".join(example[0]).lower().split().count("budapest")
    p_ti = unwrap(thesis.aligner).matches.pairs
    ids = mixed.source_words.index("budapest"), mixed.target_words.index("बुडापेस्ट")
    (share,) = p_ti.forward[(p_ti.source == ids[0]) & (p_ti.target == ids[1])]
    expected = (plain.probability("budapest", "बुडापेस्ट") * frequency + 35 * share) / (frequency + 35)
    assert share > 0.001
    assert mixed.probability("budapest", "बुडापेस्ट") == pytest.approx(expected, rel=1e-3)
    assert mixed.source_words[-1] == OTHER_TRANSLITERATIONS
    assert np.bincount(p_ti.target, p_ti.reverse)[:-1] == pytest.approx(1, abs=1e-4)


def test_it_beats_the_plain_models(example, thesis):
    plain = mtplug.align(*example, recipe="thesis", translit_weight=0)
    assert mtplug.evaluate_links(GOLD, thesis).f1 > mtplug.evaluate_links(GOLD, plain).f1 + 2
    assert ("Budapest", "बुडापेस्ट") in [pair[:2] for pair in thesis.aligner.transliterations()]


def test_a_loaded_model_gives_the_same_links(example, thesis, tmp_path):
    thesis.aligner.save(tmp_path / "model")
    assert lines(mtplug.Aligner.load(tmp_path / "model").align(*example)) == lines(thesis)


def test_a_model_of_format_1_still_opens():
    aligner = mtplug.Aligner.load(SAVED_MODELS / "v1" / "aligner-thesis")
    assert str(aligner.align_pair("red house 7", "casa roja 7")) == "0-1 1-0 2-2"


def test_resuming_gives_the_same_links_without_a_first_alignment(
    example, thesis, tmp_path, monkeypatch
):
    mtplug.align(*example, recipe="thesis", checkpoint=tmp_path / "saved", stop_after=4)
    monkeypatch.delattr(training, "estimate_matches")
    resumed = mtplug.align(*example, recipe="thesis", checkpoint=tmp_path / "saved")
    assert lines(resumed) == lines(thesis)


def test_threads_do_not_change_the_links(example, small_shards):
    one, two = (lines(mtplug.align(*example, recipe="thesis", threads=n)) for n in (1, 2))
    assert one == two


@pytest.mark.parametrize("text", [[], [""], ["a 1 ||| x 1", "b ||| y", " ||| z"]])
def test_nothing_to_mine(text):
    assert len(lines(mtplug.align(text, recipe="thesis"))) == len(text)


def test_tuning_keeps_the_best_lambda(example, thesis, monkeypatch, tmp_path):
    monkeypatch.setattr(tuning, "WEIGHTS", (0.0, 35.0))
    tuned = mtplug.align(*example, recipe="thesis", tune_on=GOLD)
    assert (tuned.translit_weight, lines(tuned)) == (35, lines(thesis))
    plain = lines(mtplug.align(*example, recipe="thesis", translit_weight=0))
    tuned = mtplug.align(*example, recipe="thesis", tune_on=plain[:100])
    tuned.aligner.save(tmp_path / "model")
    assert tuned.translit_weight == 0
    assert lines(mtplug.Aligner.load(tmp_path / "model").align(*example)) == plain


def test_tuning_refuses_what_it_cannot_use():
    with pytest.raises(mtplug.UsageError, match="lambda"):
        mtplug.align(["a ||| b"], tune_on=["0-0"], translit_weight=2)
    with pytest.raises(mtplug.InputError, match="30 lines"):
        mtplug.align(["a ||| b"], tune_on=lines_of(GOLD))
    with pytest.raises(mtplug.InputError, match="no gold links"):
        mtplug.align(["a ||| b"], tune_on=[""])
