import json
import random
from functools import cache

import pytest
from support import run, write_lines

from mtplug import InputError, UsageError
from mtplug.evaluation.words import _common_length, evaluate_words

GOLD = [("א", "ab"), ("א", "ac"), ("ב", "abcd"), ("ג", "x")]
FOUND = [("א", "AC", 0.9), ("ב", "abd", 0.5), ("ב", "abd", 0.3), ("ב", "abcd", 0.2), ("ד", "y", 1)]


def test_worked_example():
    # א is right at once, ב at its second distinct candidate, and ג has none.
    scores = evaluate_words(GOLD, FOUND)
    assert (scores.top_1, scores.top_n, scores.mrr) == pytest.approx((100 / 3, 200 / 3, 50))
    assert scores.character_f == pytest.approx(100 * (1 + 6 / 7) / 3)
    assert (scores.n_words, scores.n_missing) == (3, 1)
    assert evaluate_words(GOLD, FOUND, n=1).mrr == pytest.approx(100 / 3)


def test_common_length_against_the_recurrence():
    @cache
    def slow(one, other):
        if not one or not other:
            return 0
        if one[0] == other[0]:
            return 1 + slow(one[1:], other[1:])
        return max(slow(one[1:], other), slow(one, other[1:]))

    rng = random.Random(0)
    for _ in range(500):
        words = ["".join(rng.choices("abc", k=rng.randrange(9))) for _ in range(2)]
        assert _common_length(*words) == slow(*words)


def test_refusals():
    with pytest.raises(InputError, match="no pairs"):
        evaluate_words([], FOUND)
    with pytest.raises(UsageError):
        evaluate_words(GOLD, FOUND, n=0)


def test_command(tmp_path):
    gold = write_lines(tmp_path / "gold", ["en,he", "ab,א"])
    arguments = "evaluate", "words", gold, "--columns", "he,en", "-n", 2, "--json"
    scores = json.loads(run(*arguments, stdin="א\tb\t0.6\nא\tab\t0.4\n").stdout)
    assert (scores["top_1"], scores["top_n"], scores["n"]) == (0, 100, 2)
