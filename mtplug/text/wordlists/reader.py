"""The one reader of word lists: pairs, wider tables, and words with frequencies."""

import logging
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any, TypeAlias

from mtplug._errors import InputError, UsageError
from mtplug._wording import counted
from mtplug.text.lines import Text, as_file, is_live, line_error, name_of, read_lines
from mtplug.text.wordlists.cells import has_open_quote, number_in, split_cells, whole_rows
from mtplug.text.wordlists.columns import word_columns
from mtplug.text.wordlists.json_lines import JsonTable, is_json
from mtplug.text.wordlists.layout import Layout, find_delimiter, find_layout, usual_width
from mtplug.text.wordlists.pronunciations import with_tabbed_entries
from mtplug.text.wordlists.sides import named_columns, only_sides, text_columns

_log = logging.getLogger(__name__)

# A file or its lines, or the rows themselves, such as [("London", "लंदन")].
WordList: TypeAlias = Text | Iterable[Sequence[Any]]
# Header names or numbers from 1: "en,he", "2,1", ("en", "he") or (2, 1).
Columns: TypeAlias = str | Sequence[str | int] | None
Row: TypeAlias = tuple[str, ...]

_SAMPLE_SIZE = 100  # The layout is judged from this many lines.
_NO_ROWS, _NO_WORDS = (str, bytes, Mapping), (list, tuple, set, dict)
_FREQUENCY_KEYS = ("frequency", "freq", "count")
_NUMBER = re.compile(r"\d[\d.,e+-]*")
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_GROUPED_DIGITS = re.compile(r"\d{1,3}(?:[, \xa0\u202f]\d{3})+|\d{1,3}(?:\.\d{3}){2,}")


def read_rows(source: WordList, *, columns: Columns = None, min_width: int = 2) -> Iterator[Row]:
    """Yield the cells in `columns`, or all of them, of each row that is not blank.

    A missing cell is empty. The list must have `min_width` columns; with 1, a lone cell is a row.
    """
    rows = read_numbered_rows(source, columns=columns, min_width=min_width)
    return (row for _, row in rows)


def read_numbered_rows(
    source: WordList,
    *,
    columns: Columns = None,
    min_width: int = 2,
    with_rest: bool = False,
    flag: str = "--columns",
) -> Iterator[tuple[int, Row]]:
    """As `read_rows`, with line numbers. With `with_rest`, the other cells follow `columns`.

    `flag` is what messages call the option that chooses this list's columns.
    """
    chosen = parse_columns(columns)
    if 0 < len(chosen) < min_width:
        raise UsageError(f"expected at least {min_width} columns, such as 1,2, not {columns!r}")
    opened = _OpenList(source, chosen, min_width, flag)
    for number, line in opened.lines:
        if row := opened.row(number, line, with_rest=with_rest and bool(chosen)):
            yield number, row


def read_pairs(source: WordList, *, columns: Columns = None) -> Iterator[tuple[str, str]]:
    """Yield the first two cells of each row, or two `columns`. Rows that lack one are left out."""
    chosen = parse_columns(columns)
    if len(chosen) not in (0, 2):
        raise UsageError(f"expected two columns, such as 1,2 or en,hi, not {columns!r}")
    opened = _OpenList(source, chosen, 2, "--columns")
    first, second = opened.indices[:2] or (0, 1)
    width = max(first, second) + 1
    is_tabbed, n_incomplete = opened.layout.delimiter == "\t", 0
    for number, line in opened.lines:
        if is_tabbed and '"' not in line:  # Nearly every row of a long list ends here.
            cells = line.split("\t")
            if len(cells) >= width:
                one, other = cells[first].strip(), cells[second].strip()
                if one and other:
                    yield one, other
                    continue
        row = opened.row(number, line)
        if row and all(row[:2]):
            yield row[0], row[1]
        elif row:
            n_incomplete += 1
    if n_incomplete:
        _log.info(
            "%s: left out %s with an empty cell", name_of(source), counted(n_incomplete, "row")
        )


