"""What is prose in each format. In the samples, the word ✓ must change and ✗ must not."""

import gc
import os
import random
import time
import tracemalloc

import pytest

from mtplug import InputError, UsageError
from mtplug.cli.options import INPUT_FORMATS
from mtplug.text.documents.document import Document
from mtplug.text.documents.formats import FORMATS, format_of

ANDROID = """<?xml version="1.0"?>
<resources xmlns:xliff="urn:x"><!-- ✗ -->
  <string name="✗">\\'✓\\', %1$s\\n✓ &lt;b&gt;✓&lt;/b&gt;</string>
  <string name="b" translatable="false">✗</string>
  <string name="c">"  ✓ "<xliff:g example="✗">%s ✗</xliff:g> <b>✓</b></string>
  <string name="d"><![CDATA[<a href="✗">✓</a> & ✓]]></string>
  <plurals name="p"><item quantity="one">%d ✓</item></plurals>
</resources>"""
XLIFF = """<xliff><file><trans-unit><source>✗</source><target>✓ <g id="1">✓</g><ph>✗</ph><x/>
</target><note>✗</note><alt-trans><target>✗</target></alt-trans></trans-unit>
<trans-unit translate="no"><target>✗</target></trans-unit></file></xliff>"""
MARKDOWN = """---
title: ✗
---
# ✓ *✓* {#✗}

1. **✓** [✓](/a_(b)/✗ "✓") [✓][✗] [✗] `✗` ``a ` ✗``<https://a.org/✗>\x20\x20
   ✓\\
   <kbd>✗</kbd> <img alt="✓" src="✗"> &amp; \\* ✓[^✗]

> - [ ] ✓
>   ✓
>
>       ✗

| ✓ | ✓ \\| ✓ |
|---|:-:|
| ![✓](✗.png) | `✗` |

```py
✗
```

<div title="✓">✓<!-- ✗ --></div>

[✗]: /✗ "✗"
"""
HTML = """<!DOCTYPE html><title>✓</title><meta name=description content="✓"><meta content="✗">
<style>✗</style><script>if (a<b) "<p>✗"</script><!-- ✗ --><P>✓ <a href="✗" title='✓>'>✓</a>&nbsp;
<code>✗</code> AT&T < ✓<br>✓<p translate="no">✗ <b translate=yes>✓</b><p>✓<pre>✗ <b>✗</b></pre>
<input type=submit value=✓><input value="✗" placeholder="✓"><span class="a notranslate">✗</span>"""
PO = """# ✗
msgid ""
msgstr "Language-Team: ✗\\n"

msgctxt "✗"
msgid ""
msgstr "✓"

#| msgid "✗"
msgid "✗"
msgid_plural ""
"✗"
msgstr[0] ""
"\\"✓\\"  "
"%(n)d ✓\\n"
msgstr[1] "\\033[1m✓"

#~ msgid "✗"
#~ msgstr "✗"
"""
ASS = """[Script Info]
Title: ✗
[Events]
Format: Layer, Start, End, Name, Text
Comment: 0,0:00:01.00,0:00:03.00,✗,✗
Dialogue: 0,0:00:01.00,0:00:03.00,✗,{\\fn✗\\pos(1,2)}✓, ✓\\N✓{✗}{\\p1}m 0 ✗{\\p0}✓
"""
SAMPLES = [
    ("json", '{"✗": ["✓", 1e5, {"a": " ✓\\n\\/ {{✗}} <0>✓</0>"}], "b": "✓", "@b": {"c": "✗"}}'),
    ("json", '["{n, plural, one {✓} other {# {g, select, a {✓} other {{✗} ✓}}}}"]'),
    ("json", '{"a": "✓"}\n{"a": "✓"}\n'),
    ("json", '// "✗"\n{"a": /* ✗ */ "✓ // ✓"}'),
    ("jsonl", '{"✗": "✓"}\n\n"✓"\n'),
    ("csv", 'id,text\n1,"✓, ""✓""\n✓",=LEN(✗)\n2,✓,'),
    ("csv", '1,"{""✗"": [""✓"", 1]}"'),
    ("xml", "<script><line>✓</line></script>"),
    ("html", "<p>✓<div translate=no><p>✗</div>✓"),
    ("csv", "sep=;\n✓, ✓;2,5\n"),
    ("tsv", '"✓\t✓\n"✓" ✓\t"✓\n✓"\n'),
    ("po", PO),
    (
        "srt",
        '1\n00:00:01,000 --> 00:00:02,000\n{\\an8}<font a="✗">✓</font>\n\n✓\n\n2\n0:3 --> 0:4\n✓',
    ),
    ("vtt", "WEBVTT ✗\n\nNOTE ✗\n✗\n\n✗\n00:01.000 --> 00:02.000\n<v ✗>✓<00:01.500>✓\n✓ &amp;\n"),
    ("vtt", "WEBVTT\n\nSTYLE\n✗\n\n00:01.000 --> 00:02.000 align:start\n \n<c.✗>✓</c>\n"),
    ("ass", ASS),
    ("markdown", MARKDOWN),
    ("markdown", "<div>✓\n<!-- ✗\n\n-->\n\n✓](✓)"),
    ("markdown", "import A from './✗';\n\n✓ https://a.org/✗. ✓\n\n[^a]: ✓\n\n[b]: ✗"),
    ("html", '<a {% if a > 1 %}id="✗"{% endif %}>✓</a><textarea placeholder="✓">✗</textarea>'),
    ("xml", '<root><data name="✗"><value>✓</value><comment>✗</comment></data></root>'),
    ("xml", "<tmx><tu><note>✗</note><tuv><seg>✓ <ph>✗</ph></seg></tuv></tu></tmx>"),
    ("html", HTML),
    ("xml", ANDROID),
    ("xml", XLIFF),
    (
        "xml",
        '<!DOCTYPE a [<!ENTITY e "✗>">]><a b="✗"><?p ✗?><c>✓ &e; <d/></c><![CDATA[✓]]></a>',
    ),
    ("xml", "<TS><message><source>✗</source><translation>✓</translation></message></TS>"),
]
IDS = [name for name, _ in SAMPLES]


