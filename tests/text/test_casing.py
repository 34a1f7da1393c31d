import pytest

from mtplug.text import casing


@pytest.mark.parametrize(
    ("text", "turkish", "first", "whole"),
    [
        ("izmir", True, "İzmir", "İZMİR"),
        ("ırmak", True, "Irmak", "IRMAK"),
        ("india", False, "India", "INDIA"),
        ("თბილისი", False, "თბილისი", "თბილისი"),
        ("", False, "", ""),
    ],
)
def test_capitals(text, turkish, first, whole):
    assert casing.capitalize(text, turkish=turkish) == first
    assert casing.upper(text, turkish=turkish) == whole
    assert casing.lower(whole, turkish=turkish) == text


def test_georgian_has_no_case():
    words = ["თბილისი", "თბილისი".upper(), "दिल्ली", "Омск", "a"]
    assert list(map(casing.has_case, words)) == [False, False, False, True, True]


def test_a_few_turkish_names_do_not_make_a_list_turkish():
    assert casing.is_turkish(["kız", "ev", "okul"])
    assert not casing.is_turkish(["Yıldız", *["Smith"] * 50])
