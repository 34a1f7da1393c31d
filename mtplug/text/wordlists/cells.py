"""Cutting a word list's lines into cells, with quotes as spreadsheets write them.

The csv module will not do: in these lists a quote is often a letter (צה"ל) or a word of its own.
"""

import logging
import math
import re
import unicodedata
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice

SPACES = " "  # As a delimiter: any run of white space.
NO_DELIMITER = "\n"
_MAX_LINES_IN_ROW = 20  # A quote that is still open after this many lines is taken as a letter.
_QUOTED = r'"((?:[^"]|"")*)"'
_QUOTED_CELL = re.compile(_QUOTED)
_CELLS = {
    mark: re.compile(rf"[^\S{mark}]*(?:{_QUOTED}[^\S{mark}]*|([^{mark}]*))({mark}|\Z)")
    for mark in ",;\t"
}
_TIGHT_QUOTE = re.compile(r'"\S')
_BREAK = re.compile(r"(?<! ) *[\t\n][\t\n ]*")
_log = logging.getLogger(__name__)

NumberedLine = tuple[int, str]


def filled_lines(lines: Iterator[NumberedLine], n_filled: int) -> list[NumberedLine]:
    """Take lines until `n_filled` of them are not blank."""
    taken = []
    for item in lines:
        taken.append(item)
        n_filled -= bool(item[1].strip())
        if not n_filled:
            break
    return taken


def split_cells(line: str, delimiter: str) -> list[str]:
    """A line's cells, without the quotes or spaces around them. Other quotes are letters.

    Every tab ends a cell here. `whole_rows` tells beforehand which ones are inside a cell.
    """
    if delimiter == SPACES:
        return list(map(unquote, line.split())) if '"' in line else line.split()
    if "\t" in line and delimiter != "\t":
        line = _BREAK.sub(" ", line)
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    if delimiter in (",", ";"):
        return [unquote(cell) for cell in _raw_cells(line, delimiter)]
    return [unquote(cell) for cell in line.split(delimiter)]


def has_open_quote(line: str, delimiter: str) -> bool:
    """Whether a comma- or semicolon-separated cell opens a quote and never closes it."""
    if delimiter not in (",", ";") or '"' not in line:
        return False
    return any(map(_is_open, _raw_cells(line, delimiter)))


def whole_rows(
    name: str,
    lines: Iterable[NumberedLine],
    delimiter: str,
    width: int,
    *,
    may_be_tokenised: bool = False,
) -> Iterator[NumberedLine]:
    """A line for each row, with a space for any tab or line break inside a quoted cell.

    Quotes count as such only if that gives a row the list's usual `width`. No line is read ahead,
    unless a quote is open. With `may_be_tokenised`, a quote before a space opens nothing.
    """
    rest, ahead, has_logged = iter(lines), deque[NumberedLine](), False
    for item in rest:
        if '"' not in item[1] or (may_be_tokenised and not _TIGHT_QUOTE.search(item[1])):
            yield item  # Nearly every line of a long file ends here.
            continue
        ahead.append(item)
        while ahead:
            number, line = ahead.popleft()
            if '"' not in line or delimiter not in _CELLS or _is_whole(line, delimiter, width):
                yield number, line
                continue
            if any(map(_is_open, _raw_cells(line, delimiter))):
                ahead.extend(islice(rest, _MAX_LINES_IN_ROW - 1 - len(ahead)))
            row, n_lines = _first_row([line, *(text for _, text in ahead)], delimiter, width)
            if n_lines > 1 and not has_logged:
                _log.info(
                    "%s, line %d: line breaks inside quotes are taken as spaces", name, number
                )
                has_logged = True
            for _ in range(n_lines - 1):
                ahead.popleft()
            yield number, row


def _is_whole(line: str, delimiter: str, width: int) -> bool:
    """A quick test that most lines with a quote pass: no cell has it first and never again."""
    cells = line.split(delimiter)
    return delimiter == "\t" and len(cells) == width and not any(map(_is_open, cells))


def _first_row(lines: list[str], delimiter: str, width: int) -> tuple[str, int]:
    """The row that starts on the first line, and how many lines it takes."""
    for n_lines in range(1, len(lines) + 1):
        if '"' not in lines[n_lines - 1]:
            continue
        cells = _raw_cells("\n".join(lines[:n_lines]), delimiter)
        if any(map(_is_open, cells)):
            continue
        is_row = n_lines == 1 and len(split_cells(lines[0], delimiter)) == width
        if (
            len(cells) == width
            and not is_row
            and all(_has_only_quoted_breaks(c, delimiter) for c in cells)
        ):
            return delimiter.join(_BREAK.sub(" ", cell) for cell in cells), n_lines
        break
    return lines[0], 1


def _has_only_quoted_breaks(cell: str, delimiter: str) -> bool:
    """Whether any breaks in a cell are inside its own quotes, not between two stray ones."""
    cell = cell.strip(" ")
    if not _BREAK.search(cell):
        return True
    is_stray = delimiter == "\t" and (cell[1:2] in "\t\n" or ("\t" in cell and "\n" in cell))
    return bool(_QUOTED_CELL.fullmatch(cell)) and not is_stray


def _raw_cells(text: str, delimiter: str) -> list[str]:
    """Cut at the delimiters outside quotes."""
    cells = []
    for match in _CELLS[delimiter].finditer(text):
        cells.append(text[match.start() : match.start(3)])
        if not match[3]:
            break
    return cells


def _is_open(cell: str) -> bool:
    return cell.lstrip().startswith('"') and cell.count('"') % 2 == 1


def unquote(cell: str) -> str:
    """A cell without the spaces around it, and without its quotes if they enclose all of it."""
    match = _QUOTED_CELL.fullmatch(cell := cell.strip())
    return match[1].replace('""', '"').strip() if match else cell


def number_in(cell: str) -> float:
    """A number in any script's digits, with a decimal point or comma; NaN if there is none."""
    try:
        return float(unicodedata.normalize("NFKC", cell).replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        return math.nan
