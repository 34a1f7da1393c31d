"""Telling from a word list's first rows how it is laid out: delimiter, title and header."""

import logging
import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from statistics import mode

from mtplug.text.data_files import read_table
from mtplug.text.lines import line_error, name_of
from mtplug.text.normalize import MAX_WORD_LENGTH
from mtplug.text.scripts import script_of
from mtplug.text.wordlists.cells import NO_DELIMITER, SPACES, NumberedLine, number_in, split_cells

_log = logging.getLogger(__name__)

_MAX_TITLE_ROWS = 5  # This, like the shares of rows in the tests below, was set by judgement.
_DECLARATION = re.compile(r"sep=[,;\t]")  # Excel's own, on the first line.
_QUESTION_MARKS = re.compile(r"\?[? ]+")  # What an encoding leaves of letters it lacks.
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_COUNTED_WORD = re.compile(r"\s*(?:\S+ +\d[\d.e+-]*|\d+ +\S+)\s*")

_Rows = Sequence[tuple[int, list[str]]]


@dataclass(frozen=True)
class Layout:
    """`n_skipped` lines come before the data. A row with over `max_width` cells is a mistake."""

    delimiter: str
    header: Sequence[str] = ()
    n_skipped: int = 0
    width: int = 0
    max_width: int | None = None


def find_delimiter(source: object, sample: Sequence[NumberedLine], min_width: int) -> str:
    """What separates the cells of a list that starts with `sample`."""
    lines = [(number, line) for number, line in sample if line.strip()]
    if lines and _DECLARATION.fullmatch(lines[0][1]):
        return lines[0][1][-1]
    return _likeliest_delimiter(source, lines, min_width)


def usual_width(sample: Sequence[NumberedLine], delimiter: str) -> int:
    """The number of cells on most lines. One with a quote may be only a part of its row."""
    lines = [line for _, line in sample if delimiter in line]
    whole = [line for line in lines if '"' not in line] or lines
    return mode([len(split_cells(line, delimiter)) for line in whole] or [1])


def find_layout(
    source: object,
    sample: Sequence[NumberedLine],
    delimiter: str,
    names: Sequence[str],
    min_width: int,
    flag: str,
) -> Layout:
    """The layout of a list that starts with `sample`, whose header must hold `names`, if any."""
    lines = [(number, line) for number, line in sample if line.strip()]
    n_skipped = lines.pop(0)[0] if lines and _DECLARATION.fullmatch(lines[0][1]) else 0
    rows = [(number, split_cells(line, delimiter)) for number, line in lines]
    rows = [(number, cells) for number, cells in rows if any(cells)]
    if not rows:
        return Layout(delimiter=delimiter, n_skipped=n_skipped)

    at = (
        _named_header(source, rows, names)
        if names
        else _guessed_header(source, rows, min_width, flag)
    )
    n_titles = _count_titles(rows, min_width) if at is None else at
    for number, _ in rows[:n_titles]:
        _log.info("%s: line %d is taken as a title", name_of(source), number)
        n_skipped = number
    if 2 * sum(any(map(_QUESTION_MARKS.fullmatch, cells)) for _, cells in rows) > len(rows):
        _log.warning(
            "%s has question marks for its words, as when it was saved in an encoding that lacks "
            "their letters; save it as CSV UTF-8",
            name_of(source),
        )
    widths = Counter(len(cells) for _, cells in rows[n_titles:])
    header: Sequence[str] = ()
    width, n_usual = widths.most_common(1)[0]
    is_regular = min_width > 1 and 3 * n_usual >= 2 * widths.total()
    if at is not None:
        n_skipped, header = rows[at]
        if len(header) == width - 1 and are_numbers([cells[0] for _, cells in rows[at + 1 :]]):
            header = ["", *header]  # R writes no name above its row numbers.
        width, is_regular = max(width, len(header)), True
    may_split_a_word = delimiter in (",", ";", SPACES) and is_regular
    max_width = max(width, min_width) if may_split_a_word else None
    return Layout(
        delimiter=delimiter,
        header=header,
        n_skipped=n_skipped,
        width=max(widths),
        max_width=max_width,
    )


def _likeliest_delimiter(source: object, lines: Sequence[NumberedLine], min_width: int) -> str:
    def share(delimiter: str) -> float:
        return sum(len(split_cells(line, delimiter)) > 1 for _, line in lines) / len(lines)

    if not lines:
        return "\t"
    tabs, commas, semicolons = share("\t"), share(","), share(";")
    has_tab_columns = any("\t" in line.strip() for _, line in lines)
    if has_tab_columns and tabs >= min(0.5, max(commas, semicolons)):
        return "\t"
    if max(commas, semicolons) > (0 if min_width > 1 else 0.5):
        if commas != semicolons:
            return "," if commas > semicolons else ";"
        if any("," not in _DECIMAL_COMMA.sub("", line) for _, line in lines):
            return ";"
        raise line_error(
            source,
            lines[0][0],
            "both commas and semicolons could separate the columns; "
            "save the list with tabs, or quote its cells",
        )
    if tabs:
        return "\t"
    if min_width > 1:
        is_spaced = all(len(line.split()) == min_width for _, line in lines)
    else:
        is_spaced = all(_COUNTED_WORD.fullmatch(line) for _, line in lines)
    return SPACES if is_spaced else NO_DELIMITER