def read_frequencies(source: WordList, *, columns: Columns = None) -> Iterator[tuple[str, float]]:
    """Yield each word with the frequency beside it, or with 1.

    The frequency may also come first, as `uniq -c` writes it. A mapping serves as well.
    """
    source = source.items() if hasattr(source, "items") else source
    rows = read_numbered_rows(source, columns=columns, min_width=1)
    sample = list(islice(rows, _SAMPLE_SIZE))
    is_reversed = (
        columns is None
        and all(len(row) > 1 and _NUMBER.fullmatch(row[0]) for _, row in sample)
        and not all(row[1][:1].isdigit() for _, row in sample)
    )
    dotted = [cell for _, row in sample for cell in row[not is_reversed :][:1] if "." in cell]
    if dotted and all(_MAYBE_THOUSANDS.fullmatch(cell) for cell in dotted):
        _log.warning("%s: the point in %s is taken as a decimal point", name_of(source), dotted[0])
    for number, row in chain(sample, rows):
        word, frequency = (row[1], row[0]) if is_reversed and len(row) > 1 else (*row, "")[:2]
        if word:
            yield word, _frequency(source, number, frequency) if frequency else 1.0


def _frequency(source: object, number: int, cell: str) -> float:
    is_grouped = _GROUPED_DIGITS.fullmatch(cell) and not cell.startswith("0")
    value = number_in(re.sub(r"\D", "", cell) if is_grouped else cell)
    if not 0 <= value < math.inf:
        raise line_error(
            source, number, f"expected a word and its frequency, but {cell[:50]!r} is no frequency"
        )
    return value


def parse_columns(columns: Columns) -> list[str | int]:
    """Names, and numbers from 1, out of any of the ways to give columns."""
    if columns is None:
        return []
    parsed: list[str | int] = []
    for column in str(columns).split(",") if isinstance(columns, str | int) else columns:
        name = str(column).strip()
        is_number = re.fullmatch("-?[0-9]{1,9}", name)
        if not name or (is_number and int(name) < 1):
            raise UsageError(f"columns are header names or numbers from 1, not {columns!r}")
        parsed.append(int(name) if is_number else name)
    return parsed


