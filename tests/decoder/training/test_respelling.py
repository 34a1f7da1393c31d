import pytest

from mtplug.decoder.training.extraction import AlignedPair
from mtplug.decoder.training.respelling import Respeller
from mtplug.text.data_files import data_lines

RESPELLER = Respeller(data_lines("mtplug.decoder", "ur.spellings.tsv"))


@pytest.mark.parametrize(
    ("written", "usual"),
    [
        ("اس کیلئے چاہئے", "اس کے لیے چاہیے"),
        ("اسلئے انھوں نے کردئیے", "اس لیے انہوں نے کر دیے"),  # One row splits, another respells.
        ("ہوسکتا ہے", "ہو سکتا ہے"),
        ("گئے نئے اسکول ہوگا کرکٹ", "گئے نئے اسکول ہوگا کرکٹ"),
    ],
)
def test_variants_get_the_usual_spelling(written, usual):
    assert RESPELLER.words(written.split()) == usual.split()


def test_links_follow_a_word_that_is_split():
    pair = AlignedPair(["उसके", "पास"], ["اسکے", "پاس"], [(0, 0), (1, 1)])
    assert RESPELLER.pair(pair) == (pair.source, ["اس", "کے", "پاس"], [(0, 0), (0, 1), (1, 2)])
