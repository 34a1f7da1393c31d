import pytest

from mtplug import InputError
from mtplug.text.corpora.parallel import read_parallel

DOCTYPE = '<!DOCTYPE tmx SYSTEM "tmx14.dtd">'


def tmx(*units, srclang="en", encoding="UTF-8", doctype=DOCTYPE):
    body = "".join(
        "<tu><prop type='x'>no text</prop>"
        + "".join(f'<tuv xml:lang="{code}"><seg>{seg}</seg></tuv>' for code, seg in unit.items())
        + "</tu>"
        for unit in units
    )
    return (
        f'<?xml version="1.0" encoding="{encoding}"?>\n{doctype}\n<tmx version="1.4">\n'
        f'<header srclang="{srclang}"/><body>{body}</body></tmx>'
    )


@pytest.fixture
def read(tmp_path):
    def pairs(text, columns=None, encoding="utf-8"):
        (tmp_path / "memory").write_bytes(text.encode(encoding))
        return list(read_parallel(tmp_path / "memory", columns=columns))

    return pairs


@pytest.mark.parametrize(
    ("segment", "text"),
    [
        ('a <bpt i="1">&lt;b></bpt>b<ept i="1">&lt;/b></ept>c', "a bc"),
        ("a <hi>b <hi>c</hi></hi> <it>x</it><ut>y</ut>d", "a b c d"),
        ("a<ph>{note <sub>b <ph>x</ph> c</sub>}</ph>.", "a."),
        ("one<ph>&lt;br/></ph>two <ph/> three", "one two three"),
        ("\n  a\r\n\tb&#10;c ", "a b c"),
        ("R&amp;D <![CDATA[<b>]]> caf&eacute;&#x1E;a\x0bb", "R&D <b> café a b"),
    ],
)
def test_a_segment_is_its_text_alone(segment, text, read):
    assert read(tmx({"en": segment, "fr": "x"})) == [(text, "x")]


@pytest.mark.parametrize(
    ("declared", "encoding"),
    [("UTF-16", "utf-16"), ("UTF-16", "utf-16-be"), ("UTF-16", "utf-8"), ("KOI8-R", "koi8-r")],
)
def test_encodings(declared, encoding, read):
    text = tmx({"en": "house", "ru": "дом"}, encoding=declared)
    assert read(text, encoding=encoding) == [("house", "дом")]


def test_regions_match_and_each_unit_gives_a_pair(read):
    units = [{"fr_FR": "a", "EN-us": "b"}, {"en-GB": "c"}, {"en": "d", "fr-CA": "e"}]
    assert read(tmx(*units, srclang="en-US")) == [("b", "a"), ("c", ""), ("d", "e")]
    assert read(tmx(*units, srclang="*all*")) == [("a", "b"), ("", "c"), ("e", "d")]


def test_more_languages_need_columns(read):
    text = tmx({"en": "a", "zh-CN": "b", "zh-TW": "c"})
    assert read(text, "zh-TW,en") == [("c", "a")]
    for columns in (None, "en,zh", "en,de", "en,en-US"):
        with pytest.raises(InputError, match="two of en, zh-cn and zh-tw with --columns"):
            read(text, columns)


def test_one_long_line_is_streamed(tmp_path):
    (tmp_path / "cut").write_text(tmx(*[{"en": "a " * 200, "fr": "b"}] * 3000)[:-30])
    pairs = read_parallel(tmp_path / "cut")
    assert next(pairs)[1] == "b"
    with pytest.raises(InputError, match="line 4: the XML is damaged or cut short"):
        list(pairs)


def test_entities_are_never_expanded(read, tmp_path):
    (tmp_path / "outside").write_text('<!ENTITY x "outside">')
    outside = (tmp_path / "outside").as_uri()
    for doctype in (
        f'<!DOCTYPE tmx SYSTEM "{outside}">',
        f'<!DOCTYPE tmx [<!ENTITY x SYSTEM "{outside}">]>',
        '<!DOCTYPE tmx [<!ENTITY x "inside">]>',
    ):
        with pytest.raises(InputError, match="entit"):
            read(tmx({"en": "&x;", "fr": "b"}, doctype=doctype))


def test_other_xml_is_refused(read):
    with pytest.raises(InputError, match="<xliff>, not <tmx>"):
        read('<?xml version="1.0"?>\n<xliff/>')