def filled(sample, changing="घर"):
    return sample.replace("✓", changing).replace("✗", "घर")


def lines_of(name, source):
    document = Document(name="doc", format=FORMATS[name], source=source)
    return [passage.line for passage in document.passages()]


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(("name", "sample"), SAMPLES, ids=IDS)
def test_prose_changes_and_all_else_stays(rewrite, name, sample, line_end):
    sample = sample.replace("\n", line_end)
    assert rewrite(name, filled(sample)) == filled(sample, "گھر")


@pytest.mark.parametrize(
    ("name", "source", "line"),
    [
        ("html", "<p>a <b>b</b> <code>x</code> c&#46;</p>", "a <m/> b <m/> {0} <m/> c."),
        ("xml", "<r><p><e>a</e> b</p></r>", "<m/>a <m/> b"),
        ("markdown", "> a *b*\n> c %s", "a <m/> b <m/> c {0}"),
        ("po", 'msgid "a"\nmsgstr "a b"\n"c d"', "a bc <m/> d"),
        ("json", '"\\u0918\\u0930 {n}\\nb"', "घर {0} <m/> b"),
    ],
)
def test_a_sentence_is_one_line(name, source, line):
    assert lines_of(name, source) == [line]


@pytest.mark.parametrize(
    ("name", "source", "expected"),
    [
        ("json", '["\\u0918\\u0930 \\u00E9"]', '["\\u06af\\u06be\\u0631 \\u00E9"]'),
        ("html", "&#2328;&#x930; &eacute;", "&#1711;&#1726;&#1585; &eacute;"),
        ("po", 'msgid "a"\nmsgstr "घ"\n"र b"', 'msgid "a"\nmsgstr "گھر"\n" b"'),
    ],
)
def test_escaped_and_broken_words_are_prose(rewrite, name, source, expected):
    assert rewrite(name, source) == expected


@pytest.mark.parametrize(
    ("name", "source", "new", "expected"),
    [
        ("csv", "1;घर, b;2\n3;c;4", "a,b", "1;a,b, b;2\n3;c;4"),
        ("csv", "1;घर, b;2", "a;b", '1;"a;b, b";2'),
        ("csv", "घर\nघर; b", "a,b", '"a,b"\n"a,b; b"'),
        ("markdown", "b\nघर c", "1.", "b\n1\\. c"),
        ("xml", "<resources><string>घर</string></resources>", "?'", ">\\?\\'<"),
        ("json", '"{n, plural, other {घर}}"', "a'", "\"{n, plural, other {a''}}\""),
    ],
)
def test_what_has_a_meaning_only_in_its_place_is_escaped(rewrite, name, source, new, expected):
    assert expected in rewrite(name, source, new)


@pytest.mark.parametrize(
    ("name", "source", "expected"),
    [
        ("json", '{"type": "Lee1", "userId": "Lee-2", "role": "Lee"}', '"role": "Ли"}'),
        ("json", '{"a": {"message": "Lee", "description": "Lee"}}', '"message": "Ли"'),
        ("csv", "ID,Lee\nLee1,Lee\n", "ID,Lee\nLee1,Ли\n"),
        ("csv", "Lee,Age\nLee,20\n", "Lee,Age\nЛи,20\n"),
        ("xml", '<resources><item type="id">Lee</item><item>Lee</item></resources>', "<item>Ли"),
        ("html", '<img alt="{{ Lee("a") }}">Lee', ">Ли"),
        (
            "xml",
            "<resources><item>@string/Lee</item><item>Lee</item></resources>",
            "/Lee</item><item>Ли",
        ),
    ],
)
def test_names_that_programs_read_are_no_prose(rewrite, name, source, expected):
    changed = rewrite(name, source, "Ли", old="Lee")
    assert expected in changed
    assert changed.count("Ли") == 1