class _OpenList:
    """An opened list: its layout, and its remaining `lines`, which may also be given rows."""

    def __init__(
        self, source: WordList, columns: Sequence[str | int], min_width: int, flag: str
    ) -> None:
        self._source, self._min_width = source, min_width
        names = [column for column in columns if isinstance(column, str)]
        items, are_lines = open_items(source)
        numbered: Iterator[tuple[int, Any]] = enumerate(items, 1)
        n_ahead = 1 if is_live(source) else _SAMPLE_SIZE
        sample = list(islice(numbered, n_ahead))
        self.lines: Iterator[tuple[int, Any]]
        self.indices: list[int] = []
        if are_lines and is_json(sample):
            table = JsonTable(source, chain(sample, numbered), n_ahead, joins_lists=False)
            self.layout = Layout(delimiter="")
            self.lines = table.rows(_json_columns(source, table, columns, min_width))
            return
        is_wide = any(isinstance(column, int) and column > 2 for column in columns)
        if are_lines and min_width == 2 and n_ahead > 1 and not is_wide:
            numbered = with_tabbed_entries(source, chain(sample, numbered))
            sample = list(islice(numbered, n_ahead))
        if are_lines:
            delimiter = find_delimiter(source, sample, min_width)
            if not is_live(source):
                width = usual_width(sample, delimiter)
                numbered = whole_rows(name_of(source), chain(sample, numbered), delimiter, width)
                sample = list(islice(numbered, _SAMPLE_SIZE))
            self.layout = find_layout(source, sample, delimiter, names, min_width, flag)
        elif names:  # Given rows are data, unless the caller speaks of a header.
            lines = [(number, "\t".join(self._given(number, row))) for number, row in sample]
            found = find_layout(source, lines, "\t", names, min_width, flag)
            self.layout = Layout(delimiter="", header=found.header, n_skipped=found.n_skipped)
        else:
            self.layout = Layout(delimiter="")
        self.lines = chain((item for item in sample if item[0] > self.layout.n_skipped), numbered)
        self.indices = [self._index(column) for column in columns]
        if are_lines and not columns:
            self.indices = word_columns(source, self.layout, sample, min_width, flag)

    def _index(self, column: str | int) -> int:
        header, width = [cell.casefold() for cell in self.layout.header], self.layout.width
        if isinstance(column, str):
            if header.count(column.casefold()) > 1:
                raise line_error(
                    self._source, self.layout.n_skipped, f"two columns are named {column!r}"
                )
            return header.index(column.casefold()) if header else 0  # No header: no rows either.
        if self._min_width <= width < column and self._min_width > 1:
            raise InputError(f"{name_of(self._source)} has {width} columns, so no column {column}")
        return column - 1

    def row(self, number: int, line: Any, *, with_rest: bool = False) -> Row:
        """The chosen cells of a line; nothing for a blank one."""
        delimiter, max_width = self.layout.delimiter, self.layout.max_width
        cells = split_cells(line, delimiter) if delimiter else self._given(number, line)
        if not any(cells):
            return ()
        problem = None
        if delimiter and has_open_quote(line, delimiter):
            problem = 'a quote is not closed; inside a quoted cell, write "" for a quote'
        elif len(cells) < self._min_width:
            problem = (
                f"expected {self._min_width} columns with a tab, comma or semicolon between "
                f"them, the same on every line, but found {len(cells)}: {cells[0][:50]!r}"
            )
            if "|||" in cells[0]:
                problem += "; this looks like parallel text, but a list of word pairs is needed"
        elif max_width is not None and any(cells[max_width:]):
            problem = (
                f"has {len(cells)} cells where other rows have {max_width}; "
                f"quote a cell that holds {delimiter!r}, or separate columns with tabs"
            )
        if problem:
            raise line_error(self._source, number, problem)
        indices = self.indices or range(max(len(cells), len(self.layout.header)))
        if with_rest:
            indices = [*indices, *(index for index in range(len(cells)) if index not in indices)]
        return tuple(cells[index] if index < len(cells) else "" for index in indices)

    def _given(self, number: int, row: Any) -> list[str]:
        if not isinstance(row, tuple) and (
            isinstance(row, _NO_ROWS) or not isinstance(row, Iterable)
        ):
            problem = f"expected a tuple of words, not {type(row).__name__}"
            raise line_error(self._source, number, problem)
        row = tuple(row)
        for cell in row[:2]:
            if isinstance(cell, _NO_WORDS):
                problem = "expected a word in each cell; give a row for each"
                raise line_error(self._source, number, problem)
        # NaN, which is unequal to itself, is how data frames hold an empty cell.
        return ["" if cell is None or cell != cell else str(cell).strip() for cell in row]


def _json_columns(
    source: object, table: JsonTable, columns: Sequence[str | int], min_width: int
) -> list[int]:
    """The keys that were chosen, or else the two that hold words, or a word and its frequency."""
    if columns:
        return named_columns(source, table.header, table.width, columns)
    found = text_columns(table.sample, table.candidates)
    if min_width > 1:
        return only_sides(source, table.header, table.sample, found)
    if len(found) != 1:
        raise InputError(
            f"{name_of(source)} has text under {counted(len(found), 'key')}; "
            "give a word on each line, and any frequency"
        )
    return found + [at for at, key in enumerate(table.header) if key.casefold() in _FREQUENCY_KEYS]


def open_items(source: Any) -> tuple[Iterator[Any], bool]:
    """The list's items, and whether they are lines rather than rows."""
    if as_file(source) or isinstance(source, bytes) or not isinstance(source, Iterable):
        return read_lines(source), True
    items = iter(source.items() if isinstance(source, dict) else source)
    first = list(islice(items, 1))
    if first and not isinstance(first[0], str):
        return chain(first, items), False
    return read_lines(chain(first, items)), True
