import pytest
import sacrebleu
from support import run, write_lines

from mtplug import InputError
from mtplug.evaluation.text import evaluate_text

GOLD = [f"the train number {n} goes to Agra today" for n in range(30)]
GOOD = [line.replace("today", "now") for line in GOLD]
POOR = [line.replace("goes to", "left") for line in GOOD]


def test_scores_are_sacrebleus():
    scores = evaluate_text(GOLD, GOOD)
    assert scores.bleu == sacrebleu.corpus_bleu(GOOD, [GOLD]).score
    assert scores.chrf == sacrebleu.corpus_chrf(GOOD, [GOLD]).score
    assert scores.bleu_p_value is None


def test_paired_bootstrap():
    scores = evaluate_text(GOLD, GOOD, baseline=POOR)
    assert scores.bleu == evaluate_text(GOLD, GOOD).bleu
    assert scores.baseline_chrf == evaluate_text(GOLD, POOR).chrf
    assert max(scores.bleu_p_value, scores.chrf_p_value) < 0.01
    assert evaluate_text(GOLD, GOOD, baseline=GOOD).bleu_p_value == 1


def test_refusals():
    with pytest.raises(InputError, match=r"30 lines but the baseline .* has 29"):
        evaluate_text(GOLD, GOOD, baseline=POOR[1:])
    with pytest.raises(InputError, match="no lines"):
        evaluate_text([], [])


def test_command(tmp_path):
    gold = write_lines(tmp_path / "gold", GOLD)
    assert run("evaluate", "text", gold, gold).stdout.startswith("BLEU 100.00  (nrefs:1|")


def test_bleu_on_a_script_without_spaces_gets_a_warning(caplog):
    evaluate_text(["总统昨天发表了讲话。"], ["总统昨天讲话。"])
    assert "go by chrF" in caplog.text
