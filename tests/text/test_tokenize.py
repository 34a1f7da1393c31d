import random
import subprocess
import sys

import pytest

from mtplug.text.scripts import main_script, script_of, scripts_in
from mtplug.text.tokenize import is_verbatim, letter_runs, split_text, tokenize

# A bar marks a cut with no space.
FINISHED = [
    ("en", "Mr. O'Brien didn|'t pay $|3,000.50 (|in the U.S.|)|, did he|?"),
    ("en", 'She said "|no|" to COVID-19 on the 5th|...'),
    ("fr", "l'|homme"),
    ("ru", "79-летняя женщина|."),
    ("hi", "डॉ. क्\u200dषमा ने कहा|, “|साथ-साथ चलो|।|”"),
    ("ur", "اس نے کہا|، ’’|کیوں|؟|‘‘ اور شا\u200fئع کیا|۔"),
    ("he", "ג'ורג' אמר לצה\"ל ולח\"כים|."),
    ("hi", 'देखें <a href="x y">|यहाँ|</a> <br/> &amp; {0} %s'),
    (None, "See https://example.org/a_(b)?c=1&d=2|, www.example.in or a.b@example.org|."),
]


def cut(marked):
    return marked.replace('a href="x y', 'a~href="x~y').replace("|", " ").replace("  ", " ")


@pytest.mark.parametrize(("language", "marked"), FINISHED)
def test_finished_text_is_cut(language, marked):
    line = marked.replace("|", "")
    tokens = split_text(line, language=language)
    assert tokens == [token.replace("~", " ") for token in cut(marked).split(" ")]


@pytest.mark.parametrize(
    "marked",
    ["2019|میں", "سال|۲۰۱۹", "ہوا|.|اس", "ہے|۔|وہ", "www.example.in|पर", "WHO|ने", 'ב|"|הארץ|"'],
)
@pytest.mark.parametrize("language", [None, "ur"])
def test_what_is_glued_to_a_word_comes_off(marked, language):
    assert split_text(marked.replace("|", ""), language=language) == marked.split("|")


def test_hyphens_can_be_split():
    assert split_text("साथ-साथ a-b", split_hyphens=True) == ["साथ", "-", "साथ", "a", "-", "b"]


def test_no_character_is_ever_dropped_or_changed():
    rng = random.Random(0)
    pieces = [*"aZ1कि्ہש'\".,-<>=/@&;$“ \t\xa0\x00\x1c\u200b\u200d\ufeff😀語", "www.", "<b>", "Mr"]
    for _ in range(3000):
        line = "".join(rng.choices(pieces, k=rng.randrange(12)))
        language = rng.choice([None, "hi", "fr"])
        tokens = tokenize(line, language=language)
        texts = [token.text for token in tokens]
        assert texts == split_text(line, language=language)
        assert all(text and line[start:end] == text for text, start, end in tokens), line
        assert "".join("".join(texts).split()) == "".join(line.split())


def test_an_emoji_sequence_is_one_token():
    emoji = ["🇮🇳", "🇵🇰", "👩🏽\u200d🔬", "❤\ufe0f"]
    assert split_text("".join(emoji)) == emoji


def test_verbatim_tokens():
    assert all(map(is_verbatim, ["3,000.5", "१२", "a@example.org", "<b>", "https://example.org"]))
    assert not any(map(is_verbatim, ["word", "घर", ".", ""]))


def test_letter_runs():
    line = "Cafe\u0301's 2 क्\u200dषमा, WHOने ג'ורג' צה\"ל ב\"הארץ\" 'שלום'"
    assert letter_runs(line) == [
        *("Cafe\u0301", "s", "क्\u200dषमा", "WHO", "ने"),
        *("ג'ורג'", 'צה"ל', "ב", "הארץ", "שלום"),
    ]


def test_plain_text_does_not_import_sacremoses():
    code = (
        "import sys; from mtplug.text import tokenize as t;"
        "t.split_text('\\u0918\\u0930 (a), 2\\u0964', language='hi');"
        "sys.exit('sacremoses' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_scripts():
    words = ["é", "घर", "کـــم", "ショー", "Мoсква", "12", "।", ""]
    scripts = ["Latin", "Devanagari", "Arabic", "Katakana", "Cyrillic", None, None, None]
    assert list(map(script_of, words)) == scripts
    assert scripts_in("WHOने") == {"Latin", "Devanagari"}
    assert (main_script(["घर", "a", "कम", "1"]), main_script([])) == ("Devanagari", None)
