"""Whatever a tool writes, each format's usual parser reads that very text from the result."""

import csv
import io
import json
import random
import re

import lxml.etree
import lxml.html
import polib
import pysubs2
import pytest
from markdown_it import MarkdownIt


def android(source):
    text = lxml.etree.fromstring(source)[0].text
    assert not re.search(r"""^[@?]|['"]""", re.sub(r"\\.", "x", text))  # As aapt demands.
    return [re.sub(r"\\(.)", r"\1", text)]


def markdown(source):
    page = lxml.html.fromstring(MarkdownIt().enable("table").render(source))
    return [*(one.text_content() for one in page.xpath("//li|//td")), *page.xpath("//@title")]


def cues(name):
    return lambda source: [cue.text for cue in pysubs2.SSAFile.from_string(source, name)]


def cells(delimiter):
    def read(source):
        rows = list(csv.reader(io.StringIO(source), delimiter=delimiter, strict=True))
        assert [len(row) for row in rows] == [3]
        return rows[0][1:]

    return read


def vtt(source):
    return [lxml.html.fromstring(f"<p>{text}</p>").text for text in cues("vtt")(source)]


ASS = "[V4+ Styles]\n[Events]\nDialogue: 0,0:00:01.00,0:00:03.00,Default,,0,0,0,,घर\n"
MARKS = "\"'<>&,;\\*_[]()|`#?@{}=-+.!~$"
CASES = [
    ("json", '["घर", "\\u0918\\u0930"]', json.loads, MARKS),
    ("csv", '1,घर,"घर"\r\n', cells(","), MARKS),
    ("csv", '1;घर;"घर"\r\n', cells(";"), MARKS),
    ("tsv", '1\tघर\t"घर"\n', cells("\t"), MARKS),
    ("po", 'msgid "a"\nmsgstr ""\n"घर"\n', lambda s: [polib.pofile(s)[0].msgstr], MARKS),
    ("srt", "1\n00:00:01,000 --> 00:00:02,000\nघर\n", cues("srt"), "\"'&,;?"),
    ("vtt", "WEBVTT\n\n00:00:01.000 --> 00:00:02.000\nघर\n", vtt, MARKS),
    ("ass", ASS, cues("ass"), "\"'<>&,;?"),
    ("markdown", '- घर\n\n[a](b "घर")|a\n-|-\n*घर*|घर'.replace("*", ""), markdown, MARKS),
    (
        "html",
        "<p title=घर><img alt='घर' title=\"घर\">घर",
        lambda source: lxml.html.fromstring(source).xpath("//@*|//text()"),
        MARKS,
    ),
    (
        "xml",
        "<a><b>घर</b><b><![CDATA[घर]]></b></a>",
        lambda source: [one.text for one in lxml.etree.fromstring(source)],
        MARKS,
    ),
    ("xml", "<resources><string>घर</string></resources>", android, MARKS),
]


@pytest.mark.parametrize(("name", "source", "read", "marks"), CASES, ids=[c[0] for c in CASES])
def test_the_parser_reads_what_the_tool_wrote(rewrite, name, source, read, marks):
    generator, n_places = random.Random(source), len(read(source))
    assert read(source) == ["घर"] * n_places
    for _ in range(60):
        words = [
            "".join(generator.choices([*marks, "1", "ب"], k=generator.randint(1, 3))) for _ in "ab"
        ]
        new = " ".join(words) + "😀"
        assert read(rewrite(name, source, new)) == [new] * n_places


def test_a_passage_stays_if_its_tool_loses_a_mask(rewrite, caplog):
    assert rewrite("json", '["a %s", "a"]', "b", old="a {0}") == '["a %s", "a"]'
    assert "1 passage left unchanged" in caplog.text


def test_the_spaces_beside_markup_stay_whatever_the_tool_does(rewrite):
    assert rewrite("markdown", "a **घर** b", " گھر ") == "a **گھر** b"
