import pytest

from mtplug.oov.finding import OovFinder
from mtplug.oov.inputs import OutputLine


def found(text, script="Devanagari", *, source=None, links=None, unknowns=None, **markers):
    oovs = OovFinder([script], **markers).find(OutputLine(1, text, "", source, links, unknowns))
    return [(text[oov.start : oov.end], oov.word) for oov in oovs]


@pytest.mark.parametrize(
    ("text", "script", "words"),
    [
        ("(लंदन), पेरिस's Facebookपर 2019में। १२", "Devanagari", ["लंदन", "पेरिस", "पर", "में"]),
        ("क्\u200dष ज़ी-टीवी", "Devanagari", ["क्\u200dष", "ज़ी", "टीवी"]),
        ('https://a.org/लंदन <a title="लंदन">पेरिस</a>', "Devanagari", ["पेरिस"]),
        ("'ג'ון' said", "Hebrew", ["ג'ון"]),
        ("वह Zoë &amp; H1N1 a@b.org <b> UNKNOWN {name}", "Latin", ["Zoë", "UNKNOWN"]),
    ],
)
def test_by_script(text, script, words):
    assert found(text, script) == [(word, word) for word in words]


def test_an_identifier_is_no_unknown_word_but_a_name_with_an_inner_capital_is():
    names = ["McDonald", "DiCaprio", "deVries", "VanHouten", "YouTube", "iPhone", "NATO", "NGOs"]
    code = "HttpClient XMLHttpRequest IOError onClick toString getURL"
    assert [word for _, word in found(f"{code} {' '.join(names)}", "Latin")] == names
    assert found(code, "Latin", unknowns=["onClick"]) == [("onClick", "onClick")]
    finder = OovFinder(["Latin"], look_up={"IOError": ["ошибка"]}.get)
    assert [oov.word for oov in finder.find(OutputLine(1, code, "", None, None, None))] == [
        "IOError"
    ]


def test_moses_marker_and_escapes_go_with_the_word():
    assert found("in UNKलंदन") == [("UNKलंदन", "लंदन")]
    assert found("&quot;ג&apos;ון&quot;", "Hebrew") == [("ג&apos;ון", "ג'ון")]


def test_with_a_marker_only_marked_words_count():
    text = "पेरिस (UNKलंदन), UNK UNK1984 DUNKS"
    assert found(text, prefix="UNK") == [("UNKलंदन", "लंदन"), ("UNK1984", "1984")]
    assert found("[[लंदन]], [[x", prefix="[[", suffix="]]") == [("[[लंदन]]", "लंदन")]


def test_with_a_list_only_listed_words_count():
    assert found("पेरिस लंदन, लंदन", unknowns=["लंदन|NN"]) == [("लंदन", "लंदन")] * 2
    assert found("पेरिस", unknowns=[]) == []


@pytest.mark.parametrize("word", ["लंदन", "मुंबई", "Борис", "Haus"])
def test_a_listed_word_takes_moses_marker_with_it(word):
    assert found(f"in UNK{word}, UNKother", unknowns=[word]) == [(f"UNK{word}", word)]


def test_unks_share_out_their_source_words():
    source, links = ["बराक", "ओबामा", "ने"], [(0, 0), (0, 1), (1, 0), (1, 1), (2, 1), (2, 2)]
    oovs = found("<unk> <UNK> said &lt;unk&gt;", source=source, links=links)
    assert [word for _, word in oovs] == ["बराक", "ओबामा", ""]
    assert found("<unk>", source=source, links=[(0, 0), (1, 0)]) == [("<unk>", "बराक ओबामा")]
