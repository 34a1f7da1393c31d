"""`align` with gold, as its users meet it."""

import importlib
import logging
import re
from dataclasses import replace

import numpy as np
import pytest
from support import EXAMPLES, everything, run, write_lines

import mtplug
from mtplug._facade import unwrap
from mtplug.storage.folder import save_model
from mtplug.text.corpora.links import format_links


def aer(gold, alignments):
    return mtplug.evaluate_links(gold, [one.links for one in alignments]).aer


def test_a_convention_is_carried_over_to_other_lines(convention, gold, aligned, learned):
    before, after = (aer(convention[len(gold) :], list(a)[len(gold) :]) for a in (aligned, learned))
    assert before > 8
    assert after < before / 2


def test_the_threshold_cuts_the_learned_probabilities(example, aligned, learned):
    strict = list(learned.aligner.align(*example, threshold=0.9))
    for one, other in zip(learned, strict, strict=True):
        pairs = zip(one.links, one.probabilities, strict=True)
        assert other.links == [link for link, probability in pairs if probability >= 0.9]
        assert all(0.2 <= probability <= 1 for probability in one.probabilities)
    assert 0 < sum(map(len, strict)) < sum(map(len, learned))
    assert [one.score for one in learned] == [one.score for one in aligned]


def test_other_methods_and_no_attaching_still_work(example, aligned, learned):
    forward = [result.aligner.align(*example, method="forward") for result in (aligned, learned)]
    assert everything(forward[0]) == everything(forward[1])
    n_articles = [
        sum(one.source[i] == "the" for one in found for i, _ in one)
        for found in (learned, learned.aligner.align(*example, attach=False))
    ]
    assert n_articles[1] < n_articles[0] / 2


def test_a_saved_model_gives_the_same_links_in_any_batches(example, learned, tmp_path):
    learned.aligner.save(tmp_path / "model")
    loaded, expected = mtplug.Aligner.load(tmp_path / "model"), everything(learned)
    assert everything(loaded.align(*example)) == expected
    assert (
        everything(loaded.align(*(side[:9] for side in example), one_by_one=True)) == expected[:9]
    )
    odd = list(loaded.align(["", "zzz", "the qqq", ""], ["क", "ज़ज़", "", ""], one_by_one=True))
    assert [one.links for one in odd if one.source != ["zzz"]] == [[], [], []]


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("pass0_weights", lambda array: array[1:]),
        ("pass1_embeddings", lambda array: array[:-1]),
        ("pass1_bias", lambda array: array * np.nan),
        ("pass0_word_keys", lambda array: array - 2**30),
        ("pass0_pattern_keys", lambda array: np.append(array, 1)),
    ],
)
def test_arrays_that_do_not_fit_are_refused(learned, tmp_path, name, damage):
    parts = unwrap(learned.aligner).to_parts()
    arrays = dict(parts["gold"].arrays)
    arrays[name] = damage(arrays[name])
    save_model(
        tmp_path / "model", "aligner", parts | {"gold": replace(parts["gold"], arrays=arrays)}
    )
    with pytest.raises(mtplug.ModelError, match="its gold cannot be read"):
        mtplug.Aligner.load(tmp_path / "model")


def test_gold_that_teaches_nothing_leaves_the_plain_result(example, aligned, caplog):
    gold = [one.links for one in aligned][:8]
    result = mtplug.align(*example, translit=True, gold=gold)
    assert "AER is 0.0 without learning" in caplog.text
    assert "the gold is not used" in caplog.text
    assert everything(result) == everything(aligned)


def test_the_gold_overrules_a_default_of_not_attaching(example, gold, learned, monkeypatch, caplog):
    """That is the default in Chinese. The report must still start from what it gives."""
    caplog.set_level(logging.INFO)
    module = importlib.import_module("mtplug.alignment.align")
    monkeypatch.setattr(module, "suits_attaching", lambda _: False)
    assert everything(mtplug.align(*example, translit=True, gold=gold)) == everything(learned)
    plain = mtplug.align(*example, translit=True)
    assert f"AER is {aer(gold, list(plain)[: len(gold)]):.1f} without" in caplog.text


def test_gold_over_several_shards_with_a_checkpoint(example, gold, small_shards, tmp_path, caplog):
    caplog.set_level(logging.INFO)
    gold = [[], *gold[1:]]
    options = {"translit": True, "gold": gold, "checkpoint": tmp_path / "state", "threshold": 0.7}
    first, resumed = (mtplug.align(*example, **options, threads=threads) for threads in (1, 2))
    assert everything(first) == everything(resumed)
    assert 0.7 <= min(p for one in first for p in one.probabilities) < 0.75
    assert "leaving out 1 gold line" in caplog.text
    assert "on 39 gold lines" in caplog.text


def test_the_command_learns_and_saves(gold, tmp_path):
    lines = [format_links(links, one_based=True) for links in gold]
    texts = EXAMPLES / "corpus.en", EXAMPLES / "corpus.hi"
    options = "--gold", write_lines(tmp_path / "gold", lines), "--one-based-gold"
    done = run("align", *texts, *options, "--save", tmp_path / "model", "--format", "probabilities")
    before, after = re.search(r"is (\S+) without learning and (\S+) with", done.stderr).groups()
    assert float(after) < float(before)
    options = "--model", tmp_path / "model", "--format", "probabilities"
    again = run("align", *texts, *options, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert again.stdout == done.stdout
    assert "sklearn" not in again.stderr


@pytest.mark.parametrize(
    "options", [{"method": "union"}, {"recipe": "thesis"}, {"backend": "mgiza"}]
)
def test_what_cannot_learn_is_refused(example, gold, options):
    with pytest.raises(mtplug.UsageError, match="gold cannot be given, since"):
        mtplug.align(*example, gold=gold, **options)
