"""Every saved model gives the results that its release recorded. See `saved_models/make.py`."""

import json

import pytest
from saved_models.make import results_of
from support import SAVED_MODELS

import mtplug

MODELS = sorted(manifest.parent for manifest in SAVED_MODELS.glob("v*/*/manifest.json"))
CLASSES = {
    "aligner": mtplug.Aligner,
    "miner": mtplug.Miner,
    "transliterator": mtplug.Transliterator,
    "identifier": mtplug.Identifier,
    "translator": mtplug.Translator,
}


def roughly(results):
    """Nested lists whose floats may be a little off, since processors round differently."""
    if isinstance(results, list):
        return list(map(roughly, results))
    return pytest.approx(results, rel=1e-4, abs=1e-6) if isinstance(results, float) else results


@pytest.mark.parametrize("model", MODELS, ids=lambda model: f"{model.parent.name}/{model.name}")
def test_a_model_gives_its_results_even_when_saved_again(model, tmp_path):
    recorded = json.loads((model.parent / "results.json").read_bytes())[model.name]
    expected = roughly(recorded)
    assert results_of(model) == expected
    if model.name != "checkpoint":  # Resuming has saved that again already.
        kind = json.loads((model / "manifest.json").read_bytes())["kind"]
        CLASSES[kind].load(model).save(tmp_path / model.name)
        assert results_of(tmp_path / model.name) == expected
