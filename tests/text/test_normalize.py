import random
import unicodedata

import pytest

from mtplug.text.normalize import normalize, normalize_all, normalize_v1

SAME = [
    ("Café", "CAFE\u0301"),
    ("\u095bरा", "ज\u093cरा"),
    ("क्\u200dषमा", "क्षमा"),
    ("\u0643\u0647\u064a", "\u06a9\u06c1\u06cc"),
    ("کِتَاب", "کتـــاب"),
    ("گ\u06cc\u0654ی", "گ\u0626ی"),
    ("\u200fשָׁלוֹם\u200e", "שלום"),
    ("צה״ל", 'צה"ל'),
    ("२०१९", "2019"),
    ("ﾊﾟﾘ", "パリ"),
    ("İstanbul", "istanbul"),
    ("DİYARBAKIR", "Diyarbakır"),
    ("IŞIK", "ışık"),
    ("Iğdır India", "ığdır india"),
    ("IAŞI", "Iaşi"),
    ("STRASSE", "Straße"),
    ("STRAẞE", "strasse"),
    ("ΟΔΟΣ", "οδος"),
]


@pytest.mark.parametrize(("one", "other"), SAME)
def test_spellings_of_one_word(one, other):
    assert normalize(one) == normalize(other) == normalize(unicodedata.normalize("NFD", one))
    assert normalize(normalize(one)) == normalize(one)


@pytest.mark.parametrize(
    ("one", "other"), [("ज\u093cरा", "जरा"), ("ھ", "ہ"), ("й", "и"), ("kır", "kir")]
)
def test_different_words_stay_apart(one, other):
    assert normalize(one) != normalize(other)


def test_the_normaliser_of_format_1_only_lowers_case():
    assert normalize_v1("Straße İzmir IŞIK") == "straße i\u0307zmir işik"


def test_no_token_vanishes_or_splits():
    for code in range(0x21, 0x10000):
        if not chr(code).isspace():
            assert normalize(chr(code)) and " " not in normalize(chr(code)), hex(code)


def test_normalising_many_words_at_once_equals_one_at_a_time():
    letters = (
        "aAIİıßẞΣςéÉ\u0307\u0301\u0323ﬁ™¨ ٣७يیهٔ\u0654\u064e\u200d\u00adक़़ि가ᄀ\u1161ำЖ😀\ud800'"
    )
    generator = random.Random(0)
    for _ in range(300):
        words = ["".join(generator.choices(letters, k=generator.randint(0, 4))) for _ in range(9)]
        assert normalize_all(words) == [normalize(word) for word in words]
    assert normalize_all([]) == []
    assert normalize_all(["A\nB", "C"]) == ["a\nb", "c"]
