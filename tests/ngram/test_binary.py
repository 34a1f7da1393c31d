import random

import pytest

from mtplug.ngram.arpa import train_lm
from mtplug.ngram.language_model import LanguageModel
from mtplug.ngram.loading import load_lm

WORDS = ["a", "b", "c", "d", "e", "seventeen-letters", "شیر"]


@pytest.mark.parametrize("order", [2, 3, 4, 5])
@pytest.mark.parametrize("size", [1, 5, 300])
def test_the_binary_file_scores_as_the_arpa_file_does(tmp_path, order, size):
    rng = random.Random(size)
    sentences = [rng.choices(WORDS, k=rng.randint(1, 8)) for _ in range(size + 100)]
    text = sentences[:size]
    train_lm([" ".join(words) for words in text], tmp_path / "lm.arpa", order=order)
    estimated = LanguageModel.estimate(text, order)
    arpa, binary = load_lm(tmp_path / "lm.arpa"), load_lm(estimated.path)
    for words in [*sentences, ["a", "unseen", "b"]]:
        expected = list(arpa.full_scores(" ".join(words)))
        found = list(binary.full_scores(" ".join(words)))
        assert [row[1:] for row in found] == [row[1:] for row in expected]
        assert [row[0] for row in found] == pytest.approx([row[0] for row in expected], abs=1e-5)
