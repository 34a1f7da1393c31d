"""Reading sentence pairs, from two files or from one."""

import re
from collections.abc import Callable, Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any, TypeVar

from mtplug._errors import InputError
from mtplug._wording import counted
from mtplug.text.lines import Text, as_file, check_one_stdin, line_error, name_of, read_lines
from mtplug.text.wordlists.cells import unquote

_Record = TypeVar("_Record")
_SEPARATOR = "|||"
_SPACED_SEPARATOR = re.compile(r"(?<![^ \t])\|\|\|(?![^ \t])")
_IN_TIGHT_QUOTES = re.compile(r'"(?!\s).*(?<!\s)"')


def split_tokens(line: str) -> list[str]:
    """Split on spaces and tabs alone, so that positions agree with other aligners'."""
    tokens = line.replace("\t", " ").split(" ")
    return [token for token in tokens if token] if "" in tokens else tokens


def read_parallel(
    source: Text, target: Text | None = None, *, raw: bool = False
) -> Iterator[tuple[str, str]]:
    """Yield line pairs. With no `target`, `source` is `src ||| tgt` or two tab columns.

    With `raw`, each side is what a file of its own would hold, so that offsets in it are true: it
    keeps its quotes, and loses the space beside `|||`.
    """
    return _split_bitext(source, raw) if target is None else zip_lines(source, target)


def zip_lines(first: Text, second: Text) -> Iterator[tuple[str, str]]:
    """Yield lines side by side; unequal lengths are an error that gives both counts.

    Files and lists are counted before the first pair comes out; a pipe is checked at its end.
    """
    return zip_records(first, second, read_lines)


def zip_records(
    first: Any, second: Any, read: Callable[[Any], Iterator[_Record]]
) -> Iterator[tuple[_Record, _Record]]:
    """As `zip_lines`, for a reader that makes one record of each line."""
    check_one_stdin(first, second)
    n_first, n_second = known_line_count(first), known_line_count(second)
    if n_first is not None and n_second is not None:
        check_line_counts(first, second, n_first, n_second)
    firsts, seconds = read(first), read(second)
    for n_pairs, (one, other) in enumerate(zip_longest(firsts, seconds)):
        if one is None or other is None:
            n_first = n_pairs + (one is not None) + _count(firsts)
            n_second = n_pairs + (other is not None) + _count(seconds)
            check_line_counts(first, second, n_first, n_second)
        else:
            yield one, other


def known_line_count(text: Text) -> int | None:
    """The number of lines, or None if counting would use them up, as it would a pipe's."""
    file = as_file(text)
    if file is None:
        return len(text) if isinstance(text, list | tuple) else None
    try:
        is_rereadable = file.path != "-" and Path(file.path).is_file()
    except OSError:
        return None
    return _count(read_lines(file)) if is_rereadable else None


def _count(records: Iterator[Any]) -> int:
    return sum(1 for _ in records)


def check_line_counts(first: Text, second: Text, n_first: int, n_second: int) -> None:
    """Refuse two texts that should match line by line but have different lengths."""
    if n_first != n_second:
        names = name_of(first), name_of(second)
        if names[0] == names[1]:
            names = "the first text", "the second"
        raise InputError(
            f"{names[0]} has {counted(n_first, 'line')} but {names[1]} has {n_second:,}; "
            "they must match line by line"
        )


def _split_bitext(bitext: Text, raw: bool) -> Iterator[tuple[str, str]]:
    """The first line that is not blank decides between `|||` and tabs for the whole file."""
    separator = None
    for number, line in enumerate(read_lines(bitext), 1):
        if not line.strip(" \t"):
            yield "", ""
            continue
        separator = separator or (_SEPARATOR if _SEPARATOR in line else "\t")
        sides = _tab_columns(line, raw) if separator == "\t" else _bar_sides(line)
        if len(sides) != 2:
            found = f"{len(sides) - 1} {'tabs' if separator == chr(9) else 'separators'}"
            raise line_error(
                bitext,
                number,
                "expected 'source ||| target' or two tab-separated columns, "
                f"but found {found if len(sides) > 2 else 'no separator'}",
            )
        if raw and separator == _SEPARATOR:
            sides = [sides[0].removesuffix(" "), sides[1].removeprefix(" ")]
        yield sides[0], sides[1]


def _bar_sides(line: str) -> list[str]:
    """Beside one `|||` that stands alone, other bars are part of a token."""
    spaced = _SPACED_SEPARATOR.split(line)
    return spaced if len(spaced) == 2 else line.split(_SEPARATOR)


def _tab_columns(line: str, keep_quotes: bool) -> list[str]:
    """Without the empty columns and the quotes that a spreadsheet adds."""
    cells = line.split("\t")
    if not "".join(cells[2:]).strip(" "):
        del cells[2:]
    if keep_quotes:
        return cells
    # Tokenised text has a space inside its own quotes, and to drop those would move its tokens.
    are_quoted = [bool(_IN_TIGHT_QUOTES.fullmatch(cell)) for cell in cells]
    return [
        unquote(cell) if is_quoted and (cell != '""' or all(are_quoted)) else cell
        for cell, is_quoted in zip(cells, are_quoted, strict=True)
    ]
