import random
import subprocess
import sys

import pytest

from mtplug.text.tokens.tokenize import is_verbatim, split_text, tokenize

# A bar marks a cut with no space.
FINISHED = [
    "Mr. O'Brien didn|'t pay $|3,000.50 (|in the U.S.|)|, did he|?",
    'She said "|no|" to COVID-19 on the 5th|...',
    "79-летняя женщина|.",
    "डॉ|. क्\u200dषमा ने कहा|, “|साथ-साथ चलो|।|”",
    "اس نے کہا|، ’’|کیوں|؟|‘‘ اور شا\u200fئع کیا|۔",
    "ג'ורג' אמר לצה\"ל ולח\"כים|.",
    'देखें <a href="x y">|यहाँ|</a> <br/> &amp; {0} %s',
    "See https://example.org/a_(b)?c=1&d=2|, www.example.in or a.b@example.org|.",
]


def cut(marked):
    return marked.replace('a href="x y', 'a~href="x~y').replace("|", " ").replace("  ", " ")


@pytest.mark.parametrize("marked", FINISHED)
def test_finished_text_is_cut(marked):
    line = marked.replace("|", "")
    tokens = split_text(line)
    assert tokens == [token.replace("~", " ") for token in cut(marked).split(" ")]


@pytest.mark.parametrize(
    "marked",
    ["2019|میں", "سال|۲۰۱۹", "ہوا|.|اس", "ہے|۔|وہ", "www.example.in|पर", "WHO|ने", 'ב|"|הארץ|"'],
)
def test_what_is_glued_to_a_word_comes_off(marked):
    assert split_text(marked.replace("|", "")) == marked.split("|")


def test_hyphens_can_be_split():
    assert split_text("साथ-साथ a-b", split_hyphens=True) == ["साथ", "-", "साथ", "a", "-", "b"]


def test_no_character_is_ever_dropped_or_changed():
    rng = random.Random(0)
    pieces = [*"aZ1कि्ہש'\".,-<>=/@&;$“ \t\xa0\x00\x1c\u200b\u200d\ufeff😀語", "www.", "<b>", "Mr"]
    for _ in range(3000):
        line = "".join(rng.choices(pieces, k=rng.randrange(12)))
        tokens = tokenize(line)
        texts = [token.text for token in tokens]
        assert texts == split_text(line)
        assert all(text and line[start:end] == text for text, start, end in tokens), line
        assert "".join("".join(texts).split()) == "".join(line.split())


def test_an_emoji_sequence_is_one_token():
    emoji = ["🇮🇳", "🇵🇰", "👩🏽\u200d🔬", "❤\ufe0f"]
    assert split_text("".join(emoji)) == emoji


def test_verbatim_tokens():
    assert all(map(is_verbatim, ["3,000.5", "१२", "a@example.org", "<b>", "https://example.org"]))
    assert not any(map(is_verbatim, ["word", "घर", ".", ""]))


def test_plain_text_does_not_import_sacremoses():
    code = (
        "import sys; from mtplug.text.tokens import tokenize as t;"
        "t.split_text('\\u0918\\u0930 (a), 2\\u0964');"
        "sys.exit('sacremoses' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
