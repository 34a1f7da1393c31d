"""HTML and XML. A passage is the text of a block, with the inline elements that it holds."""

import re
from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple
from xml.parsers import expat

from mtplug.text.documents.escapes import BREAK, MARKUP, PLACEHOLDER
from mtplug.text.documents.markup import dialects
from mtplug.text.documents.markup.dialects import Dialect
from mtplug.text.documents.markup.tags import (
    MarkupToken,
    attribute_passages,
    attributes_of,
    tokens_in,
)
from mtplug.text.documents.passages import ParseError, Passage, Stretch, check_depth

# In HTML, each of these ends at the next of its name, unless one of the containers lies between.
_SELF_ENDING = frozenset(["p", "li", "dt", "dd", "tr", "td", "th", "option", "a"])
_CONTAINERS = frozenset(["ul", "ol", "dl", "table", "select", "div", "section", "blockquote"])
_RESX_ENTRY = re.compile(r"<(?:resheader|data)\s+name=[^<>]*>\s*<value>")
_CDATA_OPENING, _CDATA_CLOSING = len("<![CDATA["), len("]]>")


class _Element(NamedTuple):
    name: str
    is_inline: bool
    is_in_prose: bool  # It is, or lies in, one of the dialect's elements of prose.
    is_code: bool  # It is, or lies in, one of the dialect's kept elements.
    is_untranslatable: bool  # An attribute, here or above, says so.

    @property
    def holds_prose(self) -> bool:
        return self.is_in_prose and not (self.is_code or self.is_untranslatable)


def read_html(source: str, start: int = 0, end: int | None = None) -> Iterator[Passage]:
    """As in a browser, end tags may be missing or stray."""
    tokens = tokens_in(source, start, len(source) if end is None else end, is_html=True)
    return _Walk(source, dialects.HTML, beside_text=(), is_html=True).passages(tokens)


def read_xml(source: str) -> Iterator[Passage]:
    """The root element tells Android's strings, XLIFF and the other dialects apart."""
    if not source.strip():
        return iter(())
    _check_well_formed(source)
    tokens = list(tokens_in(source, 0, len(source), is_html=False))
    root = next((token.name for token in tokens if token.name), "")
    dialect = dialects.DIALECT_OF_ROOT.get(root.rpartition(":")[2], dialects.OTHER_XML)
    if root == "root" and _RESX_ENTRY.search(source):
        dialect = dialects.RESX
    beside_text = () if dialect is dialects.HTML else _tags_beside_text(source, tokens)
    return _Walk(source, dialect, beside_text, is_html=False).passages(tokens)


def _check_well_formed(source: str) -> None:
    """expat opens no other file, and with a default handler it expands no entity in text."""
    parser, data = expat.ParserCreate("utf-8"), source.encode(errors="replace")
    parser.DefaultHandler = lambda _: None
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        offset = len(data[: parser.ErrorByteIndex].decode(errors="ignore"))
        raise ParseError(offset, expat.errors.messages[error.code]) from None


def _tags_beside_text(source: str, tokens: Iterable[MarkupToken]) -> set[int]:
    """The offsets of the elements whose parent also has text of its own."""
    parent_of, with_text, parents = dict[int, int](), set[int](), [-1]
    for token in tokens:
        if token.kind in ("start", "empty"):
            parent_of[token.start] = parents[-1]
        if token.kind == "start":
            parents.append(token.start)
        elif token.kind == "end" and len(parents) > 1:
            parents.pop()
        elif token.kind in ("text", "cdata") and source[token.start : token.end].strip():
            with_text.add(parents[-1])
    return {start for start, parent in parent_of.items() if parent in with_text}


class _Walk:
    """One pass over the tokens, with the open elements and the passage that is being gathered."""

    def __init__(
        self, source: str, dialect: Dialect, beside_text: Container[int], *, is_html: bool
    ) -> None:
        self._source, self._dialect = source, dialect
        self._beside_text, self._is_html = beside_text, is_html
        outside = _Element(
            name="",
            is_inline=False,
            is_in_prose=not dialect.prose,
            is_code=False,
            is_untranslatable=False,
        )
        self._open = [outside]

    def passages(self, tokens: Iterable[MarkupToken]) -> Iterator[Passage]:
        stretches: list[Stretch] = []
        for token in tokens:
            if not token.name:
                stretches += self._stretches_of(token)
                continue
            element = self._close(token) if token.kind == "end" else self._enter(token)
            # The text in a textarea is the user's, but its placeholder is the page's.
            is_shown = element.holds_prose or (
                element.name == "textarea" and not element.is_untranslatable
            )
            if token.kind != "end" and is_shown and not self._dialect.prose:
                yield from attribute_passages(self._source, token)
            if element.is_inline:
                stretches.append(Stretch(token.start, token.end, _stand_in(token)))
            else:
                yield from _passage_of(stretches)
                stretches = []
        yield from _passage_of(stretches)

    def _stretches_of(self, token: MarkupToken) -> list[Stretch]:
        kind, start, end, _ = token
        if kind == "other":
            return [Stretch(start, end, MARKUP)]
        is_reference = self._dialect is dialects.ANDROID and dialects.ANDROID_REFERENCE.fullmatch(
            self._source, start, end
        )
        if is_reference or not self._open[-1].holds_prose:
            return [Stretch(start, end, PLACEHOLDER)]
        if kind == "text":
            return [Stretch(start, end, self._dialect.text)]
        first, last = start + _CDATA_OPENING, end - _CDATA_CLOSING
        inside = Stretch(first, last, self._dialect.cdata)
        return [Stretch(start, first, MARKUP), inside, Stretch(last, end, MARKUP)]

    def _enter(self, tag: MarkupToken) -> _Element:
        if self._is_html and tag.name in _SELF_ENDING:
            self._close(tag, within=_CONTAINERS)
        dialect, parent = self._dialect, self._open[-1]
        attributes = attributes_of(self._source, tag)
        names = {tag.name, tag.name.rpartition(":")[2]}
        is_root = len(self._open) == 1 and not self._is_html
        is_inherited = parent.is_untranslatable and attributes.get("translate") != "yes"
        is_data = any(attributes.get(one, "string") != "string" for one in dialect.data_attributes)
        element = _Element(
            name=tag.name,
            is_inline=bool(names & dialect.inline) or tag.start in self._beside_text,
            is_in_prose=parent.is_in_prose or bool(names & dialect.prose),
            is_code=parent.is_code or is_data or (bool(names & dialect.kept) and not is_root),
            is_untranslatable=is_inherited or dialects.is_marked_untranslatable(attributes),
        )
        if tag.kind == "start" and not (self._is_html and tag.name in dialects.VOID_ELEMENTS):
            self._open.append(element)
            check_depth(len(self._open) - 1, tag.start)
        return element

    def _close(self, tag: MarkupToken, within: Container[str] = ()) -> _Element:
        """Close the nearest open element of the tag's name, and all that were opened in it."""
        for depth in range(len(self._open) - 1, 0, -1):
            element = self._open[depth]
            if element.name == tag.name:
                del self._open[depth:]
                return element
            if element.name in within:
                break
        return self._open[-1]._replace(is_inline=tag.name in self._dialect.inline)


def _stand_in(tag: MarkupToken) -> str:
    if tag.name in dialects.BREAK_ELEMENTS:
        return BREAK
    return PLACEHOLDER if tag.name in dialects.PLACEHOLDER_ELEMENTS else MARKUP


def _passage_of(stretches: list[Stretch]) -> Iterator[Passage]:
    if not all(isinstance(stretch.reading, str) for stretch in stretches):
        yield Passage(stretches)
