"""Which columns of a table are its source and target: those named, or the two that hold text.

The shares and lengths here were set by judgement.
"""

import logging
import re
from collections.abc import Callable, Sequence

from mtplug._errors import InputError
from mtplug._wording import counted, listed
from mtplug.text.lines import name_of

SIDE_NAMES = (("source", "src"), ("target", "tgt", "trg"))
_MAX_JUDGED_LENGTH = 200  # Of a cell.
_MAX_NAME_WORDS = 4
_STOPS = tuple(".!?।۔؟。！？")
_WORD = re.compile(r"(?<!\S)(?!\w+://)[^\s\d]*[^\W\d_][^\s\d]*(?!\S)|[^\W\d\x00-\x7f]")
_TIME = re.compile(r"[0-9][0-9 /.,:T-]{5,30} (?:[AP]M|[ap]m|UTC|GMT)")
_UNSPACED_RUN = re.compile("[\u0e00-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff]{3}")
_log = logging.getLogger(__name__)

_Rows = Sequence[Sequence[str]]


def named_columns(
    source: object, header: Sequence[str], width: int, columns: Sequence[str | int]
) -> list[int]:
    """The places, from 0, of columns that are given by name or by number from 1."""
    places = []
    for column in columns:
        if isinstance(column, int):
            found = [column - 1] if column <= width else []
        else:
            found = places_of(column, header)
        if len(found) != 1:
            has = listed(map(repr, header))[:300] if header else counted(width, "column")
            problem = "several columns" if found else "no column"
            raise InputError(f"{name_of(source)} has {problem} {column!r}; it has {has}")
        places += found
    return places


def places_of(name: str, header: Sequence[str]) -> list[int]:
    """Where a header has this name; failing that, as a nested key or before a region code."""
    wanted, cells = name.casefold(), [cell.casefold() for cell in header]
    loosely = re.compile(rf"(.*\.)?{re.escape(wanted)}([-_][a-z]{{2}}|[-_][a-z]{{4}})?")
    exact = [at for at, cell in enumerate(cells) if cell == wanted]
    return exact or [at for at, cell in enumerate(cells) if loosely.fullmatch(cell)]


def text_columns(rows: _Rows, candidates: Sequence[int]) -> list[int]:
    """Those of `candidates` that hold neither numbers, nor ids, nor labels such as "news"."""
    cells = {at: filled_cells(rows, at) for at in candidates}
    worded = [at for at in candidates if _holds_words(cells[at])]
    has_sentences = sum(are_phrases(cells[at]) for at in worded) > 1
    unlabelled = [at for at in worded if not _are_labels(cells[at], has_sentences)]
    return unlabelled if len(unlabelled) > 1 else worded


def only_sides(
    source: object, header: Sequence[str], rows: _Rows, found: Sequence[int]
) -> list[int]:
    """The columns that were `found` to hold text, if they are two. A note says which they are."""

    def shown(at: int) -> str:
        return repr(header[at]) if at < len(header) and header[at] else str(at + 1)

    if len(found) != 2:
        examples = [f"{shown(at)} ({filled_cells(rows, at)[0][:30]!r})" for at in found[:8]]
        raise InputError(
            f"{name_of(source)} has text in {counted(len(found), 'column')}"
            f"{': ' + listed(examples) if found else ''}; "
            "choose the source and the target with --columns, by name or by number from 1"
        )
    names = [header[at].casefold().rpartition(".")[2] if at < len(header) else "" for at in found]
    is_reversed = names[0] in SIDE_NAMES[1] and names[1] in SIDE_NAMES[0]
    sides = list(found[::-1] if is_reversed else found)
    _log.info(
        "%s: column %s is taken as the source, and %s as the target",
        *(name_of(source), *map(shown, sides)),
    )
    return sides


def filled_cells(rows: _Rows, at: int) -> list[str]:
    """The starts of a column's cells that are not empty."""
    cells = (row[at][:_MAX_JUDGED_LENGTH].strip() for row in rows if at < len(row))
    return [cell for cell in cells if cell]


def are_phrases(cells: Sequence[str]) -> bool:
    """Whether most cells have three words or more, as far as their script shows."""
    n_phrases = sum(len(cell.split()) > 2 or bool(_UNSPACED_RUN.search(cell)) for cell in cells)
    return 2 * n_phrases > len(cells)


def are_sentences(rows: _Rows, sides: Sequence[int]) -> bool:
    """Whether two columns hold sentences rather than words or names."""
    columns = [filled_cells(rows, at) for at in sides]
    if len(columns) != 2 or any(2 * len(cells) <= len(rows) for cells in columns):
        return False

    def mostly(test: Callable[[str], bool]) -> list[bool]:
        return [2 * sum(map(test, cells)) > len(cells) for cells in columns]

    are_long = mostly(lambda cell: len(cell.split()) > _MAX_NAME_WORDS)
    have_stops = mostly(lambda cell: cell.endswith(_STOPS))
    return all(have_stops) or (any(are_long) and all(map(are_phrases, columns)))


def _holds_words(cells: Sequence[str]) -> bool:
    """A number, an id, a date, a URL and a list of links have no word free of digits."""
    worded = [cell for cell in cells if _WORD.search(cell) and not _TIME.fullmatch(cell)]
    return 5 * len(worded) > len(cells)


def _are_labels(cells: Sequence[str], beside_sentences: bool) -> bool:
    if len(cells) > 2 and len(set(cells)) == 1:
        return True
    if beside_sentences and 10 * len(set(cells)) <= len(cells) and not are_phrases(cells):
        return True  # Such as the status "Needs review".
    are_codes = all(cell.isascii() and " " not in cell for cell in cells)
    return are_codes and (beside_sentences or 2 * len(set(cells)) <= len(cells))
