import numpy as np
import pytest

from mtplug import InputError, UsageError
from mtplug.evaluation.tags import evaluate_tags
from mtplug.ttt.identifier import Identifier
from mtplug.ttt.training import train_identifier


def f1(identifier, text, marks):
    return evaluate_tags(marks, identifier.identify(text)).f1


def test_parallel_text_teaches_new_names(identifier, held_out):
    assert f1(identifier, held_out.plain, held_out.marks) > 95


def test_probabilities_add_up_to_the_number_of_terms(identifier, held_out):
    total = sum(map(sum, identifier.probabilities(held_out.plain)))
    assert total == pytest.approx(len(held_out.pairs), rel=0.1)


def test_the_model_is_the_same_from_one_bitext_and_on_more_threads(identifier, train, held_out):
    bitext = [" ||| ".join(pair) for pair in zip(train.plain, train.target, strict=True)]
    other = train_identifier(bitext, threads=3)
    assert other.probabilities(held_out.plain) == identifier.probabilities(held_out.plain)


def test_pairs_in_either_order_teach_a_model_that_serves_plain_text_too(train, held_out):
    learned = train_identifier(train.conllu, pairs=[pair[::-1] for pair in train.pairs[:200]])
    assert f1(learned, held_out.conllu, held_out.marks) > 95
    assert f1(learned, held_out.plain, held_out.marks) > 90


def test_pairs_and_plain_text(train, held_out):
    """With no tags, terms must be the smaller part of the vocabulary, as in running text."""
    nameless = [" ".join(word for word in line.split() if len(word) < 8) for line in train.plain]
    learned = train_identifier(train.plain[:40] + nameless[40:], pairs=train.pairs[200:])
    assert f1(learned, held_out.plain, held_out.marks) > 85


@pytest.mark.parametrize("form", ["conllu", "plain"])
def test_the_thesis_finds_by_context_what_its_rules_miss(train, held_out, form, tmp_path):
    rules = ["# the only sure sign", "^ф 11"]
    train_identifier(getattr(train, form), rules=rules, method="thesis").save(tmp_path / "m")
    assert f1(Identifier.load(tmp_path / "m"), getattr(held_out, form), held_out.marks) > 85


def test_rules_come_before_context(train):
    learned = train_identifier(train.conllu, rules=["^ф 11"], method="thesis")
    assert learned.identify(["1\tфа\t_\tNOUN" + "\t_" * 6])[0].endswith("TTT=Yes")


@pytest.mark.parametrize("text", [["а"], ["", "а б", "", "1 ."], ["а б в"] * 5])
def test_tiny_texts_give_a_model(text, caplog):
    for learned in (train_identifier(text), train_identifier(text, text)):
        assert np.isfinite(learned.probabilities(["а я ."])).all()
    assert "no transliterations were mined" in caplog.text


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (["а б\ta b"], {}, "give that as a second file"),
        (["а б"], {"rules": ["ng 11"]}, "1 rule picked 0 words"),
        (["а б"], {"pairs": [("а", "a")], "lexicon": ["б"]}, "no words of the target language"),
    ],
)
def test_warnings(text, options, message, caplog):
    with caplog.at_level("WARNING"):
        train_identifier(text, **options)
    assert message in caplog.text


@pytest.mark.parametrize(
    ("text", "options", "error", "message"),
    [
        (["1 ."], {}, InputError, "no words"),
        (["а", "б"], {"target": ["a"]}, InputError, "2 sentences but .* 1"),
        (["а"], {"pairs": [("a", "ब")]}, InputError, "neither column"),
        (["а"], {"method": "thesis"}, InputError, "pick no word"),
        (["а"], {"method": "svm"}, UsageError, "must be classifier or thesis"),
        (["а"], {"method": "thesis", "target": ["a"]}, UsageError, "source text alone"),
        (["а"], {"lexicon": ["a"]}, UsageError, "needs pairs"),
    ],
)
def test_refusals(text, options, error, message):
    with pytest.raises(error, match=message):
        train_identifier(text, **options)
