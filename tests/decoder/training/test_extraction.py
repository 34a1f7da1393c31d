import math
import random
from itertools import combinations, product

import pytest

from mtplug.decoder.training.extraction import AlignedPair, consistent_spans, extract_table


def table_of(rows, length):
    pairs = [
        AlignedPair(source.split(), target.split(), [(int(k[0]), int(k[1])) for k in links.split()])
        for source, target, links in rows
    ]
    return extract_table(pairs, length, str.isalpha, str.isalpha, {","})


def counts(table):
    return {
        (source, target): table.values[row, 0]
        for number, source in enumerate(table.sources)
        for target, row in table.translations(number, 20).items()
    }


def test_the_word_table_takes_one_to_one_and_contiguous_one_to_many_links():
    rows = [
        ("a b", "A B C", "00 11 12"),
        ("a c d", "A D", "00 11 21"),  # Many to one.
        ("e", "E x F", "00 02"),  # A gap.
        ("a 5", "Z 5", "00 11"),
    ]
    table = table_of(rows, 1)
    assert counts(table) == {("a", "A"): 2, ("a", "Z"): 1, ("b", "B C"): 1}
    row = table.translations(table.find("b"), 5)["B C"]
    assert table.values[row, 1:].tolist() == pytest.approx([math.log(1 / 4), 0])
    assert (table.target_count("A"), table.total) == (2, 4)


def test_a_phrase_may_lose_a_comma_but_not_gain_one():
    found = counts(table_of([("a , b", "A B", "00 21"), ("c d", "C , D", "00 12")], 3))
    assert ("a , b", "A B") in found
    assert not any("," in target for _, target in found)


@pytest.mark.parametrize("seed", range(30))
def test_phrases_are_those_that_no_link_leaves(seed):
    rng = random.Random(seed)
    n = 6
    links = sorted({(rng.randrange(n), j) for j in range(n)} | {(rng.randrange(n), 0)})
    ranges = list(combinations(range(n + 1), 2))
    expected = {
        (a, b, c, d)
        for (a, b), (c, d) in product(ranges, ranges)
        if b - a <= 3 and d - c <= b - a + 2 and all((a <= i < b) == (c <= j < d) for i, j in links)
    }
    assert set(consistent_spans(AlignedPair(["s"] * n, ["t"] * n, links), 3)) == expected
