"""Cutting HTML and XML into tags and text, and finding the prose in a tag's attributes."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeAlias

from mtplug.text.documents.escapes import XML_SPECIALS, as_reference, with_references
from mtplug.text.documents.passages import ParseError, Passage, whole

MarkupKind: TypeAlias = Literal["text", "cdata", "start", "end", "empty", "other"]

# A quote opens a value only after an equals sign. No alternative overlaps another.
_STATEMENT = r"\{%[^{}]{0,500}%\}"  # A template's, such as {% if a > 1 %}.
TAG_PATTERN = (
    r"<(?P<slash>/)?(?P<name>[^\W\d][^\s/<>]*)(?![^\s/>])"
    rf"(?P<attributes>(?:{_STATEMENT}|(?!{_STATEMENT})\{{|<\?[^<>]{{0,500}}\?>"
    r"""|[^<>={]|=\s*"[^"]*"|=\s*'[^']*'|=(?!\s*["']))*)>"""
)
_OPENING = re.compile(rf"(?P<other><!--|<!\[CDATA\[|<\?|<%|<!)|{TAG_PATTERN}")
_CLOSINGS = {"<!--": "-->", "<![CDATA[": "]]>", "<?": "?>", "<%": "%>"}
_DECLARATION_PIECE = re.compile(r"""<!--.*?(?:-->|\Z)|"[^"]*"|'[^']*'|[<>]""", re.DOTALL)
_ATTRIBUTE = re.compile(r"""([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?""")
_RAW_TEXT_ELEMENTS = ("script", "style")
_VALUE_ESCAPES = {
    2: with_references({**XML_SPECIALS, '"': "&quot;"}),
    3: with_references({**XML_SPECIALS, "'": "&#39;"}),
    4: with_references({**XML_SPECIALS, **{one: as_reference(one) for one in " \"'=`"}}),
}
_PROSE_ATTRIBUTE = re.compile(
    r"alt|title|placeholder|label|abbr|summary|android:(?:text|hint|title|label|contentdescription)"
    r"|aria-(?:label|description|placeholder|roledescription|valuetext)"
)
# A reference to an Android resource, or a template's code whose own quote ended the value.
_CODE_VALUE = re.compile(r"^[@?]\w+[:/]|\{[{%][^{}]*$|<[?%]")
_PROSE_META = re.compile(r"(?:og:|twitter:)?(?:title|description|keywords|site_name|image:alt)")


class MarkupToken(NamedTuple):
    """A stretch of the document. A tag has a `name`, in lower case."""

    kind: MarkupKind
    start: int
    end: int
    name: str = ""


def tokens_in(source: str, position: int, end: int, *, is_html: bool) -> Iterator[MarkupToken]:
    """Tokens that cover `source[position:end]`. A `<` that opens nothing is text."""
    while match := _OPENING.search(source, position, end):
        if match.start() > position:
            yield MarkupToken("text", position, match.start())
        token = _other(source, match, end) if match["other"] else tag_token(match)
        yield token
        position = token.end
        if is_html and token.kind == "start" and token.name in _RAW_TEXT_ELEMENTS:
            closing = re.compile(f"</{token.name}", re.IGNORECASE).search(source, position, end)
            if not closing:
                raise ParseError(token.start, f"<{token.name}> is never closed")
            yield MarkupToken("other", position, position := closing.start())
    if position < end:
        yield MarkupToken("text", position, end)


def tag_token(match: re.Match[str]) -> MarkupToken:
    """The token for a match of `TAG_PATTERN`."""
    kind: MarkupKind = "end" if match["slash"] else "empty" if match[0][-2] == "/" else "start"
    return MarkupToken(kind, match.start(), match.end(), match["name"].lower())


def _other(source: str, match: re.Match[str], end: int) -> MarkupToken:
    """A comment, a CDATA section, a processing instruction or a declaration."""
    opening = match[0]
    if closing := _CLOSINGS.get(opening):
        if (at := source.find(closing, match.end(), end)) >= 0:
            return MarkupToken(
                "cdata" if closing == "]]>" else "other", match.start(), at + len(closing)
            )
    else:
        depth = 1  # A document type may hold further declarations.
        for piece in _DECLARATION_PIECE.finditer(source, match.end(), end):
            depth += (piece[0] == "<") - (piece[0] == ">")
            if depth == 0:
                return MarkupToken("other", match.start(), piece.end())
    raise ParseError(match.start(), f"{opening} is never closed")


def _attribute_matches(source: str, tag: MarkupToken) -> Iterator[re.Match[str]]:
    return _ATTRIBUTE.finditer(source, tag.start + 1 + len(tag.name), tag.end - 1)


def attributes_of(source: str, tag: MarkupToken) -> dict[str, str]:
    """A tag's attributes, with both names and values in lower case."""
    return {
        match[1].lower(): (match[2] or match[3] or match[4] or "").lower()
        for match in _attribute_matches(source, tag)
    }


def attribute_passages(source: str, tag: MarkupToken) -> Iterator[Passage]:
    """The values that a reader sees: those that HTML calls translatable, and Android's."""
    attributes = attributes_of(source, tag)
    also = ""
    if tag.name == "meta":
        subject = attributes.get("name") or attributes.get("property", "")
        also = "content" if _PROSE_META.fullmatch(subject) else ""
    elif tag.name == "input" and attributes.get("type") in ("button", "submit", "reset"):
        also = "value"
    for match in _attribute_matches(source, tag):
        name, group = match[1].lower(), match.lastindex or 1
        is_prose = name == also or _PROSE_ATTRIBUTE.fullmatch(name)
        if is_prose and group in _VALUE_ESCAPES and not _CODE_VALUE.search(match[group]):
            yield whole(*match.span(group), _VALUE_ESCAPES[group])
