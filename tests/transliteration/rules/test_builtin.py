"""The built-in Hindi-to-Urdu model writes Urdu letters alone."""

import unicodedata

import pytest
import regex
from support import DATA, lines_of, needs_data, run

from mtplug import Transliterator

# No Arabic heh, kaf or yeh is among these, and a bare hamza may only end a word.
URDU = regex.compile(
    r"(?:[آؤئابتثجحخدذرزسشصضطظعغفقلمنوٹپچڈڑژکگںھہۂۃیے ۔'0-9\u064b-\u0670]|ء(?!\p{L}))+"
)


@pytest.fixture(scope="module")
def model():
    return Transliterator.builtin()


def best(model, *words):
    return [candidates[0].text for candidates in model.transliterate(words)]


def misspelled(model, words):
    lists = zip(words, model.transliterate(words, n=10), strict=True)
    return [(word, text) for word, found in lists for text, _ in found if not URDU.fullmatch(text)]


def test_every_devanagari_letter_and_sign_is_spelled(model):
    codes = [*range(0x900, 0x980), *range(0xA8E0, 0xA8F8), *range(0xA8FD, 0xA900)]
    words = []
    for character in map(chr, codes):
        words += [f"क{character}मल", f"कम{character}", f"का{character}म"]
        if not unicodedata.category(character).startswith("M"):
            words.append(f"{character}मल")
    assert misspelled(model, words) == []


def test_heh_and_hamza_are_those_of_urdu(model):
    expected = ["\u06c1وا", "ب\u06beا\u0626ی", "گ\u0626ے", "آ\u0626ین\u06c1", "جاؤ"]
    assert best(model, "हवा", "भाई", "गए", "आईना", "जाओ") == expected
    assert misspelled(model, ["बेअकल", "मार्कअप"]) == []


def test_signs_are_converted_or_copied_and_never_dropped(model):
    words = ["१९४७", "कमरा।", "यह॥", "डॉ॰", "सोऽहम्", "₹५%", "पानी/BBC"]
    assert best(model, *words) == ["1947", "کمرہ۔", "یہ۔", "ڈا۔", "سو'ہم", "₹5%", "پانی/BBC"]


def test_it_is_the_default_and_can_be_saved(tmp_path):
    assert run("transliterate", stdin="पानी\n").stdout.split("\t")[1] == "پانی"
    Transliterator.builtin(dictionary=[("दिल्ली", "دہلی")]).save(tmp_path / "m")
    assert best(Transliterator.load(tmp_path / "m"), "पानी।", "दिल्ली") == ["پانی۔", "دہلی"]


@needs_data
def test_nothing_leaks_from_real_words(model):
    text = " ".join(lines_of(DATA / "hi-ur" / "dev.hi"))
    assert misspelled(model, sorted(set(regex.findall(r"[\u0900-\u097f]+", text)))) == []
