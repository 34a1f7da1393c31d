"""Which columns of a word list hold its words, when the user has chosen none."""

import logging
from collections.abc import Sequence

from mtplug._wording import listed
from mtplug.text.lines import name_of
from mtplug.text.wordlists.cells import NumberedLine, split_cells
from mtplug.text.wordlists.layout import Layout, are_numbers
from mtplug.text.wordlists.sides import SIDE_NAMES

_MAX_NUMBERINGS = 2  # A data frame that was saved twice has as many.
_MAX_JUDGED = 20  # Columns after this many are kept without a look at them.
_log = logging.getLogger(__name__)


def word_columns(
    source: object, layout: Layout, sample: Sequence[NumberedLine], min_width: int, flag: str
) -> list[int]:
    """The columns to read, leaving out row numbers and empty columns before the words.

    The list is empty if no column needs to be left out.
    """
    data = (line for number, line in sample if number > layout.n_skipped)
    rows = [cells for line in data if any(cells := split_cells(line, layout.delimiter))]
    judged = range(min(layout.width, _MAX_JUDGED))
    columns = [[row[at] if at < len(row) else "" for row in rows] for at in judged]
    header = [*layout.header, *[""] * layout.width]
    kept = _kept(columns, header, min_width)
    if skipped := [str(at + 1) for at in range(max(kept, default=0)) if at not in kept]:
        _log.info("%s: no words are in column %s", name_of(source), listed(skipped, "or"))
    if min_width > 1:
        _check_names(source, header, kept[:2], flag)
    return [*kept, *range(len(judged), layout.width)] if skipped else []


def _kept(columns: list[list[str]], header: Sequence[str], min_width: int) -> list[int]:
    filled = [at for at, cells in enumerate(columns) if header[at] or any(cells)]
    worded = [
        at for at in filled if any(columns[at]) and not _is_numbering(header[at], columns[at])
    ]
    if len(worded) < min_width or filled.index(worded[0]) > _MAX_NUMBERINGS:
        return list(range(len(columns)))
    first = worded[0]
    if min_width == 1 and filled[0] < first:  # The numbers before a word may be its frequency.
        has_frequency = any(at > first and at not in worded for at in filled)
        is_unnamed = any(header) and not header[filled[0]]
        first = first if has_frequency or is_unnamed else filled[0]
    rest = range(worded[min_width - 1], len(columns))
    return sorted({*(at for at in filled if at >= first), *rest})


def _is_numbering(name: str, cells: Sequence[str]) -> bool:
    """Numbers, or codes such as Q42. `id` alone may also be the code of Indonesian."""
    are_codes = name.casefold() == "id" and all(any(map(str.isdigit, cell)) for cell in cells)
    return are_codes or are_numbers(cells)


def _check_names(source: object, header: Sequence[str], pair: list[int], flag: str) -> None:
    """Warn if the header names other columns as source and target than the two that are read.

    The header is not obeyed, since a user may have swapped the sides of a list on purpose.
    """
    named = [
        [at for at, cell in enumerate(header) if cell.casefold() in names] for names in SIDE_NAMES
    ]
    if all(len(places) == 1 for places in named) and (sides := named[0] + named[1]) != pair:
        _log.warning(
            "%s: columns %d and %d are read as source and target; to go by the header, "
            "give %s %d,%d",
            *(name_of(source), *(at + 1 for at in pair), flag, *(at + 1 for at in sides)),
        )
