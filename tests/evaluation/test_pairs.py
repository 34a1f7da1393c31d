import json

import pytest
from support import run, write_lines

from mtplug import InputError
from mtplug.evaluation.pairs import evaluate_pairs

GOLD = [
    "goa\tगोवा\ttransliteration",
    "agra\tआगरा\ttransliteration",
    "schools\tस्कूलों\tclose",
    "house\tघर\tother",
]
MINED = ["Goa\tगोवा\t0.9", "goa\tगोवा\t0.9", "schools\tस्कूलों\t0.8", "house\tघर\t0.7", "a\tअ\t0.6"]


def test_strict_and_lenient_scores_over_labelled_pairs():
    scores = evaluate_pairs(GOLD, MINED)
    assert (scores.precision, scores.recall, scores.f1) == pytest.approx((100 / 3, 50, 40))
    assert (scores.lenient_precision, scores.lenient_f1) == (50, 50)
    assert (scores.n_gold, scores.n_mined, scores.n_scored) == (2, 4, 3)


def test_a_plain_gold_list_holds_every_true_pair():
    scores = evaluate_pairs([("goa", "गोवा"), ("agra", "आगरा")], MINED)
    assert (scores.precision, scores.lenient_precision, scores.recall) == (25, 25, 50)


def test_of_classed_output_only_transliterations_are_mined():
    classed = [
        "goa\tगोवा\t0.9\ttransliteration",
        "schools\tस्कूलों\t0.4\tclose",
        "agra\tआगरा\t0\tother",
    ]
    scores = evaluate_pairs(GOLD, classed)
    assert (scores.precision, scores.recall) == (100, 50)


def test_binary_labels():
    assert evaluate_pairs([("goa", "गोवा", 1), ("house", "घर", 0)], MINED).precision == 50


def test_nothing_mined_scores_zero():
    assert evaluate_pairs(GOLD, []).f1 == 0


def test_bad_gold_is_refused():
    with pytest.raises(InputError, match=r"line 5: .*'clsoe'"):
        evaluate_pairs([*GOLD, "a\tअ\tclsoe"], MINED)
    with pytest.raises(InputError, match="no true pairs"):
        evaluate_pairs(GOLD[2:], MINED)


def test_command(tmp_path):
    gold, mined = write_lines(tmp_path / "gold", GOLD), write_lines(tmp_path / "mined", MINED)
    assert "lenient  precision 50.00" in run("evaluate", "pairs", gold, mined).stdout
    done = run("evaluate", "pairs", gold, mined, "--columns", "2,1,3", "--json")
    assert json.loads(done.stdout)["f1"] == 0
    assert "same order" in done.stderr


@pytest.mark.parametrize(
    "gold",
    [
        [",source,target,label", "0,a,b,transliteration", "1,c,d,other"],
        ["a,b,1.0", "c,d,0.0"],
        ["a,b,Y", "c,d,N"],
        ["a\tb\t0.9000\ttransliteration", "c\td\t0.0100\tother"],
    ],
)
def test_labels_as_other_tools_write_them(gold):
    scores = evaluate_pairs(gold, [("a", "b")])
    assert (scores.n_gold, scores.f1) == (1, 100)


def test_one_missing_label_does_not_make_every_pair_true():
    with pytest.raises(InputError, match="line 3: expected one of the labels"):
        evaluate_pairs(["a,b,1", "c,d,0", "e,f,"], [("a", "b")])
