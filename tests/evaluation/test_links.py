import json

import pytest
from support import EXAMPLES, lines_of, run

from mtplug import InputError
from mtplug.evaluation.links import evaluate_links
from mtplug.text.corpora.links import read_links


def test_worked_example():
    # 4 distinct links: 1 sure, 2 more possible, 1 wrong. The gold has 3 sure links.
    scores = evaluate_links(["0-0 1-1 2?2", "0-0 1p1"], ["0-0 0-0 2-2 3-3", "1-1"])
    expected = (75, 100 / 3, 100 * 6 / 13, 100 * (1 - 4 / 7))
    assert (scores.precision, scores.recall, scores.f1, scores.aer) == pytest.approx(expected)
    assert "F1 46.15" in str(scores)


def test_gold_may_cover_the_first_lines_only():
    assert evaluate_links(["0-0"], [[(0, 0)], [(5, 5)]]).f1 == 100
    with pytest.raises(InputError, match=r"has 2 lines, .* only 1"):
        evaluate_links(["0-0", "1-1"], ["0-0"])


def test_a_blank_last_gold_line_counts_only_if_the_lengths_match():
    assert evaluate_links(["0-0", ""], ["0-0", "1-1"]).precision == 50
    assert evaluate_links(["0-0", ""], ["0-0"]).precision == 100
    assert evaluate_links(["0-0", ""], ["0-0", "1-1", "2-2"]).precision == 100


def test_nothing_to_count():
    scores = evaluate_links(["0-0"], [""])
    assert (scores.f1, scores.aer) == (0, 100)
    with pytest.raises(InputError, match="no gold links"):
        evaluate_links([""], ["0-0"])


def test_one_based_gold(caplog):
    assert evaluate_links(["1-1"] * 50, ["0-0"] * 50, one_based_gold=True).f1 == 100
    assert evaluate_links(["1-1"] * 50, ["0-0"] * 50).f1 == 0
    assert "--one-based-gold" in caplog.text


def test_command_on_the_example_whose_links_fit_its_sentences():
    gold = EXAMPLES / "corpus.gold"
    scores = json.loads(run("evaluate", "links", gold, "--json", stdin=gold.read_bytes()).stdout)
    assert (scores["f1"], scores["aer"], scores["n_sentences"]) == (100, 0, 30)
    english, hindi = lines_of(EXAMPLES / "corpus.en"), lines_of(EXAMPLES / "corpus.hi")
    assert len(english) == len(hindi)
    for at, links in enumerate(read_links(gold)):
        assert all(i < len(english[at].split()) and j < len(hindi[at].split()) for i, j in links)


def test_rows_of_gold_may_go_beyond_the_hypothesis(caplog):
    scores = evaluate_links(["0001 1 1 S", "0001 2 2 P", "0002 2 1 S"], ["0-0:1.000 1-1:0.999"])
    assert (scores.precision, scores.recall) == (100, 50)
    assert "count as missed" in caplog.text