def test_literals_and_bare_entities_are_no_prose():
    assert lines_of("csv", "1,TRUE,N/A,=A1&B1") == lines_of("json", '["true"]') == []
    assert lines_of("html", "a &copy 2020") == ["a © 2020"]


@pytest.mark.parametrize(
    ("name", "source", "problem"),
    [
        ("json", '{\n"a": "b"\n"c": 1}', "line 3: .*expecting ','"),
        ("jsonl", '{"a": 1}\n{"a": \n{"a": 1}', "line 2"),
        ("json", "[" * 5000, "more than 200 levels"),
        ("csv", 'a,b\nc,"d\ne,f', "line 2: .*not closed"),
        ("po", 'msgid "a"\nmsgstr "b\n', "line 2"),
        ("po", 'msgid "a"\nmsgid "b"\nmsgstr ""', "line 2: .*expected msgstr"),
        ("srt", "1\n0:1 --> 0:2\na\n\n2\n0:3 -> 0:4\nb", "line 6"),
        ("vtt", "a", "line 1: .*WEBVTT"),
        ("vtt", "WEBVTT\n\nid\n00:01 -> 00:02\na", "line 4"),
        ("ass", "[Events]\nDialogue: 0,a", "line 2: .*10 fields"),
        ("markdown", ">" * 300 + " a", "more than 200 levels"),
        ("html", "<p>\n<script>a", "line 2: .*never closed"),
        ("html", "<div>" * 201, "more than 200 levels"),
        ("xml", "<a>घर\n<b></a>", "line 2: .*mismatched tag"),
    ],
)
def test_a_broken_document_is_an_error_with_its_line(name, source, problem):
    with pytest.raises(InputError, match=problem):
        lines_of(name, source)


def test_entities_are_never_expanded(rewrite, tmp_path):
    (tmp_path / "other.txt").write_text("<unclosed")
    chain = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    head = f'<!DOCTYPE a [<!ENTITY f SYSTEM "{tmp_path}/other.txt"><!ENTITY e0 "घर">{chain}]>'
    assert rewrite("xml", f"{head}<a>&f; घर &e12;</a>") == f"{head}<a>&f; گھر &e12;</a>"


def test_the_extension_chooses_unless_a_format_is_named():
    assert format_of("A.SRT.gz", None) is format_of("a.txt", "srt") is FORMATS["srt"]
    assert format_of("a.json", "text") is format_of("a.hi", None) is format_of([], None) is None
    assert ("text", *FORMATS) == INPUT_FORMATS
    with pytest.raises(UsageError, match="input_format must be text, json"):
        format_of("a", "docx")


def test_a_format_that_is_not_known_gets_a_warning(caplog):
    assert format_of("hi.yaml", None) is None
    assert "does not know .yaml files" in caplog.text


@pytest.mark.parametrize(("name", "sample"), SAMPLES, ids=IDS)
def test_a_damaged_document_is_refused_or_changes_only_in_its_words(rewrite, name, sample):
    generator = random.Random(sample)
    pieces = [*"\"'\\<>&{}[]()|`*#%;,=\n\r\t\0\v\ufffc ", "<!--", "\\u", "&#", "{0}", "<m/>", ""]
    for _ in range(int(os.environ.get("MTPLUG_FUZZ_ROUNDS", "25"))):
        source = filled(sample)
        for _ in range(generator.randint(1, 4)):
            at = generator.randrange(len(source) + 1)
            source = (
                source[:at] + generator.choice(pieces) + source[at + generator.choice([0, 1, 9]) :]
            )
        try:
            changed = rewrite(name, source, "گر")  # Letter for letter, since a tag may cut it.
        except InputError:
            continue
        assert changed.count("\n") == source.count("\n")
        if name != "po":  # There a seam may move.
            assert changed.translate(str.maketrans("گر", "घर")) == source


@pytest.mark.parametrize(
    ("name", "before", "piece", "after"),
    [
        ("json", "[", '"घर {n}",', "1]"),
        ("json", '"', "घर {a <b ` %", '"'),
        ("csv", "", '1,"घर, b"\n', ""),
        ("po", 'msgid "a"\nmsgstr ""\n', '"घर b"\n', ""),
        ("srt", "", "1\n0:1 --> 0:2\nघर\n\n", ""),
        ("markdown", "", "घर [a](b <c `` *\n", ""),
        ("markdown", "---\n", "# ", ""),
        ("html", "", "घर <a b=' &", ""),
        ("xml", "<a>", "घर <b>c</b>", "</a>"),
    ],
)
def test_time_and_memory_are_linear(rewrite, name, before, piece, after):
    def seconds(n_pieces):
        started = time.process_time()
        rewrite(name, before + piece * n_pieces + after)
        return time.process_time() - started

    def peak(n_pieces):
        tracemalloc.start()
        seconds(n_pieces)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    seconds(1)
    gc.freeze()  # Or the collector would spend its time on the objects of other tests.
    short, long = seconds(200), seconds(2000)
    gc.unfreeze()
    assert long < 40 * max(short, 0.01)
    assert peak(200) < 20 * peak(20)
