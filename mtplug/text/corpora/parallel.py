"""The one reader of sentence pairs: from two files, or from one in any of its forms."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice, zip_longest
from typing import Any, TypeVar

from mtplug._errors import InputError, MtplugError, UsageError
from mtplug._wording import counted
from mtplug.text.corpora.numbering import warn_of_numbers, without_numbers
from mtplug.text.corpora.tables import BARS, DelimitedTable
from mtplug.text.corpora.tmx import is_xml, read_tmx
from mtplug.text.lines import (
    NamedLines,
    Text,
    as_file,
    check_one_stdin,
    is_rereadable,
    name_of,
    peek,
    read_lines,
)
from mtplug.text.wordlists.cells import NumberedLine, filled_lines
from mtplug.text.wordlists.json_lines import JsonTable, is_json
from mtplug.text.wordlists.reader import Columns, open_items, parse_columns
from mtplug.text.wordlists.sides import are_sentences, named_columns, only_sides, text_columns

_Record = TypeVar("_Record")
_SAMPLE_SIZE = 100  # A file's layout is judged from this many lines, as a word list's is.
_MIN_ROWS_TO_DOUBT = 10  # By judgement.
_N_LINES_FOR_XML = 10  # Blank lines may stand before its first tag.


def split_tokens(line: str) -> list[str]:
    """Split on spaces and tabs alone, so that positions agree with other aligners'."""
    tokens = line.replace("\t", " ").split(" ")
    return [token for token in tokens if token] if "" in tokens else tokens


def read_parallel(
    source: Text,
    target: Text | None = None,
    *,
    columns: Columns = None,
    raw: bool = False,
    one_by_one: bool = False,
) -> Iterator[tuple[str, str]]:
    """Yield a pair for each line, row or translation unit; an empty one gives an empty pair.

    With no `target`, `source` is `src ||| tgt`, a table, JSON lines or TMX, whichever it holds.
    Its `columns` are header names, JSON keys, TMX languages or numbers from 1. With `one_by_one`,
    no line is read before the one above it has been answered. With `raw`, each side is what a file
    of its own would hold, so that offsets in it are true: it loses the space beside `|||`, and
    keeps its quotes between tabs.
    """
    n_ahead = 1 if one_by_one else _SAMPLE_SIZE
    if target is None:
        pairs = _read_one_file(source, _two_columns(columns), n_ahead, raw)
    elif columns is not None:
        raise UsageError("columns are for a corpus in one file, but two files were given")
    else:
        pairs = zip_records(source, target, lambda text: without_numbers(text, read_lines(text)))
    sample = list(islice(pairs, n_ahead))
    texts = [source] if target is None else [source, target]
    warn_of_numbers([(text, [pair[at] for pair in sample]) for at, text in enumerate(texts)])
    yield from chain(sample, pairs)


def zip_records(
    first: Any, second: Any, read: Callable[[Any], Iterator[_Record]]
) -> Iterator[tuple[_Record, _Record]]:
    """Yield the records that `read` makes of each line, side by side.

    Unequal lengths are an error that gives both counts. Files and lists are counted before the
    first pair comes out; a pipe is checked at its end.
    """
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
    return _count(read_lines(file)) if is_rereadable(file) else None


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


def _read_one_file(
    text: Text, columns: Sequence[str | int], n_ahead: int, raw: bool
) -> Iterator[tuple[str, str]]:
    head, text = peek(text, min(n_ahead, _N_LINES_FOR_XML))
    if is_xml("\n".join(head)):
        yield from read_tmx(text, columns)
        return
    lines: Iterator[NumberedLine] = enumerate(without_numbers(text, read_lines(text)), 1)
    if n_ahead == 1:  # Blank lines are answered before any line has shown the format.
        for item in lines:
            if item[1].strip():
                lines = chain([item], lines)
                break
            yield "", ""
    table = _open_table(text, lines, n_ahead, columns)
    if columns and table.sample:
        sides = named_columns(text, table.header, table.width, columns)
    elif not table.sample or (table.width == 2 and not table.header):
        sides = [0, 1]
    else:
        # A few rows cannot show that one of just two columns, such as an id, is no text.
        is_pair = len(table.candidates) == 2 and len(table.sample) < _MIN_ROWS_TO_DOUBT
        found = table.candidates if is_pair else text_columns(table.sample, table.candidates)
        sides = only_sides(text, table.header, table.sample, found)
    if isinstance(table, DelimitedTable):
        yield from table.pairs(sides, are_chosen=bool(columns), raw=raw)
    elif table.sample:
        yield from ((cells[0], cells[1]) for _, cells in table.rows(sides))


def _two_columns(chosen: Columns) -> list[str | int]:
    columns = parse_columns(chosen)
    if len(columns) not in (0, 2) or len(set(columns)) < len(columns):
        given = ",".join(map(str, columns))
        raise UsageError(f"expected two different columns, such as 2,1 or en,hi, not {given!r}")
    return columns


def _open_table(
    text: Text, lines: Iterator[NumberedLine], n_ahead: int, columns: Sequence[str | int]
) -> DelimitedTable | JsonTable:
    first = filled_lines(lines, min(n_ahead, 3))
    if is_json(first):
        return JsonTable(text, chain(first, lines), n_ahead, joins_lists=True)
    names = [column for column in columns if isinstance(column, str)]
    return DelimitedTable(text, chain(first, lines), n_ahead, names)


def look_for_corpus(text: Any, chosen: Columns = None) -> tuple[bool, Any]:
    """Whether one file has pairs of sentences, for a command that also takes other kinds of text.

    That is TMX, `source ||| target`, or a table of sentences. The text that is returned is to be
    used in place of `text`, which may have been a pipe, or the rows of a word list.
    """
    if not as_file(text) and not isinstance(text, NamedLines):
        items, are_lines = open_items(text)
        text = text if isinstance(text, list | tuple) else items
        if not are_lines:
            return False, text
    head, text = peek(text, _SAMPLE_SIZE)
    if is_xml("\n".join(head)):
        return True, text
    try:
        columns = _two_columns(chosen)
        table = _open_table(text, enumerate(head, 1), _SAMPLE_SIZE, columns)
        if isinstance(table, DelimitedTable) and table.delimiter == BARS:
            return 2 * sum(len(row) > 1 for row in table.sample) > len(table.sample), text
        sides = named_columns(text, table.header, table.width, columns)
    except MtplugError:  # The reader that the caller chooses will say what is wrong.
        return False, text
    sides = sides or text_columns(table.sample, table.candidates)[:2]
    return are_sentences(table.sample, sides), text
