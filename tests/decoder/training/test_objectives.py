import numpy as np
import pytest
import sacrebleu

from mtplug.decoder.training.objectives import Objective


@pytest.mark.parametrize(
    ("metric", "scorer"), [("bleu", sacrebleu.corpus_bleu), ("chrf", sacrebleu.corpus_chrf)]
)
def test_the_objectives_are_sacrebleus(metric, scorer):
    references = ["the cat, the hat and the bat.", "It costs 3.50 (or so)!", "ok", "a b c d e f"]
    lines = ["the the cat, the hat and a bat.", "It costs 3.50 (or more)", "okay then", ""]
    objective = Objective(metric, references)
    counts = np.sum([objective.counts(*row) for row in enumerate(lines)], axis=0)
    assert objective.score(counts) == pytest.approx(scorer(lines, [references]).score)
