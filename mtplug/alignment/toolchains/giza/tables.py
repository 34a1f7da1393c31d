"""GIZA++'s vocabularies (.vcb), co-occurrence lists (.cooc) and t-tables."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float64s, Int32s, Int64s
from mtplug._errors import InputError
from mtplug.text.corpora.parallel import split_tokens
from mtplug.text.lines import Text, line_error, name_of, read_lines

NULL = 0
FIRST_ID = 2  # Moses keeps 1 for UNK.
_MAX_ID = 100_000_000
_LINES_AT_ONCE = 1 << 16


class GizaVocabulary(NamedTuple):
    """Words and their corpus frequencies by id. An id that has no word has the empty string."""

    words: list[str]
    frequencies: Float64s


class GizaTable(NamedTuple):
    """t(observed | given) of pairs of ids."""

    given: Int32s
    observed: Int32s
    probabilities: Float64s

    def select(self, rows: Int64s) -> "GizaTable":
        return GizaTable(self.given[rows], self.observed[rows], self.probabilities[rows])


def read_vocabulary(text: Text) -> GizaVocabulary:
    entries: dict[int, tuple[str, float]] = {}
    for number, line in enumerate(read_lines(text), 1):
        if not (cells := split_tokens(line)):
            continue
        try:
            id_cell, word, count_cell = cells
            word_id, count = int(id_cell), float(count_cell)
        except ValueError:
            raise line_error(text, number, f"expected 'id word count', not {line[:50]!r}") from None
        if not (NULL < word_id < _MAX_ID and 0 <= count < 1e15):
            raise line_error(text, number, f"the id or the count is out of range: {line[:50]!r}")
        if word_id in entries:
            raise line_error(text, number, f"the id {word_id} is given twice")
        entries[word_id] = word, count
    if not entries:
        raise InputError(f"{name_of(text)} has no words")
    vocabulary = GizaVocabulary([""] * (max(entries) + 1), np.zeros(max(entries) + 1))
    for word_id, (word, count) in entries.items():
        vocabulary.words[word_id], vocabulary.frequencies[word_id] = word, count
    return vocabulary


def vocabulary_lines(vocabulary: GizaVocabulary) -> Iterator[str]:
    for word_id, (word, count) in enumerate(zip(*vocabulary, strict=True)):
        if word:
            yield f"{word_id} {word} {count:.0f}\n"


def read_table(text: Text, n_given: int, n_observed: int) -> GizaTable:
    """Read a t-table whose ids are under these sizes.

    MGIZA++ takes an empty table, and stops reading at a NaN, silently. Here both are errors.
    """
    rows = _read_numbers(text, "source_id target_id probability", (n_given, n_observed, 1.001))
    return GizaTable(rows[:, 0].astype(np.int32), rows[:, 1].astype(np.int32), rows[:, 2].copy())


def read_cooccurrences(text: Text, n_given: int, n_observed: int) -> tuple[Int32s, Int32s]:
    rows = _read_numbers(text, "source_id target_id", (n_given, n_observed))
    return rows[:, 0].astype(np.int32), rows[:, 1].astype(np.int32)


def table_lines(table: GizaTable) -> Iterator[str]:
    for start in range(0, len(table.given), _LINES_AT_ONCE):
        columns = (column[start : start + _LINES_AT_ONCE].tolist() for column in table)
        yield from map("{} {} {:.7g}\n".format, *columns)


def _read_numbers(text: Text, layout: str, limits: tuple[float, ...]) -> Float64s:
    lines, parts, n_read = read_lines(text), [np.empty((0, len(limits)))], 0
    while batch := list(islice(lines, _LINES_AT_ONCE)):
        rows = _parse(batch, limits)
        if rows is None:
            index = next(k for k, line in enumerate(batch) if _parse([line], limits) is None)
            problem = f"expected '{layout}', not {batch[index][:50]!r}"
            if _parse([batch[index]], (_MAX_ID, _MAX_ID, *limits[2:])) is not None:
                problem = "an id is beyond its vocabulary; are the two .vcb files swapped?"
            raise line_error(text, n_read + index + 1, problem)
        parts.append(rows)
        n_read += len(batch)
    if not any(map(len, parts)):
        raise InputError(f"{name_of(text)} has no entries")
    return np.concatenate(parts)


def _parse(lines: Iterable[str], limits: tuple[float, ...]) -> Float64s | None:
    """The numbers, if every line has two whole ones first and all are from 0 to their limit."""
    filled = [line for line in lines if line.strip()]
    try:
        rows = np.loadtxt(filled, ndmin=2, comments=None) if filled else np.empty((0, len(limits)))
    except ValueError:
        return None
    if rows.shape[1] != len(limits) or not ((rows >= 0) & (rows < limits)).all():
        return None
    return None if (rows[:, :2] % 1).any() else rows
