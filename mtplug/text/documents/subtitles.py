"""SubRip, WebVTT and Advanced SubStation Alpha. The text of each cue is one passage."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from mtplug.text.documents.escapes import (
    BREAK,
    MARKUP,
    NO_ESCAPES,
    REFERENCE,
    XML_TEXT,
    Escapes,
    decode_reference,
)
from mtplug.text.documents.passages import ParseError, Passage, Stretch, lines_in, whole

_TIME = r"(?:[0-9]+:){1,2}[0-9]{1,2}(?:[.,:][0-9]+)?"
_TIMING = re.compile(rf"\s*-?{_TIME}\s*-->\s*-?{_TIME}")
_EXPECTED_TIMING = "expected a cue's times, such as 00:00:01{0}000 --> 00:00:03{0}000"
_VTT_TEXT = replace(
    XML_TEXT,
    pattern=re.compile(rf"<[^<>]*>|{REFERENCE}"),
    decode=lambda escape: MARKUP if escape[0] == "<" else decode_reference(escape),
    by_number=None,  # Few players know numeric references.
)
_VTT_OTHER_BLOCK = re.compile(r"(?:NOTE|STYLE|REGION|WEBVTT)\b")
# A line of spaces does not end a cue. Automatic captions start most cues with one.
_VTT_SPACE_LINE = re.compile(r"[ \t](?:\r\n?|\n)\Z")
_ASS_TEXT = Escapes(
    pattern=re.compile(r"\\[Nnh]"),
    decode=lambda _: BREAK,
    # The format has no escapes for these, so their full-width forms must do.
    specials={"{": "｛", "}": "｝", "\\": "＼"},
)
_ASS_OVERRIDE = re.compile(r"\{[^{}]*\}")
_ASS_DRAWING_MODE = re.compile(r"\\p([0-9]+)")
_N_ASS_FIELDS = 10


def read_srt(source: str) -> Iterator[Passage]:
    """A cue's text runs up to the next cue's number, since real files have blank lines in it."""
    start = None  # Of the open cue's text.
    number_at, follows_blank = None, True  # Where the last line starts, if it was a number.
    opens_cue = False
    for offset, line in lines_in(source):
        is_number = line.strip(" \t\ufeff").isdecimal()
        if _TIMING.match(line):
            if start is not None:
                yield whole(start, offset if number_at is None else number_at, NO_ESCAPES)
            start = offset + len(line)
        elif (opens_cue and ("->" in line or re.match(_TIME, line))) or (
            start is None and line.strip() and not is_number
        ):
            raise ParseError(offset, _EXPECTED_TIMING.format(","))
        number_at = offset if is_number else None
        opens_cue, follows_blank = is_number and follows_blank, not line.strip()
    if start is not None:
        yield whole(start, len(source), NO_ESCAPES)


def read_vtt(source: str) -> Iterator[Passage]:
    if source.strip() and not source.lstrip().startswith("WEBVTT"):
        raise ParseError(0, "it does not start with WEBVTT")
    for is_filled, group in groupby(lines_in(source), key=lambda line: bool(line[1].strip())):
        block = list(group)
        if not is_filled:
            continue
        start, end = None, 0
        for offset, line in block:
            if _TIMING.match(line):
                if start is not None:
                    yield whole(start, end, _VTT_TEXT)
                start = offset + len(line)
            end = offset + len(line)
        if start is not None:
            yield whole(start, end, _VTT_TEXT)
        elif _VTT_SPACE_LINE.search(source, max(block[0][0] - 9, 0), block[0][0]):
            if not _VTT_OTHER_BLOCK.match(block[0][1]):
                yield whole(block[0][0], end, _VTT_TEXT)
        elif not _VTT_OTHER_BLOCK.match(block[0][1].lstrip()):
            offset = next((at for at, line in block if "->" in line), block[0][0])
            raise ParseError(offset, _EXPECTED_TIMING.format("."))


def read_ass(source: str) -> Iterator[Passage]:
    """Only Dialogue lines are shown, and their text is the last field."""
    n_fields, section, is_known = _N_ASS_FIELDS, "", not source.strip()
    for offset, line in lines_in(source):
        kind = line.partition(":")[0].strip().lower()
        if kind.startswith("[") and kind.endswith("]"):
            section, is_known = kind, True
        elif kind == "format" and section in ("", "[events]"):
            n_fields = line.count(",") + 1
        elif kind == "dialogue":
            fields, is_known = line.partition(":")[2].split(",", n_fields - 1), True
            if len(fields) < n_fields:
                raise ParseError(offset, f"expected {n_fields} fields, but found {len(fields)}")
            end = offset + len(line)
            yield Passage(list(_ass_stretches(source, end - len(fields[-1]), end)))
    if not is_known:
        raise ParseError(0, "it has no [Events] section and no Dialogue line")


def _ass_stretches(source: str, start: int, end: int) -> Iterator[Stretch]:
    r"""Override blocks are markup, and so is the drawing between {\p1} and {\p0}."""
    reading: Escapes | str = _ASS_TEXT
    for block in _ASS_OVERRIDE.finditer(source, start, end):
        yield Stretch(start, block.start(), reading)
        yield Stretch(block.start(), block.end(), MARKUP)
        for scale in _ASS_DRAWING_MODE.findall(block[0]):
            reading = MARKUP if scale.strip("0") else _ASS_TEXT
        start = block.end()
    yield Stretch(start, end, reading)
