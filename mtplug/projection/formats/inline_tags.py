"""A line with inline tags of HTML, XML or XLIFF, as plain text and a tree of elements."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from mtplug._errors import InputError
from mtplug.text.documents.markup.tags import MarkupToken, attributes_of, tokens_in
from mtplug.text.documents.passages import ParseError

# What these hold is not text: in XLIFF and TMX it is the code of the original format.
_OPAQUE = ("ph", "bpt", "ept", "it", "ut", "script", "style")
# XLIFF's and TMX's pairs of tags that are no XML elements, and the attributes that match them up.
_OPENER_OF = {"ex": "bx", "ec": "sc", "em": "sm", "ept": "bpt"}
_PAIR_ATTRIBUTES = ("rid", "startref", "i", "id")
_VOID = ("br", "hr", "img", "input", "wbr")  # HTML does not close these.
_NUMBERED = re.compile(r"(</?[0-9]{1,3} ?/?>)")  # The tags of react-i18next and Lingui.
_MAX_DEPTH = 100


@dataclass(eq=False)
class InlineElement:
    """A pair of tags around `text[start:end]`, or a lone tag, which has no `closing`."""

    opening: str
    start: int
    end: int
    closing: str = ""
    children: list["InlineElement"] = field(default_factory=list)
    is_stray: bool = False  # Whether it is half of a pair that crosses another, or the line's end.

    def descendants(self) -> Iterator["InlineElement"]:
        """In the order of their opening tags."""
        for child in self.children:
            yield child
            yield from child.descendants()


class TaggedLine(NamedTuple):
    text: str  # Without the tags.
    root: InlineElement  # It has no tags, and spans the whole text.


class _InlineTag(NamedTuple):
    text: str
    opens: str | None = None  # The key that it shares with its partner.
    closes: str | None = None


def parse_tagged(line: str) -> TaggedLine:
    """Read one line. An `InputError` lacks the line's number, which the caller adds."""
    text = ""
    root = InlineElement(opening="", start=0, end=0)
    keys, path = [""], [root]  # The elements that are open.
    for piece in _pieces(line):
        if isinstance(piece, str):
            text += piece
        elif piece.closes in keys:
            while keys.pop() != piece.closes:
                _leave_unclosed(path)
            closed = path.pop()
            closed.end, closed.closing, closed.is_stray = len(text), piece.text, False
        else:
            is_half = bool(piece.opens or piece.closes)
            element = InlineElement(piece.text, start=len(text), end=len(text), is_stray=is_half)
            path[-1].children.append(element)
            if piece.opens:
                keys.append(piece.opens)
                path.append(element)
            if len(path) > _MAX_DEPTH:
                raise InputError(f"its tags are nested more than {_MAX_DEPTH} deep")
    while len(path) > 1:
        _leave_unclosed(path)
    root.end = len(text)
    return TaggedLine(text=text, root=root)


def _leave_unclosed(path: list[InlineElement]) -> None:
    """The innermost open element turns out to be a lone tag, so what followed it is not inside."""
    element = path.pop()
    path[-1].children += element.children
    element.children = []


def _pieces(line: str) -> Iterator[str | _InlineTag]:
    try:
        tokens = list(tokens_in(line, 0, len(line), is_html=False))
    except ParseError:
        raise InputError(
            "a comment or declaration is never closed; write a plain < as &lt;"
        ) from None
    position = 0
    for index, token in enumerate(tokens):
        if token.start < position:
            continue
        position = token.end
        if token.kind == "start" and token.name in _OPAQUE:
            ends = (one for one in tokens[index:] if (one.kind, one.name) == ("end", token.name))
            position = next(ends, token).end
        written = line[token.start : position]
        if token.kind == "text":
            yield from _text_pieces(written)
        else:
            yield _tag(written, token, line)


def _text_pieces(text: str) -> Iterator[str | _InlineTag]:
    """What XML takes for text may hold numbered tags."""
    for at, piece in enumerate(_NUMBERED.split(text)):
        if at % 2 == 0:
            yield piece
        elif piece.startswith("</"):
            yield _InlineTag(piece, closes=piece.strip("</ >"))
        else:
            yield _InlineTag(piece, opens=None if piece.endswith("/>") else piece.strip("< >"))


def _tag(written: str, token: MarkupToken, line: str) -> _InlineTag:
    name, is_whole = token.name, token.kind == "empty" or len(written) > token.end - token.start
    if is_whole and (name in _OPENER_OF or name in _OPENER_OF.values()):
        attributes = attributes_of(line, token)
        identity = next((attributes[key] for key in _PAIR_ATTRIBUTES if key in attributes), "")
        key = f"{_OPENER_OF.get(name, name)} {identity}"
        return (
            _InlineTag(written, closes=key)
            if name in _OPENER_OF
            else _InlineTag(written, opens=key)
        )
    if token.kind == "end":
        return _InlineTag(written, closes=name)
    is_void = name in _VOID and f"</{name}>" not in line.lower()
    is_opening = token.kind == "start" and not is_whole and not is_void
    return _InlineTag(written, opens=name if is_opening else None)
