import pytest

from mtplug import Transliterator, train_transliterator
from mtplug._facade import unwrap

PAIRS = [
    ("राम", "رام"),
    ("घर", "گھر"),
    ("पानी", "پانی"),
    ("लड़का", "لڑکا"),
    ("किताब", "کتاب"),
    ("नाम", "نام"),
]
WORDS = ["तस्वीर", "मालूम", "दरवाज़ा", "झुमरीतलैया"]


def best(model, words):
    return [candidates[0].text for candidates in model.transliterate(words)]


def test_a_few_pairs_forget_nothing_that_is_built_in(tmp_path):
    trained = train_transliterator(PAIRS)
    assert best(trained, WORDS) == best(Transliterator.builtin(), WORDS)
    trained.save(tmp_path)
    assert Transliterator.load(tmp_path).transliterate(WORDS, n=5) == trained.transliterate(
        WORDS, n=5
    )
    assert list(tmp_path.glob("*licence*"))


@pytest.mark.parametrize(("weight", "expected"), [("1", "تصویر"), ("3", "تسویر")])
def test_counts_overrule_the_lexicon_but_one_pair_does_not(weight, expected):
    rows = [*((*pair, "1") for pair in PAIRS), ("तस्वीर", "تسویر", weight)]
    assert best(train_transliterator(rows, columns=[1, 2, 3]), ["तस्वीर"]) == [expected]


def test_there_is_no_prior_on_request_or_for_other_languages():
    sindhi = [("किताब", "ڪتاب"), ("बार", "ٻار"), ("पाणी", "پاڻي"), ("घर", "گهر")]
    for model in (train_transliterator(PAIRS, builtin=False), train_transliterator(sindhi)):
        assert unwrap(model).prior is None
