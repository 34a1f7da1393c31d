"""A corpus in one file, with `|||`, tabs, commas or semicolons between its columns."""

import logging
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from statistics import mode

from mtplug.text.corpora.headers import is_header, may_be_header
from mtplug.text.lines import line_error, name_of
from mtplug.text.wordlists.cells import (
    NumberedLine,
    filled_lines,
    has_open_quote,
    split_cells,
    unquote,
    whole_rows,
)
from mtplug.text.wordlists.layout import usual_width
from mtplug.text.wordlists.sides import places_of

BARS = "|||"
_CSV = (",", ";")
_MAX_TITLE_ROWS = 5  # This, like the shares of lines in the tests below, was set by judgement.
_SPACED_BARS = re.compile(r"(?<![^ \t])\|\|\|(?![^ \t])")
_IN_TIGHT_QUOTES = re.compile(r'"(?!\s).*(?<!\s)"')
_OPENING_QUOTE = re.compile(r'"\S')
_QUOTED = re.compile(r'"[^"]*"')
_DECLARATION = re.compile(r"sep=[,;\t]")  # Excel's own, on the first line.
_EXPECTED = "expected 'source ||| target' or two tab-separated columns"
_log = logging.getLogger(__name__)


class DelimitedTable:
    """An opened corpus, whose first `n_ahead` rows show its layout.

    `sample` has the cells of those rows, less the `header`, which must hold `names` if any are
    given. With an `n_ahead` of 1, no row is read before the one above it has been answered.
    """

    def __init__(
        self, source: object, lines: Iterator[NumberedLine], n_ahead: int, names: Sequence[str]
    ) -> None:
        self._source = source
        first = filled_lines(lines, n_ahead)
        self.delimiter = _find_delimiter(source, [item for item in first if item[1].strip()])
        if first and _DECLARATION.fullmatch(first[0][1]):
            first = first[1:] or filled_lines(lines, 1)
        if n_ahead > 1 and self.delimiter != BARS:
            width = usual_width(first, self.delimiter)
            lines = whole_rows(
                name_of(source),
                chain(first, lines),
                self.delimiter,
                width,
                may_be_tokenised=self.delimiter == "\t",
            )
            first = filled_lines(lines, n_ahead)
        rows = self._filled_rows(first)
        self.width = mode([_n_filled(cells) for _, cells in rows if any(cells[1:])] or [2])
        self.header: Sequence[str] = ()
        self._header_line = self._doubtful_line = 0
        if (at := self._find_header(rows, names)) is not None:
            self._header_line, self.header = rows[at]
            first = [item for item in first if item[0] > self._header_line]
            first = first or filled_lines(lines, 1)
            rows = self._filled_rows(first)
            if self.width == len(self.header) + 1 and all(row[0].isdigit() for _, row in rows):
                self.header = ["", *self.header]  # R writes no name above its row numbers.
            self.width = _n_filled(self.header)
        self.sample = [cells for _, cells in rows]
        self.candidates = list(range(self.width))
        self._lines = chain(first, lines)

    @property
    def is_plain(self) -> bool:
        """Whether this is the usual bitext: two columns, with `|||` or a tab between them."""
        return self.width == 2 and self.delimiter not in _CSV

    def _filled_rows(self, lines: Sequence[NumberedLine]) -> list[tuple[int, list[str]]]:
        rows = ((number, [cell.strip() for cell in self._cells(line)]) for number, line in lines)
        return [(number, cells) for number, cells in rows if any(cells)]

    def _find_header(self, rows: list[tuple[int, list[str]]], names: Sequence[str]) -> int | None:
        """Which of the rows it is. Only titles, which are lone cells, may stand above it."""
        if not rows or (self.delimiter == BARS and not names):
            return None
        for at, (number, cells) in enumerate(rows[: _MAX_TITLE_ROWS + 1]):
            if not any(cells[1:]) and not (self.is_plain and len(cells) > 1):
                continue
            below = [cells for _, cells in rows[at + 1 :]]
            if names and all(places_of(name, cells) for name in names):
                return at
            if is_header(cells, below, must_be_plain=self.is_plain):
                return at
            if not self.is_plain and may_be_header(cells, below):
                self._doubtful_line = number
            break
        return None

    def pairs(
        self, sides: Sequence[int], *, are_chosen: bool, raw: bool
    ) -> Iterator[tuple[str, str]]:
        """Yield two columns of each row. If the user chose them, other cells are no mistake."""
        self._log_header()
        pairs = self._pairs(sides, are_chosen, raw)
        if not raw or self.delimiter != BARS:
            return pairs
        return (
            (self._unpadded(one, sides[0]), self._unpadded(other, sides[1])) for one, other in pairs
        )

    def _unpadded(self, cell: str, at: int) -> str:
        """Without the space beside each `|||`."""
        cell = cell.removeprefix(" ") if at else cell
        return cell.removesuffix(" ") if at < self.width - 1 else cell

    def _pairs(
        self, sides: Sequence[int], are_chosen: bool, raw: bool
    ) -> Iterator[tuple[str, str]]:
        (first, second), delimiter, width = sides, self.delimiter, self.width
        is_csv, has_warned = delimiter in _CSV, False
        for number, line in self._lines:
            cells = line.split(delimiter)
            if len(cells) == width and (
                delimiter == BARS or not (is_csv or ('"' in line and _OPENING_QUOTE.search(line)))
            ):
                yield cells[first], cells[second]  # Nearly every line of a long corpus ends here.
                continue
            # Raw text has quotes of its own, but only a spreadsheet doubles them.
            if not raw or delimiter != "\t" or '""' in line:
                cells = self._cells(line)
            if not "".join(cells).strip(" \t"):
                yield "", ""
                continue
            if is_csv and has_open_quote(line, delimiter):
                problem = 'a quote is not closed; inside a quoted cell, write "" for a quote'
                raise line_error(self._source, number, problem)
            is_wide = any(cells[width:]) if delimiter == BARS else _n_filled(cells) > width
            if len(cells) <= max(sides) or (is_wide and (is_csv or not are_chosen)):
                raise line_error(self._source, number, self._misfit(len(cells)))
            if is_wide and not has_warned:
                problem = f"has {len(cells)} columns where other rows have {width}"
                _log.warning("%s", line_error(self._source, number, problem))
                has_warned = True
            yield cells[first], cells[second]

    def _log_header(self) -> None:
        name = name_of(self._source)
        if self._header_line:
            _log.info("%s: line %d is taken as a header", name, self._header_line)
        if self._doubtful_line:
            _log.warning(
                "%s: line %d is taken as data; if it is a header, name its columns with --columns",
                *(name, self._doubtful_line),
            )

    def _misfit(self, n_cells: int) -> str:
        marks = "tabs" if self.delimiter == "\t" else "separators"
        if self.is_plain:
            return f"{_EXPECTED}, but found " + (
                f"{n_cells - 1} {marks}" if n_cells > 2 else "no separator"
            )
        problem = f"expected {self.width} columns, as in the other rows, but found {n_cells}"
        if self.delimiter in _CSV and n_cells > self.width:
            problem += f"; quote a cell that holds {self.delimiter!r}"
        return problem

    def _cells(self, line: str) -> list[str]:
        if self.delimiter == BARS:
            # Beside a `|||` that stands alone, other bars are part of a token.
            spaced = _SPACED_BARS.split(line)
            return spaced if len(spaced) > 1 else line.split(BARS)
        return _tab_cells(line) if self.delimiter == "\t" else split_cells(line, self.delimiter)


