"""CSV and TSV. Each cell is a passage."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from mtplug.text.documents.escapes import NO_ESCAPES, Escapes
from mtplug.text.documents.passages import (
    LITERALS,
    MACHINE_FIELD,
    ParseError,
    Passage,
    Stretch,
    is_identifier,
    whole,
)

_DELIMITERS = ",;\t|"
_N_SAMPLE_ROWS = 100  # Set by judgement.
_STATED_DELIMITER = re.compile(r"sep=([^\w\s\"]|\t)(?:\r\n?|\n)")  # Excel's first line.
_COLUMN_NAME = re.compile(r"[a-z_][a-z0-9_.-]*")
_ASCII_WORDS = re.compile(r"[A-Za-z][ -~]*")
_FORMULA = re.compile(r"=(?:[A-Z.]+\(|\$?[A-Z]{1,3}\$?[0-9])")
_QUOTED = Escapes(pattern=re.compile('""'), decode=lambda _: '"', specials={'"': '""'})


class _Cell(NamedTuple):
    start: int
    end: int
    is_quoted: bool


def read_csv(source: str) -> Iterator[Passage]:
    if stated := _STATED_DELIMITER.match(source):
        return _passages(source, stated[1], stated.end())
    return _passages(source, max(_DELIMITERS, key=partial(_fit, source)), 0)


def read_tsv(source: str) -> Iterator[Passage]:
    return _passages(source, "\t", 0)


def _fit(source: str, delimiter: str) -> tuple[float, float, int]:
    """How like a table a delimiter makes the first rows.

    Rows should be equally wide. A mark that a space follows is more likely punctuation, and so,
    where all else is equal, is a comma.
    """
    rows: list[list[_Cell]] = []
    with suppress(ParseError):
        for row in islice(_rows(source, delimiter, 0), _N_SAMPLE_ROWS):
            if len(row) > 1 or row[0].end > row[0].start:
                rows.append(row)
    widths = Counter(map(len, rows))
    width = max(widths, key=lambda width: (widths[width], width), default=1)
    if width == 1:
        return 0, 0, 0
    later = [cell for row in rows for cell in row[1:]]
    n_spaced = sum(source.startswith(" ", cell.start) for cell in later)
    if delimiter != "," and n_spaced == len(later) and widths[1]:
        return 0, 0, 0  # One column of prose.
    return widths[width], -n_spaced / len(later), delimiter != ","


def _rows(source: str, delimiter: str, position: int) -> Iterator[list[_Cell]]:
    """Most TSV has no quoting, so there a quote that does not enclose a whole cell is text."""
    mark = re.escape(delimiter)
    inside = r'[^"\t]*' if delimiter == "\t" else r'[^"]*'
    pattern = re.compile(
        rf'(?:"(?P<quoted>{inside}(?:""{inside})*)" *|(?P<bare>[^{mark}\r\n]*))'
        rf"(?:(?P<more>{mark})|\r\n?|\n|\Z)"
    )
    row: list[_Cell] = []
    while (row or position < len(source)) and (match := pattern.match(source, position)):
        is_quoted = match["bare"] is None
        if not is_quoted and delimiter != "\t" and match["bare"].startswith('"'):
            raise ParseError(
                position, "a quoted cell is not closed, or has a quote inside that is not doubled"
            )
        row.append(_Cell(*match.span("quoted" if is_quoted else "bare"), is_quoted=is_quoted))
        position = match.end()
        if not match["more"]:
            yield row
            row = []


def _passages(source: str, delimiter: str, start: int) -> Iterator[Passage]:
    rows = _rows(source, delimiter, start)
    first, sample = next(rows, []), list(islice(rows, _N_SAMPLE_ROWS))
    names = [source[cell.start : cell.end].strip() for cell in first]
    for_programs = {column for column, name in enumerate(names) if MACHINE_FIELD.fullmatch(name)}
    is_header = (
        bool(for_programs)
        or all(map(_COLUMN_NAME.fullmatch, names))
        or _differs_from_rest(source, names, sample)
    )
    for row in chain([first], sample, rows):
        for column, cell in enumerate(row):
            text = source[cell.start : cell.end]
            is_name = row is first and is_header and text.isascii()
            is_code = text in LITERALS or (column in for_programs and is_identifier(text))
            if not text or is_name or is_code or _FORMULA.match(text):
                continue
            if cell.is_quoted:
                yield whole(cell.start, cell.end, _QUOTED)
            else:
                enclose = partial(_quoted_if_needed, delimiter, text)
                yield Passage([Stretch(cell.start, cell.end, NO_ESCAPES)], enclose)


def _differs_from_rest(source: str, names: list[str], rows: list[list[_Cell]]) -> bool:
    """Whether the first row is all ASCII words, while some column has none of those below it."""
    if len(names) < 2 or not all(map(_ASCII_WORDS.fullmatch, names)):
        return False
    full = [[source[c.start : c.end] for c in row] for row in rows if len(row) == len(names)]
    columns = (set(column) - LITERALS - {""} for column in zip(*full, strict=True))
    return any(texts and not any(map(_ASCII_WORDS.fullmatch, texts)) for texts in columns)


def _quoted_if_needed(delimiter: str, old: str, new: str) -> str:
    """Quote a bare cell that gained a delimiter or a quote. In TSV only an opening quote counts."""
    if delimiter == "\t":
        gained_quote = new.startswith('"') and not old.startswith('"')
    else:
        gained_quote = new.startswith('"') or new.count('"') > old.count('"')
    return '"' + new.replace('"', '""') + '"' if gained_quote or delimiter in new else new
