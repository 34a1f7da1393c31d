import json
import shutil

import pytest
from support import SAVED_MODELS

from mtplug import ModelError, Transliterator

SAVED = SAVED_MODELS / "v1"


def test_an_ngram_model_of_format_1_still_opens():
    model = Transliterator.load(SAVED / "transliterator")
    words = ["Shalimov", "erik", "moscow", "カナ", "하나"]
    assert [found[0].text for found in model.transliterate(words)] == [
        "шалимов",
        "эрик",
        "Москва",
        "кана",
        "хана",
    ]
    assert model.transliterate(["erik"])[0][0].probability == pytest.approx(0.65666, abs=1e-4)
    assert model.score([("sasha", "саша")])[0] == pytest.approx((-8.202, -0.933, -7.269), abs=1e-3)


def test_a_discriminative_model_of_format_1_still_opens():
    rows = [("ρακιρο", "лакиро"), ("ρακιρο", "ракило"), ("μιρα",)]
    model = Transliterator.load(SAVED / "discriminative")
    found = [candidates[0] for candidates in model.transliterate(rows)]
    assert [text for text, _ in found] == ["lakiro", "rakilo", "mira"]
    assert [probability for _, probability in found] == pytest.approx(
        [0.80047, 0.94865, 0.68311], abs=1e-4
    )


@pytest.mark.parametrize(
    ("kind", "group", "name", "other"),
    [
        ("transliterator", "arrays", "forward", "prior"),
        ("transliterator", "arrays", "first_unit", "unit_starts"),
        ("transliterator", "settings", "weights", "method"),
        ("discriminative", "arrays", "unit_counts", "used_weights"),
        ("discriminative", "arrays", "weight_values", "unit_counts"),
        ("discriminative", "arrays", "judge0_model", "unit_counts"),
        ("discriminative", "arrays", "pivot0_log_noise", "first_unit"),
        ("discriminative", "settings", "n_rows", "n_kinds"),
        ("discriminative", "settings", "n_kinds", "n_rows"),
    ],
)
def test_parts_that_do_not_fit_are_refused(tmp_path, kind, group, name, other):
    folder = shutil.copytree(SAVED / kind, tmp_path / "m")
    manifest = json.loads((folder / "manifest.json").read_text())
    entries = manifest["parts"]["transliterator"][group]
    entries[name] = entries[other]
    (folder / "manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(ModelError, match="damaged"):
        Transliterator.load(folder)
