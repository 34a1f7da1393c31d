"""The aligner with a mock encoder, which needs no PyTorch."""

import importlib
import logging
import zlib

import numpy as np
import pytest
from support import everything

import mtplug
from mtplug._facade import unwrap
from mtplug.alignment.encoder.loading import EncoderIdentity
from mtplug.alignment.encoder.similarity import WordVectors


class MockEncoder:
    """The one named "knowing" gives s7 and t7 the same vector. Any other gives noise."""

    n_dimensions = 32

    def __init__(self, name, revision=None):
        self.identity = EncoderIdentity(name, revision, zlib.crc32(name[-4:].encode()))

    def encode(self, sentences, threads):
        knows = self.identity.name.endswith("knowing")
        seeds = [
            zlib.crc32((word[1:] if knows else f"{word} in {words}").encode())
            for words in sentences
            for word in words
        ]
        vectors = [np.random.default_rng(seed).normal(size=self.n_dimensions) for seed in seeds]
        rows = np.array(vectors, np.float16).reshape(-1, self.n_dimensions)
        return WordVectors(vectors=rows, starts=np.arange(len(rows) + 1))


@pytest.fixture(autouse=True)
def mock_encoder(monkeypatch):
    for module in ("mtplug.alignment.align", "mtplug.alignment.encoder.evidence"):
        monkeypatch.setattr(importlib.import_module(module), "Encoder", MockEncoder)


def shuffled_text(n_pairs, n_words):
    """Two sides whose words translate one to one, in any order, and their true links."""
    random, source, target, gold = np.random.RandomState(0), [], [], []
    for _ in range(n_pairs):
        words, order = random.choice(n_words, 6, replace=False), random.permutation(6)
        source.append(" ".join(f"s{word}" for word in words))
        target.append(" ".join(f"t{word}" for word in words[order]))
        gold.append(" ".join(f"{i}-{j}" for j, i in enumerate(order)))
    return source, target, gold


def error_rate(gold, alignments):
    return mtplug.evaluate_links(gold, [one.links for one in alignments]).aer


def test_one_sentence_pair_needs_no_training_text(caplog):
    caplog.set_level(logging.INFO)
    source, target, gold = shuffled_text(1, 50)
    assert error_rate(gold, mtplug.align(source, target, encoder="knowing", translit=True)) == 0
    assert caplog.text.count("nothing to mine") == 1
    assert "too little to learn from" not in caplog.text


def test_a_useless_encoder_changes_nothing(caplog):
    source, target, _ = shuffled_text(300, 150)
    with caplog.at_level(logging.WARNING):
        found = mtplug.align(source, target, encoder="useless")
    assert everything(found) == everything(mtplug.align(source, target))
    assert "so it is not used" in caplog.text


@pytest.mark.parametrize("sample_tokens", [50_000, 1500])
def test_a_saved_model_aligns_new_words_as_well_as_its_text(
    sample_tokens, small_shards, monkeypatch, tmp_path
):
    monkeypatch.setattr("mtplug.alignment.encoder.calibration._SAMPLE_TOKENS", sample_tokens)
    source, target, gold = shuffled_text(400, 150)
    found = mtplug.align(source, target, encoder="knowing", threads=2)
    assert unwrap(found.aligner).encoder.trust == 1
    assert error_rate(gold, found) < 1
    found.aligner.save(tmp_path / "model")

    loaded = mtplug.Aligner.load(tmp_path / "model")
    again = loaded.align(source, target, threads=1)
    assert [one.links for one in again] == [one.links for one in found]
    assert loaded.align_pair("s900 s901 s902", "t902 t900 t901").links == [(0, 1), (1, 2), (2, 0)]
    moved = mtplug.Aligner.load(tmp_path / "model", encoder="elsewhere/knowing")
    assert moved.align_pair(source[0], target[0]).links == next(iter(found)).links
    with pytest.raises(mtplug.ModelError, match="are not those of the encoder"):
        mtplug.Aligner.load(tmp_path / "model", encoder="other").align_pair("s1", "t1")


def test_what_cannot_weigh_an_encoder_says_so(aligned, tmp_path):
    with pytest.raises(mtplug.UsageError, match="only the default recipe"):
        mtplug.align(["a"], ["b"], encoder="knowing", recipe="thesis")
    aligned.aligner.save(tmp_path / "model")
    with pytest.raises(mtplug.UsageError, match="uses no encoder"):
        mtplug.Aligner.load(tmp_path / "model", encoder="knowing")
