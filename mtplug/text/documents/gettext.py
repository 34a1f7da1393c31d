"""gettext's PO files. Each msgstr is prose, but for the header's and those of obsolete entries."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from mtplug.text.documents.escapes import Escapes, decode_backslash
from mtplug.text.documents.passages import ParseError, Passage, Stretch, lines_in

_LINE = re.compile(
    r"\s*(?:(?P<keyword>msgctxt|msgid_plural|msgid|msgstr|domain)(?:\[[0-9]+\])?\s*)?"
    r'"(?P<string>[^"\\]*(?:\\.[^"\\]*)*)"\s*'
)
_MAY_FOLLOW = {
    "msgctxt": ("msgid",),
    "msgid": ("msgstr", "msgid_plural"),
    "msgid_plural": ("msgstr",),
    "msgstr": ("msgid", "msgctxt", "msgstr", "domain"),
    "domain": ("msgid", "msgctxt", "domain"),
}
_STRING = Escapes(
    # The last alternative is the seam between two lines of one string.
    pattern=re.compile(r'\\(?:[0-7]{1,3}|x[0-9A-Fa-f]{1,2}|.)|"\s*"'),
    decode=lambda escape: "" if escape[0] == '"' else decode_backslash(escape),
    specials={'"': '\\"', "\\": "\\\\"},
)


class _Field(NamedTuple):
    """A keyword, and the place of its string from the first opening quote to the last closing."""

    keyword: str
    start: int
    end: int
    is_empty: bool


def read_po(source: str) -> Iterator[Passage]:
    before, start, is_header = "domain", 0, False
    for field in _fields(source):
        if field.keyword not in _MAY_FOLLOW[before]:
            raise ParseError(field.start, f"expected {_MAY_FOLLOW[before][0]}, not {field.keyword}")
        if field.keyword == "msgid":
            is_header = field.is_empty and before != "msgctxt"
        elif field.keyword == "msgstr" and not is_header:
            yield Passage([Stretch(field.start, field.end, _STRING)], enclose=str)
        before, start = field.keyword, field.start
    if before not in ("msgstr", "domain"):
        raise ParseError(start, "the last entry has no msgstr")


def _fields(source: str) -> Iterator[_Field]:
    field = None
    for offset, line in lines_in(source):
        if not line.strip():
            continue
        is_comment, match = line.lstrip().startswith("#"), _LINE.fullmatch(line)
        if field and (is_comment or (match and match["keyword"])):
            yield field
            field = None
        if is_comment:
            continue
        if not match or not (field or match["keyword"]):
            raise ParseError(offset, "expected a comment, or a keyword and a string in quotes")
        start, end = (offset + at for at in match.span("string"))
        if field:
            field = field._replace(end=end, is_empty=field.is_empty and start == end)
        else:
            field = _Field(keyword=match["keyword"], start=start, end=end, is_empty=start == end)
    if field:
        yield field
