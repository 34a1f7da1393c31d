import pytest
from support import run

from mtplug import InputError, UsageError, evaluate_links
from mtplug.evaluation.rare_names import find_rare_names

TEXT = ["Anna met Bob in May", "so may Eve", "x Eve Eve Eve"]
GOLD, FOUND = ["0-0 2-1 4-2", "2-0"], ["0-1 2-1 2-2 4-0", "2-1"]


def test_a_rare_name_is_not_first_nor_frequent_nor_ever_in_lower_case():
    assert find_rare_names(TEXT, 0, 2) == [[False, False, True, False, False], [False] * 3]


def test_only_the_links_of_rare_names_are_scored():
    scores = evaluate_links(GOLD, FOUND, rare_names=TEXT)
    assert (scores.precision, scores.recall, scores.n_sure) == (50, 100, 1)


def test_the_names_may_be_on_the_target_side_of_one_file(tmp_path):
    (tmp_path / "text").write_text("a b ||| c Bob\n")
    (tmp_path / "gold").write_text("0-1 1-0\n")
    options = ("--rare-names", tmp_path / "text", "--side", "target")
    done = run("evaluate", "links", tmp_path / "gold", *options, stdin="0-1 0-0\n")
    assert "F1 100.00" in done.stdout


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT[:1], "has only 1"),
        (["a B", "c"], "the line has 2 tokens"),
        ([line.lower() for line in TEXT], "do not lower-case"),
    ],
)
def test_the_wrong_text_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        evaluate_links(GOLD, FOUND, rare_names=text)


def test_a_side_needs_a_text():
    with pytest.raises(UsageError, match="give their text"):
        evaluate_links(GOLD, FOUND, side="target")
