import random
from dataclasses import replace

import numpy as np
import pytest
import sacrebleu
from support import EXAMPLES, lines_of

from mtplug._facade import unwrap
from mtplug.decoder.models.settings import RECIPES
from mtplug.decoder.pipeline import TranslationPipeline
from mtplug.decoder.train import train_translator
from mtplug.decoder.training.expected_score import NbestPool
from mtplug.decoder.training.tuning import Tuner
from mtplug.decoder.translator import Translator

PAIRS = list(
    zip(lines_of(EXAMPLES / "parallel.hi"), lines_of(EXAMPLES / "parallel.ur"), strict=True)
)
SCORERS = {"bleu": sacrebleu.corpus_bleu, "chrf": sacrebleu.corpus_chrf}


@pytest.mark.parametrize("metric", SCORERS)
def test_tuning_mends_bad_weights_and_reports_the_real_score(translator, metric):
    weights = {**unwrap(translator).settings.weights, "transliterated": 16.0}
    bad = replace(unwrap(translator).settings, weights=weights)
    tuned, before, after = Tuner(unwrap(translator).models, bad, PAIRS, metric).tune(bad)
    assert after > before + 0.5
    lines = Translator(TranslationPipeline(unwrap(translator).models, tuned)).translate(
        [source for source, _ in PAIRS]
    )
    assert after == pytest.approx(SCORERS[metric](lines, [[t for _, t in PAIRS]]).score, abs=0.01)


@pytest.mark.parametrize("metric", SCORERS)
@pytest.mark.parametrize("pair", [("राम", "رام"), ("राम का नाम क्या है", "no match at all here")])
def test_a_tiny_dev_set_that_matches_no_long_ngram_does_no_harm(translator, metric, pair):
    settings = unwrap(translator).settings
    tuned, before, after = Tuner(unwrap(translator).models, settings, [pair], metric).tune(settings)
    assert after >= before
    assert Translator(TranslationPipeline(unwrap(translator).models, tuned)).translate(["राम"]) == [
        "رام"
    ]


def test_tuning_moves_the_thesis_lambda(translator):
    thesis = RECIPES["thesis"].settings
    bad = replace(thesis, channel=replace(thesis.channel, table_weight=1e-9, heuristics=(2,)))
    tuned, before, after = Tuner(unwrap(translator).models, bad, PAIRS).tune(bad)
    assert after > before
    assert tuned.channel.table_weight > bad.channel.table_weight


@pytest.mark.parametrize("best", [0.01, 0.1, 0.3, 0.99])
def test_lambda_is_searched_on_both_sides_of_one_half(translator, best):
    class PeakedTuner(Tuner):
        def score(self, settings):
            return -100 * abs(settings.channel.table_weight - best)

    thesis = RECIPES["thesis"].settings
    tuned, _, _ = PeakedTuner(unwrap(translator).models, thesis, PAIRS[:1]).tune(thesis)
    assert tuned.channel.table_weight == best


def test_held_out_lines_are_put_back_and_another_pair_needs_no_style(caplog):
    """A made-up language in Greek letters, with its own question mark."""
    rng = random.Random(1)
    greek = str.maketrans("abdeiklmnoprst", "αβδεικλμνοπρστ")
    words = [
        "".join(rng.choice("bdklmnprst") + rng.choice("aeio") for _ in range(3)) for _ in range(150)
    ]
    targets = [" ".join(rng.choices(words, k=5)) for _ in range(500)]
    targets[130] += " malimali"  # In the first run of held-out lines.
    sources = [line.translate(greek).replace("μαλιμαλι", "στοπ") + ";" for line in targets]
    with caplog.at_level("INFO"):
        trained = train_translator(sources, [line.capitalize() + "?" for line in targets])
    assert "BLEU on 50 lines" in caplog.text
    assert unwrap(trained).models.table.find("στοπ") >= 0
    line = f"{words[0]} tomika {words[1]}"
    assert trained.translate([line.translate(greek) + ";"]) == [line.capitalize() + "?"]


def test_a_worse_path_to_a_line_does_not_take_the_place_of_the_best(translator, monkeypatch):
    """A comma may be copied or be part of a phrase. The lists must rank as the search does."""
    models, settings = unwrap(translator).models, unwrap(translator).settings
    pairs = [pair for pair in PAIRS if "," in pair[0]][:20]
    tuner, pools = Tuner(models, settings, pairs), []

    class KeptPool(NbestPool):
        def __init__(self, features, counts, sizes):
            pools.append(np.split(features, np.cumsum(sizes)[:-1]))

        def maximize(self, objective, weights, initial):
            return weights

    monkeypatch.setattr("mtplug.decoder.training.tuning.NbestPool", KeptPool)
    tuner.tune(settings)
    weights = [settings.weights[name] for name in models.features]
    best = [found[0].score for found in translator.nbest([source for source, _ in pairs], n=1)]
    assert [max(rows @ weights) for rows in pools[-1]] == pytest.approx(best, abs=1e-3)
