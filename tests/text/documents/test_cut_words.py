import random

import pytest

from mtplug import Translator
from mtplug.text.documents.cut_words import CutWord
from mtplug.text.documents.document import Document
from mtplug.text.documents.formats import FORMATS

ASS = "Dialogue: 0,0:00:01.00,0:00:03.00,Default,,0,0,0,,"


def passage(name, source, known=None):
    document = Document(name="doc", format=FORMATS[name], source=source)
    return next(document.passages(known and known.__contains__))


@pytest.mark.parametrize(
    ("name", "source", "expected"),
    [
        ("html", "<p>मेरी <span>कि</span>ताब, है", "<p>मेरी <span>ک</span>تاب, है"),
        ("html", "किता<wbr>ब", "کتا<wbr>ب"),
        ("markdown", "यह किता**ब** है", "यह کتا**ب** है"),
        ("json", '["<1>कि</1>ताब"]', '["<1>ک</1>تاب"]'),
        ("ass", ASS + r"{\k2}कि{\k3}ता{\k1}ब", ASS + r"{\k2}ک{\k3}تا{\k1}ب"),
    ],
)
def test_a_cut_word_changes_as_a_whole(rewrite, name, source, expected):
    assert rewrite(name, source, "کتاب", old="किताब") == expected
    assert rewrite(name, source) == source


@pytest.mark.parametrize(
    ("name", "source", "known", "words"),
    [
        ("html", "<a>नाम</a><a>शहर</a>", None, ["नाम", "शहर"]),
        ("html", "<a>विद्या</a><a>लय</a>", {"विद्यालय"}, ["विद्यालय"]),
        ("html", "<a>लड़क</a><a>ों</a>", None, ["लड़कों"]),
        ("html", "नाम<b>लिखो</b>", {"नाम", "लिखो"}, ["नाम", "लिखो"]),
        ("html", "नाम<br>लिखो", None, ["नाम", "लिखो"]),
        ("json", '"नाम<br>लिखो<p>अभी"', None, ["नाम", "लिखो", "अभी"]),
        ("html", "<b>Tom</b>Lee <b>Tom</b>को", None, ["Tom", "Lee", "Tom", "को"]),
        ("html", "<b>東京</b>大学", None, ["東京", "大学"]),
        ("json", '"फ़ा&इल राम&श्याम"', {"फ़ाइल"}, ["फ़ाइल", "राम&श्याम"]),
    ],
)
def test_which_parts_are_one_word(name, source, known, words):
    assert passage(name, source, known).line.replace("<m/>", " ").split() == words


def test_offsets_pass_over_the_markup_in_a_word():
    found = passage("html", "a T<i>om</i> b")
    assert found.line == "a <m/>Tom <m/> b"
    assert found.offsets()[6:10] == [2, 6, 7, 8]


def test_the_parts_make_up_the_new_word_and_none_ends_in_a_space():
    generator = random.Random(0)
    for _ in range(200):
        lengths = [generator.randint(1, 4) for _ in range(generator.randint(2, 4))]
        new = " ".join("a" * generator.randint(1, 5) for _ in range(generator.randint(1, 2)))
        parts = CutWord(parts=[], n_letters=lengths).divide(new)
        assert ("".join(parts), len(parts)) == (new, len(lengths))
        assert all(part == part.strip() for part in parts)
        assert all(parts) or new.count("aa") < len(lengths)


def test_the_translator_says_which_words_it_knows():
    lines = ["<a>कि</a><a>ताब</a> <b>घर</b>देखो"]
    expected = ["<a>ک</a><a>تاب</a> <b>گھر</b>دیکھو"]
    assert Translator.builtin().translate(lines, input_format="html") == expected


@pytest.mark.parametrize(
    ("name", "source", "expected"),
    [
        ("json", '["चित्र (*.png);;सब (*)"]', '["تصویر (*.png);;سب (*)"]'),
        ("json", '["-a, --all सब"]', '["-a, --all سب"]'),
        ("json", '{"id": "घर_1", "key": "घर"}', '{"id": "घर_1", "key": "گھر"}'),
        ("markdown", "१२. घर", "12. گھر"),
    ],
)
def test_what_programs_read_beside_hindi_stays(name, source, expected):
    assert Translator.builtin().translate([source], input_format=name) == [expected]