def _n_filled(cells: Sequence[str]) -> int:
    """The number of cells, without the empty ones that a spreadsheet adds on the right."""
    return max((at for at, cell in enumerate(cells, 1) if cell.strip(" ")), default=0)


def _tab_cells(line: str) -> list[str]:
    """Without the quotes that a spreadsheet adds."""
    cells = line.split("\t")
    if not line.startswith('"') and '\t"' not in line:
        return cells
    # Tokenised text has a space inside its own quotes, and to drop those would move its tokens.
    are_quoted = [bool(_IN_TIGHT_QUOTES.fullmatch(cell)) for cell in cells]
    are_all_quoted = all(are_quoted[: max(2, _n_filled(cells))])
    return [
        unquote(cell) if is_quoted and (cell != '""' or are_all_quoted) else cell
        for cell, is_quoted in zip(cells, are_quoted, strict=True)
    ]


def _find_delimiter(source: object, lines: Sequence[NumberedLine]) -> str:
    """`lines` are the first that are not blank."""
    if not lines:
        return "\t"
    if _DECLARATION.fullmatch(lines[0][1]):
        return lines[0][1][-1]
    shares = {mark: sum(mark in line for _, line in lines) / len(lines) for mark in (BARS, "\t")}
    for mark, share in shares.items():
        if share > 0.5 and mark in lines[0][1]:
            return mark
    if shares["\t"] <= 0.5 and (found := _csv_delimiter(source, lines)):
        return found
    if any(shares.values()):
        return max(shares, key=shares.__getitem__)
    raise line_error(
        source,
        lines[0][0],
        f"{_EXPECTED}, or CSV, JSON lines or TMX, but found no separator; "
        "if this is one side of a corpus, give the other as a second file",
    )


def _csv_delimiter(source: object, lines: Sequence[NumberedLine]) -> str | None:
    """The mark that gives most rows the same number of cells, and is not just punctuation."""
    whole = "\n".join(line for _, line in lines)
    rows = [row for row in _QUOTED.sub('""', whole).split("\n") if row.strip()]
    is_named_so, fits = ".csv" in name_of(source).lower(), {}
    for mark in _CSV:
        counts = Counter(row.count(mark) for row in rows if mark in row)
        n_regular = max(counts.values(), default=0)
        # In running text a space follows the mark, unless it is inside a number.
        n_tight = sum(bool(re.search(rf'{mark}(?:[^\s\d]| *")|(?<!\d){mark}\d', r)) for r in rows)
        if 2 * n_regular >= len(rows) and (is_named_so or 2 * n_tight > len(rows)):
            fits[mark] = (n_regular, n_tight)
    if len(fits) == 2 and fits[","] == fits[";"]:
        problem = "both commas and semicolons could separate the columns; quote the cells"
        raise line_error(source, lines[0][0], problem)
    return max(fits, key=fits.__getitem__, default=None)
