import json

import pytest
from support import run, write_lines

from mtplug import InputError
from mtplug.evaluation.tags import evaluate_tags

GOLD = ["1 1 0 0 0", "1 1 0 0 0"]
GIVEN = ["1 0 0 0 0", "1 1 0 0 1"]


def conllu(*words):
    return [f"{n}\t{word}" + "\t_" * 7 + f"\t{misc}" for n, (word, misc) in enumerate(words, 1)]


def test_worked_example():
    scores = evaluate_tags(GOLD, GIVEN)
    assert (scores.precision, scores.recall, scores.f1) == (75, 75, 75)
    assert (scores.accuracy, scores.baseline_accuracy, scores.error_reduction) == (80, 60, 50)


def test_errors_can_grow_against_a_baseline():
    assert evaluate_tags(GOLD, GIVEN, baseline=[GOLD[0], GIVEN[1]]).error_reduction == -100


def test_the_formats_mix_and_an_unmarked_word_is_no_term():
    assert evaluate_tags(conllu(("a", "TTT=Yes"), ("b", "_")), ["1 0"]).accuracy == 100


@pytest.mark.parametrize(
    ("gold", "given", "message"),
    [
        (GOLD, GIVEN[:1], "has 1 sentences but the gold has 2"),
        (GOLD, ["1 0", GIVEN[1]], "line 1: this sentence has 2 tokens"),
        (GOLD, ["0.3"], "expected 0, 1"),
        (conllu(("a", "_")), ["0"], "no TTT= marks"),
        (conllu(("a", "TTT=No")), conllu(("b", "TTT=No")), "the word is 'b'"),
        ([], [], "no tokens"),
    ],
)
def test_refusals(gold, given, message):
    with pytest.raises(InputError, match=message):
        evaluate_tags(gold, given)


def test_command(tmp_path):
    gold = write_lines(tmp_path / "gold", GOLD)
    assert (
        json.loads(run("evaluate", "tags", gold, "--json", stdin="\n".join(GIVEN)).stdout)["f1"]
        == 75
    )
