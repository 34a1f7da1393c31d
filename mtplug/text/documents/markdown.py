"""Markdown. markdown-it-py finds the blocks; the inline syntax is found here, with its offsets."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Container, Iterator
from itertools import pairwise
from typing import Any

from mtplug.text.documents.escapes import (
    BREAK,
    MARKUP,
    PLACEHOLDER,
    REFERENCE,
    Escapes,
    decode_reference,
)
from mtplug.text.documents.markup import dialects
from mtplug.text.documents.markup.elements import read_html
from mtplug.text.documents.markup.tags import TAG_PATTERN, attribute_passages, tag_token
from mtplug.text.documents.passages import (
    LINE_END,
    MAX_DEPTH,
    ParseError,
    Passage,
    Stretch,
    check_depth,
    whole,
)

_FRONT_MATTER = re.compile(
    r"(---|\+\+\+)[ \t]*\r?\n(?=(?:#.*\n|\r?\n)*\S[^\n:=]*[:=])(?:.*\n)*?(?:\1|\.\.\.)[ \t]*\r?$",
    re.MULTILINE,
)
_BLOCK_MARKER = re.compile(r"^([0-9]{1,9}(?=[.)](?: |$))|(?=[-+=]+(?: |$)))")
_MDX_STATEMENT = re.compile(
    r"""import (?:(?:[^\n]{1,500}|\{[^{}]{1,500}\}) from )?['"]"""
    r"|export (?:const|default|function) "
)
_FOOTNOTE = re.compile(r"\[\^[^\s\[\]]{1,99}\]:")
_CELL = re.compile(r"(?:\\.|[^\\|\r\n])+")
_ROW_PREFIX = re.compile(r"[ \t>]*(?:(?:[-+*]|[0-9]{1,9}[.)])[ \t]+)*")
_TICKS = re.compile(r"`+")
_TITLE = r""""(?:\\.|[^"\\]){0,999}"|'(?:\\.|[^'\\]){0,999}'|\([^()]{0,999}\)"""
_DESTINATION = r"<[^<>\n]{0,2000}>|(?:\\.|[^\s()\\]|\([^\s()]{0,200}\))*"
_INLINE = re.compile(
    r"(?P<escape>\\[!-/:-@\[-`{-~])|(?P<ticks>`+)"
    r"|(?P<placeholder><[A-Za-z][\w+.-]{1,31}[:@][^\s<>]*>"  # An autolink.
    r"|\$\$[^$]{1,2000}\$\$|(?<![\w$])\$(?![\s0-9])[^$\n]{1,200}(?<!\s)\$(?![0-9])"  # Mathematics.
    r"|\{\{[^{}]{1,500}\}\}|\[\[[^\[\]\n]{1,200}\]\]"  # A template's variable, and a wiki link.
    r"|\b(?:https?://|www\.)[^\s<>\[\]()`]*[^\s<>\[\]()`.,;:!?'\"*_~|।॥۔،؟”’»])"
    rf"|{TAG_PATTERN}"
    rf"|(?P<target>\]\(\s{{0,99}}(?:{_DESTINATION})(?:\s{{1,99}}(?P<title>{_TITLE}))?\s{{0,99}}\))"
    r"|(?P<markup><!--(?:(?!<!--).)*?-->|\{[%#:.][^{}]{1,500}\}"
    r"|\[\^[^\s\[\]]{1,99}\]:?|\[![A-Za-z]{1,20}\]|\[[ xX]\](?= )"  # Footnotes, alerts and tasks.
    r"|(?<![^\s>])(?::::+|!!!|\?\?\?\+?(?= [a-z])) ?[a-z]*"  # Admonitions.
    r"|\\(?=[\r\n])"  # A hard line break.
    r"|\*+|~~+|(?<![A-Za-z0-9_])_+|(?<!_)_+(?![A-Za-z0-9_]))"
    r"|(?P<bracket>!?\[(?:(?=(?P<label>[^\[\]]{0,999})\]))?|\](?:\[(?P<reference>[^\[\]]{0,999})\])?)",
    re.DOTALL,
)


def _escapes(specials: str) -> Escapes:
    return Escapes(
        pattern=re.compile(rf"\\[!-/:-@\[-`{{-~]|{REFERENCE}"),
        decode=lambda escape: escape[1] if escape[0] == "\\" else decode_reference(escape),
        specials={character: "\\" + character for character in specials},
        guard_start=lambda text: _BLOCK_MARKER.sub(r"\1\\", text),
    )


_TEXT, _TITLE_TEXT = _escapes("\\`*_[]<>|&~#$"), _escapes("\\\"'()&|")


