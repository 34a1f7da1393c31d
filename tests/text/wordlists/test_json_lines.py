import json

import pytest

from mtplug import InputError
from mtplug.text.wordlists.reader import read_frequencies, read_pairs

PAIRS = [("कमल", "kamal"), ("सागर", "sagar"), ("नदी", "nadi")]


def lines(**more):
    records = ({"id": f"a{at}", "native": a, "en": b, **more} for at, (a, b) in enumerate(PAIRS))
    return list(map(json.dumps, records))


def test_the_two_keys_with_words_are_taken():
    assert list(read_pairs(lines(source="Dakshina", score=None))) == PAIRS
    assert list(read_pairs(lines(), columns="en,native")) == [pair[::-1] for pair in PAIRS]


def test_unclear_keys_are_refused():
    with pytest.raises(InputError, match=r"text in 3 columns.*--columns"):
        list(read_pairs(['{"hi": "कमल", "en": "kamal", "ur": "کمل"}']))


def test_a_comment_does_not_make_it_csv():
    with pytest.raises(InputError, match="line 1: expected a whole JSON object"):
        list(read_pairs(["// exported today", *lines()]))


def test_a_lexicon():
    assert list(read_frequencies(['{"count": 3, "word": "nadi"}'])) == [("nadi", 3)]
