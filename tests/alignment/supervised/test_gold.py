"""Gold that does not fit its text."""

import pytest

import mtplug
from mtplug.alignment.corpus.flat_links import FlatLinks
from mtplug.alignment.corpus.shards import Corpus
from mtplug.alignment.supervised.gold import Gold
from mtplug.text.corpora.links import read_all_gold


def moved(lines, move):
    return [[move(i, j) for i, j in links] for links in lines]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda lines: moved(lines, lambda i, j: (i + 1, j + 1)), "give --one-based-gold"),
        (lambda lines: moved(lines, lambda i, j: (j, i)), "the target first"),
        (lambda lines: lines[1:], "outside its .* the text's first lines"),
        (lambda lines: [*lines[:6], [(0, 99)]], "line 7 has a link outside"),
        (lambda lines: lines * 2, "714 lines, but the text only 357"),
        (lambda lines: lines[:4], "4 sentence pairs; learning needs at least 5"),
        (lambda lines: [[], []], "no gold links"),
        (lambda lines: ["0p0"] * 9, "only possible links"),
    ],
)
def test_misfits_are_named(example, aligned, spoil, message):
    with pytest.raises(mtplug.InputError, match=message):
        mtplug.align(*example, gold=spoil([one.links for one in aligned]))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda lines: moved(lines, lambda i, j: (i + 1, j + 1)), "give --one-based-gold"),
        (lambda lines: moved(lines, lambda i, j: (j, i)), "the target first"),
        (lambda lines: [lines[-1], *lines[:-1]], "a line too many"),
        (lambda lines: [*lines[1:], lines[0]], "lack a line"),
    ],
)
def test_misfits_inside_the_sentences_are_found_by_agreement(spoil, message):
    corpus = Corpus([("a " * 12, "b " * 12)] * 9, 100)
    links = [[(i, (2 * i + line) % 11) for i in range(10)] for line in range(9)]
    Gold(read_all_gold(links), "g", corpus).check_agreement(FlatLinks.from_lists(links))
    with pytest.raises(mtplug.InputError, match=message):
        Gold(read_all_gold(spoil(links)), "g", corpus).check_agreement(FlatLinks.from_lists(links))


def test_raw_text_needs_gold_for_its_tokens():
    corpus = Corpus([("Yes, we can.", "Ja, wir können.")] * 6, 100, raw=True)
    assert len(Gold(read_all_gold(["0-0 2-2 3-3"] * 6), "g", corpus).links) == 6
    with pytest.raises(mtplug.InputError, match="words between spaces"):
        Gold(read_all_gold(["0-0 1-1 2-2"] * 6), "g", corpus)


def test_blank_and_long_lines_are_left_out():
    corpus = Corpus([("a", "b"), ("a a a a", "b"), *[("c d", "e")] * 7], 3)
    gold = Gold(read_all_gold(["", "3-0", *["1-0"] * 5]), "g", corpus)
    shard = gold.text(None).shard
    assert len(gold.links) == shard.n_sentences == 5
    assert shard.source.tolist() == [1, 2] * 5