def read_markdown(source: str) -> Iterator[Passage]:
    """CommonMark with tables. Front matter, code and reference definitions are not prose."""
    from markdown_it import MarkdownIt

    front_matter = _FRONT_MATTER.match(source if "\n" in source else source.replace("\r", "\n"))
    body = front_matter.end() if front_matter else 0
    starts = [body, *(end.end() for end in LINE_END.finditer(source, body)), len(source)]
    options = {"maxNesting": MAX_DEPTH + 5, "inline_definitions": True}
    parser = MarkdownIt("commonmark", options).enable("table")
    found: dict[str, Any] = {}
    tokens = parser.disable(["inline", "text_join"]).parse(source[body:], found)
    inline = _InlineReader(source.replace("\0", "\ufffd"), found.get("references", {}))
    for before, token in zip([None, *tokens], tokens, strict=False):
        if token.map is None:
            continue
        start, end = (starts[line] for line in token.map)
        check_depth(token.level, start)
        if token.type == "html_block":
            yield from _html_passages(source, start, end)
        elif token.type == "tr_open":
            prefix = _ROW_PREFIX.match(source, start, end)
            for cell in _CELL.finditer(source, prefix.end() if prefix else start, end):
                yield from inline.passages([cell.span()])
        elif token.type == "inline" and before and before.tag not in ("th", "td"):
            if not _MDX_STATEMENT.match(token.content):
                yield from inline.passages(inline.places_of(token.content, start, end))
        elif token.type == "definition" and _FOOTNOTE.match(source, start):
            # CommonMark has no footnotes, and takes one of a single word for a link's address.
            yield from inline.passages(inline.places_of(source[start:end], start, end))


def _html_passages(source: str, start: int, end: int) -> list[Passage]:
    """A blank line ends a block of HTML, even inside a comment or a script. That is no error."""
    try:
        return list(read_html(source, start, end))
    except ParseError as error:
        return list(read_html(source, start, error.offset))


class _InlineReader:
    """Cuts the text of a paragraph, a heading or a cell into stretches."""

    def __init__(self, source: str, labels: Container[str]) -> None:
        self._source, self._labels = source, labels

    def places_of(self, content: str, position: int, end: int) -> list[tuple[int, int]]:
        """Where a block's lines lie. The parser gives them without markers and indents."""
        places = []
        for line in filter(None, map(str.strip, content.split("\n"))):
            if (start := self._source.find(line, position, end)) >= 0:
                places.append((start, position := start + len(line)))
        return places

    def passages(self, lines: list[tuple[int, int]]) -> Iterator[Passage]:
        """The block, and the titles and attributes in it."""
        if not lines:
            return
        position, end = lines[0][0], lines[-1][1]
        breaks = [Stretch(one[1], other[0], BREAK) for one, other in pairwise(lines)]
        nested: list[Passage] = []
        stretches = []
        for stretch in sorted(
            [*self._syntax(position, end, nested), *breaks], key=lambda p: p.start
        ):
            if stretch.end > position:  # A line may end inside a code span or a tag.
                start = max(stretch.start, position)
                stretches += [Stretch(position, start, _TEXT), stretch._replace(start=start)]
                position = stretch.end
        yield Passage([*stretches, Stretch(position, end, _TEXT)])
        yield from nested

    def _syntax(self, position: int, end: int, nested: list[Passage]) -> Iterator[Stretch]:
        """All that is not prose. Passages that lie inside it are added to `nested`."""
        source, tick_ends = self._source, defaultdict[int, list[int]](list)
        for ticks in _TICKS.finditer(source, position, end):
            tick_ends[len(ticks[0])].append(ticks.end())
        code_start = None  # Of an open element such as <code>.
        has_bracket = False  # Whether a link may have begun.
        while match := _INLINE.search(source, position, end):
            start, position, reading = match.start(), match.end(), MARKUP
            if match["escape"]:
                continue
            has_bracket = has_bracket or match[0] in ("[", "![")
            if match["target"] and not has_bracket:
                position = start + 1
            elif match["ticks"]:
                ends = tick_ends[len(match[0])]
                if (closing := bisect_right(ends, position)) < len(ends):
                    position, reading = ends[closing], PLACEHOLDER
            elif match["placeholder"]:
                reading = PLACEHOLDER
            elif match["name"]:
                tag = tag_token(match)
                reading = BREAK if tag.name in dialects.BREAK_ELEMENTS else MARKUP
                if tag.name in dialects.CODE_ELEMENTS and tag.kind == "start":
                    code_start = start if code_start is None else code_start
                elif tag.name in dialects.CODE_ELEMENTS and code_start is not None:
                    yield Stretch(code_start, position, PLACEHOLDER)
                    code_start = None
                nested += attribute_passages(source, tag)
            elif match["title"]:
                nested.append(whole(match.start("title") + 1, match.end("title") - 1, _TITLE_TEXT))
            elif match["reference"] and not self._is_defined(match["reference"]):
                position = start + 1
            elif match["label"] and self._is_own_label(match):
                position, reading = match.end("label") + 1, PLACEHOLDER
            yield Stretch(start, position, reading)

    def _is_defined(self, label: str) -> bool:
        return " ".join(label.split()).lower().upper() in self._labels

    def _is_own_label(self, match: re.Match[str]) -> bool:
        """Whether a link's text is also the name of its definition, and so must not change."""
        after = self._source[match.end("label") + 1 : match.end("label") + 3]
        return (after == "[]" or after[:1] not in ("(", "[")) and self._is_defined(match["label"])