def _named_header(source: object, rows: _Rows, names: Sequence[str]) -> int:
    wanted = {name.casefold() for name in names}
    for at, (_, cells) in enumerate(rows[: _MAX_TITLE_ROWS + 1]):
        if wanted <= {cell.casefold() for cell in cells}:
            return at
    number, cells = rows[_count_titles(rows, 2)]
    missing = next(name for name in names if name.casefold() not in map(str.casefold, cells))
    raise line_error(
        source,
        number,
        f"no column is named {missing!r}; the row holds {', '.join(cells)[:200]}. "
        "Columns can also be given by number, from 1",
    )


def _count_titles(rows: _Rows, min_width: int) -> int:
    """How many lone cells stand above a table that needs several."""
    if min_width > 1:
        for at, (_, cells) in enumerate(rows[: _MAX_TITLE_ROWS + 1]):
            if sum(map(bool, cells)) > 1:
                return at if all(" " in c[0] or len(c) == 1 for _, c in rows[:at]) else 0
    elif len(rows) > 1 and " " in rows[0][1][0] and not any(rows[0][1][1:]):
        is_set_apart = rows[1][0] > rows[0][0] + 1 or len(rows[0][1]) < len(rows[1][1])
        return int(is_set_apart and not any(" " in cells[0] for _, cells in rows[1:]))
    return 0


def _guessed_header(source: object, rows: _Rows, min_width: int, flag: str) -> int | None:
    for at, (number, cells) in enumerate(rows[: _MAX_TITLE_ROWS + 1]):
        if _is_header(source, rows[at:], at == 0, flag):
            _log.info("%s: line %d is taken as a header", name_of(source), number)
            return at
        # Only a title may stand above a header: a lone cell, or a first row of running text.
        if sum(map(bool, cells)) >= min_width and (at > 0 or " " not in cells[0]):
            break
    return None


def _is_header(source: object, rows: _Rows, is_first: bool, flag: str) -> bool:
    """Whether the first of `rows` is a header.

    It is one if all its cells are usual column names. It is also one if some are, and a cell is in
    another script than the column below it.
    """
    (number, cells), below = rows[0], [cells for _, cells in rows[1:]]
    filled = [cell.casefold() for cell in cells if cell]
    is_wide = len(cells) > 2 and len(filled) > 1 and len(below) > 1
    if (
        (is_wide or not cells[0])
        and not are_numbers(cells[:1])
        and are_numbers([row[0] for row in below])
    ):
        return True  # It stands above row numbers.
    if len(set(filled)) < len(filled):
        return False
    labels = [set(re.findall(r"[^\W\d_]+", cell)) & _column_names() for cell in filled]
    are_unlike = [
        _stands_out(cell, [row[index] for row in below if index < len(row) and row[index]])
        for index, cell in enumerate(cells)
    ]
    stands_out = any(are_unlike)
    if len(filled) == 1:
        is_one_column = all(not any(row[1:]) for row in below)
        return is_one_column and stands_out and filled[0] in _column_names()
    if stands_out and any(labels) and all(cell.isascii() for cell in filled[:2]):
        return True
    if not all(labels):
        if any(are_unlike[:2]) and is_first and len(below) >= 3:
            _log.warning(
                "%s: line %d is taken as data; if it is a header, name its columns with %s",
                *(name_of(source), number, flag),
            )
        return False
    if len(filled) > 2 or all(len(cell) > 2 for cell in filled):
        return True
    raise line_error(
        source,
        number,
        f"{filled[0]!r} and {filled[1]!r} may be a header or a pair. If a header, give "
        f"{flag} {filled[0]},{filled[1]}; if a pair, put the header 'source', 'target' above it",
    )


def are_numbers(column: Sequence[str]) -> bool:
    """Whether a column holds numbers, but for the odd gap or total."""
    n_numbers = sum(math.isfinite(number_in(cell[:MAX_WORD_LENGTH])) for cell in column)
    return n_numbers > 0 and 5 * n_numbers >= 4 * len(column)


def is_column_name(cell: str) -> bool:
    """Whether a header might hold this word."""
    return cell.casefold() in _column_names()


def _stands_out(cell: str, column: list[str]) -> bool:
    """Whether a cell is in a script that next to nothing under it is in."""
    script = script_of(cell[:MAX_WORD_LENGTH])
    n_alike = sum(script_of(other[:MAX_WORD_LENGTH]) == script for other in column)
    return script is not None and 10 * n_alike < len(column)


@cache
def _column_names() -> frozenset[str]:
    return frozenset(name for (row,) in read_table("column_names.txt") for name in row.split())
