"""What every format's reader gives: passages of prose, as places in the document's text."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from mtplug.text.documents.escapes import Escapes

MAX_DEPTH = 200  # Set by judgement: far above real documents, and below Python's recursion limit.
LINE_END = re.compile(r"\r\n?|\n")
_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n)|([^\r\n]+)")
# The names of JSON members and table columns whose values are often read by programs.
MACHINE_FIELD = re.compile(
    r"(?i:(?:\w+[_-])?(?:id|key|type|code|locale|lang|language|url|href|src|path|icon|slug|role"
    r"|colou?r|format|class|uuid|hash))|\$\w+"
    r"|\w*[a-z](?:Id|Key|Type|Code|Url| ID)"
)
_CODE_IN_ANY_SCRIPT = re.compile(r"_|^/|[^0-9][0-9]+$")
# Values that are data in any field.
LITERALS = frozenset(["true", "false", "null", "TRUE", "FALSE", "NULL", "NaN", "NA", "N/A", "#N/A"])


class Stretch(NamedTuple):
    """A stretch of the document.

    `reading` is the `Escapes` of a stretch of prose. For any other it is the character that
    stands for it: `MARKUP`, `BREAK` or `PLACEHOLDER`.
    """

    start: int
    end: int
    reading: Escapes | str


class Passage(NamedTuple):
    """Stretches that follow each other with no gap, and are one context, such as a paragraph.

    Another passage may lie inside a stretch that is not prose, as an attribute does in its tag.
    With `enclose`, a passage that changes is replaced whole, by what that makes of its new text.
    This serves to add quotes, and is needed where there are seams, since those may move.
    """

    stretches: list[Stretch]
    enclose: Callable[[str], str] | None = None


class ParseError(Exception):
    """The document breaks its format's rules at `offset` in its text."""

    def __init__(self, offset: int, problem: str) -> None:
        super().__init__(problem)
        self.offset = offset


def is_identifier(value: str) -> bool:
    """Whether the value of a `MACHINE_FIELD` is like `button` or `en-US`, and not like a label."""
    if " " in value:
        return False
    if not value.isascii():
        return bool(_CODE_IN_ANY_SCRIPT.search(value))
    return not (value.isalpha() and value.istitle())


def check_depth(depth: int, offset: int) -> None:
    if depth > MAX_DEPTH:
        raise ParseError(offset, f"it is nested more than {MAX_DEPTH} levels deep")


def whole(start: int, end: int, escapes: Escapes) -> Passage:
    """A passage that is all one stretch of prose."""
    return Passage([Stretch(start, end, escapes)])


def lines_in(source: str) -> Iterator[tuple[int, str]]:
    """Each line's offset, and its text without the line end."""
    for match in _LINE.finditer(source):
        yield match.start(), match[1] or match[2] or ""
