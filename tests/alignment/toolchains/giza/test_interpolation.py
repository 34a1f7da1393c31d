from collections import Counter

import numpy as np
import pytest
from support import run, write_lines

import mtplug
from mtplug.alignment.toolchains.giza.interpolation import interpolate, smoothed
from mtplug.alignment.toolchains.giza.tables import GizaTable

ENGLISH = ["2 Budapest 3", "3 goes 5", "4 budapest 1", "5 Kamala 1"]
HINDI = ["2 जाता 5", "3 बुडापेस्ट 4", "4 कमला 1"]
TABLE = ["0 2 0.5", "0 3 0.5", "2 2 1", "3 2 0.8", "3 3 0.2", "4 2 0.5", "4 3 0.5"]


def entries(lines):
    return {(int(e), int(f)): float(p) for e, f, p in map(str.split, lines)}


def mixed(model, table=TABLE, **options):
    given = {"source_vocabulary": ENGLISH, "target_vocabulary": HINDI, **options}
    return entries(interpolate(table, model=model, **given))


@pytest.fixture(scope="module")
def model(aligned, tmp_path_factory):
    path = tmp_path_factory.mktemp("interpolation") / "aligner"
    aligned.aligner.save(path)
    return path


@pytest.mark.parametrize(("matched_only", "totals"), [(False, (14, 12)), (True, (9, 2))])
def test_the_equation(matched_only, totals):
    old = GizaTable(np.array([0, 1, 1, 2]), np.array([1, 1, 2, 1]), np.array([1, 0.75, 0.25, 1]))
    p_ti = GizaTable(np.array([1, 1]), np.array([2, 3]), np.array([0.4, 0.1]))
    new = smoothed(old, p_ti, np.array([0.0, 4, 2]), 10, matched_only)
    assert list(zip(new.given, new.observed, strict=True)) == [
        (0, 1),
        (1, 1),
        (1, 2),
        (1, 3),
        (2, 1),
    ]
    counts, below = [1, 3, 1 + 4, 1, 2], [1, *[totals[0]] * 3, totals[1]]
    assert new.probabilities == pytest.approx(np.divide(counts, below))


def test_a_pair_is_added_for_each_spelling_of_a_word(model):
    new = mixed(model)
    assert new[2, 3] == pytest.approx(35 / 38, abs=0.05)
    assert new[4, 3] == pytest.approx(35.5 / 36, abs=0.05)
    assert (new[0, 2], new[3, 2]) == pytest.approx((0.5, 0.8 * 5 / 40))


def test_lambda_0_changes_nothing(model):
    assert mixed(model, translit_weight=0) == entries(TABLE)


def test_matched_only_keeps_rows_normalised(model):
    sums = Counter()
    for (given, _), probability in mixed(model, matched_only=True).items():
        sums[given] += probability
    assert [sums[given] for given in (0, 2, 3, 4)] == pytest.approx([1] * 4)


def test_the_other_direction(model, caplog):
    turned = {"source_vocabulary": HINDI, "target_vocabulary": ENGLISH, "table": ["3 3 1"]}
    new = mixed(model, reverse=True, **turned)
    assert new[3, 2] == pytest.approx(3 * new[3, 4], rel=1e-5) and new[3, 2] > 0.6
    assert "swapped" not in caplog.text
    assert list(mixed(model, **turned)) == [(3, 3)]
    assert "swapped" in caplog.text


@pytest.mark.parametrize("kind", ["miner", "transliterator"])
def test_other_models_look_among_the_cooccurrences(kind, model, aligned, tmp_path):
    if kind == "miner":
        mtplug.Miner.load(model).save(tmp_path / kind)
    else:
        mtplug.train_transliterator(aligned.aligner.transliterations()).save(tmp_path / kind)
    assert (2, 3) not in mixed(tmp_path / kind, table=["2 2 1"])
    assert mixed(tmp_path / kind, table=["2 2 1"], cooccurrences=["2 2", "2 3"])[2, 3] > 0.1


def test_a_plain_aligner_is_refused(tmp_path):
    mtplug.align(["a b"], ["x y"]).aligner.save(tmp_path / "plain")
    with pytest.raises(mtplug.ModelError, match="--translit"):
        mixed(tmp_path / "plain")


def test_the_command(model, tmp_path):
    source, target = write_lines(tmp_path / "en.vcb", ENGLISH), write_lines(tmp_path / "hi", HINDI)
    done = run("interpolate", "--model", model, "-s", source, "-t", target, stdin="\n".join(TABLE))
    assert entries(done.stdout.splitlines()) == mixed(model)
