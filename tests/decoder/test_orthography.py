import pytest

from mtplug.decoder.orthography import orthography_of
from mtplug.decoder.style import Style

SCRIPTS = "scripts\tDevanagari\tArabic"
URDU = orthography_of(Style([SCRIPTS, "sign\t۔"]))
COMMON = {"گھر", "بہت", "قائم"}


@pytest.mark.parametrize(
    ("typed", "proper"),
    [
        ("هے كيا", "ہے کیا"),
        ("گهر بهت", "گھر بہت"),
        ("گءی ہوجاءے جاوء", "گئی ہوجائے جاؤ"),
        ("قاءم ثناءاللہ", "قائم ثناءاللہ"),
        ("خلا ء", "خلاء"),
        ("ءمیں", "ء میں"),
        ("کوئ گ\u064a\u0654ے گ\u06cc\u0654ے", "کوئی گئے گئے"),
        ("مُّهِينٌ", "مہین"),
        ("طلباء فوراً اعلیٰ اُس", "طلباء فوراً اعلیٰ اُس"),
    ],
)
def test_proper_typing(typed, proper):
    assert URDU.proper(typed, COMMON.__contains__) == proper


def test_a_years_sign_touches_its_year_and_stands_nowhere_else():
    assert URDU.following("2019", "ء میں") == ("ء میں", True)
    assert URDU.following("5", "ء میں") == URDU.following("گھر", "ء میں") == ("میں", False)


def test_a_style_without_the_sign_has_no_rules():
    plain = orthography_of(Style([SCRIPTS]))
    assert plain.proper("آهي", len) == "آهي"
    assert not plain.needs_space("5", "۾")
