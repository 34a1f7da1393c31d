"""What the elements of HTML and of each kind of XML mean for prose."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from mtplug.text.documents.escapes import (
    MARKUP,
    REFERENCE,
    UTF16_ESCAPE,
    XML_SPECIALS,
    XML_TEXT,
    Escapes,
    as_utf16_escape,
    decode_either,
)


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


CODE_ELEMENTS = _names("code kbd samp tt var pre script style math")
VOID_ELEMENTS = _names("area base br col embed hr img input link meta param source track wbr")
HTML_INLINE_ELEMENTS = _names(
    "a abbr acronym b bdi bdo big br cite code data del dfn em font i img input ins kbd mark math "
    "nobr q ruby s samp small span strike strong sub sup time tt u var wbr"
)
# Inline elements that stand for a word, and those that part two words.
PLACEHOLDER_ELEMENTS = _names("img input ph x")
BREAK_ELEMENTS = _names("br lb")

_CDATA = Escapes(specials={">": "]]>&gt;<![CDATA["})


@dataclass(frozen=True)
class Dialect:
    """The rules of one kind of document.

    Attributes:
        prose: The elements that hold prose. If there are none, all do.
        kept: The elements that never do.
        inline: The elements that a sentence runs through. In XML, so does any that has text
            beside it.
        data_attributes: An element with one of these holds data, unless its value is "string".
    """

    prose: frozenset[str] = frozenset()
    kept: frozenset[str] = CODE_ELEMENTS
    inline: frozenset[str] = frozenset()
    data_attributes: frozenset[str] = frozenset()
    text: Escapes = XML_TEXT
    cdata: Escapes = _CDATA


def is_marked_untranslatable(attributes: Mapping[str, str]) -> bool:
    return (
        attributes.get("translatable") in ("false", "no")
        or "no" in (attributes.get("translate"), attributes.get("its:translate"))
        or attributes.get("mtype") == "protected"
        or "notranslate" in attributes.get("class", "").split()
    )


def _decode_android(escape: str) -> str:
    """A bare quote is no text: it only keeps the spaces inside it."""
    return MARKUP if escape in ('"', "&quot;") else decode_either(escape)


_ANDROID_SPECIALS = {"'": "\\'", '"': '\\"', "\\": "\\\\"}
_ANDROID_ESCAPE = rf'{UTF16_ESCAPE}|\\[^&]|"'
_ANDROID_TEXT = Escapes(
    pattern=re.compile(f"{_ANDROID_ESCAPE}|{REFERENCE}"),
    decode=_decode_android,
    specials={**XML_SPECIALS, **_ANDROID_SPECIALS},
    by_number=as_utf16_escape,
    guard_start=lambda text: "\\" + text if text.startswith(("@", "?")) else text,
)
ANDROID_REFERENCE = re.compile(r"\s*[@?][\w.:+*/]+\s*", re.ASCII)
ANDROID = Dialect(
    prose=_names("string item"),
    kept=CODE_ELEMENTS - {"tt"} | _names("xliff:g style integer-array declare-styleable"),
    inline=HTML_INLINE_ELEMENTS | _names("xliff:g annotation"),
    data_attributes=_names("type format"),
    text=_ANDROID_TEXT,
    cdata=replace(
        _ANDROID_TEXT,
        pattern=re.compile(_ANDROID_ESCAPE.replace('|"', "")),
        specials={**_CDATA.specials, **_ANDROID_SPECIALS},
    ),
)
XLIFF = Dialect(
    prose=_names("target"),
    kept=_names("alt-trans mtc:matches ph bpt ept it"),
    inline=_names("g x bx ex ph bpt ept it mrk pc sc ec sm em cp"),
)
HTML = Dialect(kept=CODE_ELEMENTS | {"textarea"}, inline=HTML_INLINE_ELEMENTS)
OTHER_XML = Dialect(kept=CODE_ELEMENTS | _names("programlisting"))
RESX = Dialect(
    prose=_names("value"),
    kept=_names("resheader metadata"),
    data_attributes=_names("type mimetype"),
)
DIALECT_OF_ROOT = {
    "resources": ANDROID,
    "xliff": XLIFF,
    "html": HTML,
    "ts": Dialect(prose=_names("translation")),  # Qt Linguist.
    "tmx": Dialect(prose=_names("seg"), kept=XLIFF.kept, inline=XLIFF.inline | {"hi"}),
    "plist": Dialect(prose=_names("string")),  # Apple's property lists.
}
