"""Telling from a word list's first rows how it is laid out: delimiter, title and header."""

import logging
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from mtplug.text.lines import line_error, name_of
from mtplug.text.normalize import MAX_WORD_LENGTH
from mtplug.text.scripts import script_of
from mtplug.text.tables import read_table

_log = logging.getLogger(__name__)

SPACES = " "  # As a delimiter: any run of white space.
NO_DELIMITER = "\n"
_MAX_TITLE_ROWS = 5
_QUOTED = r'"((?:[^"]|"")*)"'
_QUOTED_CELL = re.compile(_QUOTED)
_CELLS = {mark: re.compile(rf"\s*(?:{_QUOTED}\s*|([^{mark}]*))({mark}|\Z)") for mark in ",;"}
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_COUNTED_WORD = re.compile(r"\s*(?:\S+ +\d[\d.e+-]*|\d+ +\S+)\s*")

NumberedLine = tuple[int, str]


@dataclass(frozen=True)
class Layout:
    """`n_skipped` lines come before the data. A row with over `max_width` cells is a mistake."""

    delimiter: str
    header: Sequence[str] = ()
    n_skipped: int = 0
    width: int = 0
    max_width: int | None = None


def split_cells(line: str, delimiter: str) -> list[str]:
    """A line's cells, without the quotes or spaces around them. Other quotes are letters."""
    if delimiter == SPACES:
        return line.split()
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    if delimiter not in _CELLS:
        return [_unquote(cell.strip()) for cell in line.split(delimiter)]
    cells = []
    for match in _CELLS[delimiter].finditer(line):
        quoted, bare, end = match.groups()
        cells.append((bare if quoted is None else quoted.replace('""', '"')).strip())
        if not end:
            break
    return cells


def has_open_quote(line: str, delimiter: str) -> bool:
    """Whether a comma- or semicolon-separated cell opens a quote and never closes it."""
    if delimiter not in _CELLS or '"' not in line:
        return False
    bare_cells = (match[2] or "" for match in _CELLS[delimiter].finditer(line))
    return any(cell.startswith('"') and cell.count('"') % 2 for cell in bare_cells)


def _unquote(cell: str) -> str:
    match = _QUOTED_CELL.fullmatch(cell)
    return match[1].replace('""', '"').strip() if match else cell


def find_layout(
    source: object, sample: Sequence[NumberedLine], names: Sequence[str], min_width: int
) -> Layout:
    """The layout of a list that starts with `sample`, whose header must hold `names`, if any."""
    lines = [(number, line) for number, line in sample if line.strip()]
    n_skipped = 0
    if lines and re.fullmatch(r"sep=[,;\t]", lines[0][1]):  # Excel's own declaration.
        n_skipped, declaration = lines.pop(0)
        delimiter = declaration[-1]
    else:
        delimiter = _find_delimiter(source, lines, min_width)
    rows = [(number, split_cells(line, delimiter)) for number, line in lines]
    rows = [(number, cells) for number, cells in rows if any(cells)]
    if not rows:
        return Layout(delimiter, n_skipped=n_skipped)

    at = _named_header(source, rows, names) if names else _guessed_header(source, rows, min_width)
    n_titles = _count_titles(rows, min_width) if at is None else at
    for number, _ in rows[:n_titles]:
        _log.info("%s: line %d is taken as a title", name_of(source), number)
        n_skipped = number
    widths = Counter(len(cells) for _, cells in rows[n_titles:])
    header: Sequence[str] = ()
    usual_width, n_usual = widths.most_common(1)[0]
    is_regular = min_width > 1 and 3 * n_usual >= 2 * widths.total()
    if at is not None:
        n_skipped, header = rows[at]
        usual_width, is_regular = max(usual_width, len(header)), True
    may_split_a_word = delimiter in (",", ";", SPACES) and is_regular
    max_width = max(usual_width, min_width) if may_split_a_word else None
    return Layout(delimiter, header, n_skipped, max(widths), max_width)


def _find_delimiter(source: object, lines: Sequence[NumberedLine], min_width: int) -> str:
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


_Rows = Sequence[tuple[int, list[str]]]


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


def _guessed_header(source: object, rows: _Rows, min_width: int) -> int | None:
    for at, (number, cells) in enumerate(rows[: _MAX_TITLE_ROWS + 1]):
        if _is_header(source, rows[at:], at == 0):
            _log.info("%s: line %d is taken as a header", name_of(source), number)
            return at
        # Only a title may stand above a header: a lone cell, or a first row of running text.
        if sum(map(bool, cells)) >= min_width and (at > 0 or " " not in cells[0]):
            break
    return None


def _is_header(source: object, rows: _Rows, is_first: bool) -> bool:
    """A header has the words of one, or some of them and a column that is unlike it."""
    (number, cells), below = rows[0], [cells for _, cells in rows[1:]]
    filled = [cell.casefold() for cell in cells if cell]
    if len(set(filled)) < len(filled):
        return False
    labels = [set(re.findall(r"[^\W\d_]+", cell)) & _column_names() for cell in filled]
    stands_out = any(
        _stands_out(cell, [row[index] for row in below if index < len(row) and row[index]])
        for index, cell in enumerate(cells)
    )
    if len(filled) == 1:
        is_one_column = all(not any(row[1:]) for row in below)
        return is_one_column and stands_out and filled[0] in _column_names()
    if stands_out and any(labels) and all(cell.isascii() for cell in filled[:2]):
        return True
    if not all(labels):
        if stands_out and is_first and len(below) >= 3:
            _log.warning(
                "%s: line %d is taken as data; if it is a header, name its columns with --columns",
                name_of(source),
                number,
            )
        return False
    if len(filled) > 2 or all(len(cell) > 2 for cell in filled):
        return True
    raise line_error(
        source,
        number,
        f"{filled[0]!r} and {filled[1]!r} may be a header or a pair. If a header, give "
        f"--columns {filled[0]},{filled[1]}; if a pair, put the header 'source', 'target' above it",
    )


def _stands_out(cell: str, column: list[str]) -> bool:
    """Whether a cell is in a script that next to nothing under it is in."""
    script = script_of(cell[:MAX_WORD_LENGTH])
    n_alike = sum(script_of(other[:MAX_WORD_LENGTH]) == script for other in column)
    return script is not None and 10 * n_alike < len(column)


@cache
def _column_names() -> frozenset[str]:
    return frozenset(name for (row,) in read_table("column_names.txt") for name in row.split())
