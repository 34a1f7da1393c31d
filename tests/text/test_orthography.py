import random

import pytest

from mtplug.text.data_files import shipped_files
from mtplug.text.orthography import Orthography, orthography_of, orthography_of_words

SCRIPTS = "Devanagari", "Arabic"
URDU = orthography_of(SCRIPTS, "۔")


@pytest.mark.parametrize(
    ("typed", "proper"),
    [
        ("هے كيا", "ہے کیا"),
        ("گهر بهت", "گھر بہت"),
        ("دهوپ", "دھوپ"),
        ("گءی ہوجاءے جاوء", "گئی ہوجائے جاؤ"),
        ("قاءم ثناءاللہ", "قائم ثناءاللہ"),
        ("ئی یو", "ای یو"),
        ("خلا ء", "خلاء"),
        ("ءمیں", "ء میں"),
        ("کوئ گ\u064a\u0654ے گ\u06cc\u0654ے", "کوئی گئے گئے"),
        ("مُّهِينٌ", "مہین"),
        ("طلباء فوراً اعلیٰ اُس", "طلباء فوراً اعلیٰ اُس"),
    ],
)
def test_proper_typing(typed, proper):
    assert URDU.proper(typed) == proper


def test_a_years_sign_touches_its_year_and_stands_nowhere_else():
    assert URDU.following("2019", "ء میں") == ("ء میں", True)
    assert URDU.following("5", "ء میں") == URDU.following("گھر", "ء میں") == ("میں", False)


def test_a_style_without_the_sign_has_no_rules():
    plain = orthography_of(SCRIPTS, "")
    assert plain.proper("آهي") == "آهي"
    assert not plain.needs_space("5", "۾")


def test_a_list_is_urdu_by_its_letters_but_not_by_a_few_strays():
    urdu, persian = ["گھر", "ٹیم", "شہر"], ["شهر", "خانه"]
    assert orthography_of_words(urdu + persian) is URDU
    assert orthography_of_words(urdu + 100 * persian) is None
    assert orthography_of_words([]) is None


def test_the_quick_test_hides_no_change():
    (lines,) = shipped_files("mtplug.text", ".orthography.tsv")
    slow = Orthography(line for line in lines if not line.startswith("suspect"))
    rng, letters = random.Random(0), [*map(chr, range(0x621, 0x656)), *"ہھیےکۀ    "]
    for _ in range(5000):
        text = "".join(rng.choices(letters, k=3))
        assert URDU.proper(text) == slow.proper(text)
