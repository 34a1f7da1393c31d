"""The features that depend on the input alone (Yao 2014, chapters 3 to 5), as hashed keys.

The transducer takes a step for each source letter, and one more for the word's end. A feature is a
key that is joined with the step's choice. Saved weights are only good for these very templates
and this hash function.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Int32s, Int64s
from mtplug.ngram.counts import Sequences
from mtplug.transliteration.units.hashing import mix

ABSENT = -1

# Windows of source letters, from one offset to another. They were chosen by judgement.
_WINDOWS = [(a, b) for a in range(-4, 1) for b in range(6) if b - a <= 5]
_LONE_WINDOWS = [(-2, -2), (-3, -2), (2, 2), (3, 3), (2, 3), (3, 4)]
_CHAIN_WINDOWS = [(0, 1), (0, 2), (-2, 1), (0, 3)]
_CHUNK_WINDOWS = [(0, 0), (-1, -1), (1, 1), (-1, 0), (0, 1), (-1, 1), (0, 2), (-2, 0)]


class InputFeatures(NamedTuple):
    """Words, each closed by an end letter, with keys as [step, template]. A key may be `ABSENT`."""

    letters: Int32s
    starts: Int64s
    by_unit: Int32s  # Joined with the unit that is chosen.
    by_spelling: Int32s  # Joined with its target letters, so shared among source letters.
    chained: Int32s  # Joined with the unit and the one before it.


class AlignedChunks(NamedTuple):
    """A supplement, cut into a chunk per source letter. Those of one `kind` share weights."""

    kind: int
    chunks: Int64s  # A hash of each chunk, or 0 where the word has no such supplement.


class _StepColumns:
    """Makes keys out of columns that have a value for each step."""

    def __init__(self, words: Sequences, end_letter: int) -> None:
        self._ends = words.starts[1:]
        self.letters = np.insert(words.symbols, self._ends, end_letter)
        self.starts = words.starts + np.arange(len(words.starts))
        sizes, places = np.diff(self.starts), np.arange(len(self.letters))
        self.n_before = places - np.repeat(self.starts[:-1], sizes)
        self.n_after = np.repeat(self.starts[1:], sizes) - places - 1

    def closed(self, column: Int64s) -> Int64s:
        """From a value for each letter to one for each step: 0 stays, and the end gets 1."""
        return np.insert(column, self._ends, column[self._ends - 1] != 0)

    def window(self, column: Int64s, first: int, last: int) -> Int64s:
        code = np.zeros(len(column), np.int64)
        for offset in range(first, last + 1):
            is_inside = self.n_after >= offset if offset > 0 else self.n_before >= -offset
            code = mix(code, np.where(is_inside, np.roll(column, -offset), -1))
        return code

    def spread(self, column: Int64s) -> Int64s:
        """From a value for each word to one for each step."""
        return np.repeat(column, np.diff(self.starts))


class _KeyTable:
    """One of the tables of `InputFeatures`, as it is being built."""

    def __init__(self, base: Int64s) -> None:
        self._base = base
        self._columns: list[Int32s] = []

    def add(self, name: Iterable[int], *parts: Int64s, where: Int64s | None = None) -> None:
        salt = np.zeros(1, np.int64)
        for number in name:
            salt = mix(salt, np.array([number]))
        code = mix(salt, self._base)
        for part in parts:
            code = mix(code, part)
        keys = (code >> 33 & 0x7FFFFFFF).astype(np.int32)
        self._columns.append(keys if where is None else np.where(where != 0, keys, ABSENT))

    def table(self) -> Int32s:
        columns, self._columns = self._columns, []
        return np.ascontiguousarray(np.array(columns, np.int32).T)


def make_features(
    words: Sequences,
    end_letter: int,
    supplements: Sequence[AlignedChunks] = (),
    sounds: Sequence[Int64s] = (),
) -> InputFeatures:
    """`sounds` has a column for each phonetic feature: its level at each letter, or 0."""
    steps = _StepColumns(words, end_letter)
    source = steps.letters.astype(np.int64)
    by_unit, by_spelling, chained = (
        _KeyTable(source),
        _KeyTable(np.zeros_like(source)),
        _KeyTable(source),
    )
    for window in _WINDOWS + _LONE_WINDOWS:
        by_unit.add((0, *window), steps.window(source, *window))
    for window in _CHAIN_WINDOWS:
        chained.add((1, *window), steps.window(source, *window))
    # How a name starts and ends hints at its language, and so at how to read the rest.
    by_unit.add([2], np.minimum(steps.n_before, 4), np.minimum(steps.n_after, 6))
    by_unit.add([3], steps.spread(steps.window(source, 0, 1)[steps.starts[:-1]]))
    for size in (1, 2, 3):
        ending = steps.spread(steps.window(source, -size, -1)[steps.starts[1:] - 1])
        by_unit.add((4, size), ending)
        if size == 2:
            by_unit.add([5], ending, steps.window(source, 1, 1))
    by_spelling.add([6], steps.window(source, 1, 1))
    by_spelling.add([7], steps.window(source, 1, 2))

    closed = [(kind, steps.closed(chunks)) for kind, chunks in supplements]
    for kind, chunks in closed:
        for window in _CHUNK_WINDOWS:
            code = steps.window(chunks, *window)
            by_unit.add((8, kind, *window), code, where=chunks)
            if window in ((0, 0), (0, 1), (-1, 0)):
                by_spelling.add((9, kind, *window), code, where=chunks)
            if window in ((0, 0), (0, 1)):
                chained.add((10, kind, *window), code, where=chunks)
        for window in ((-1, -1), (1, 1), (-1, 1), (1, 2)):
            by_unit.add((11, kind, *window), chunks, steps.window(source, *window), where=chunks)
    for (kind, chunks), (other, others) in combinations(closed[:4], 2):
        by_unit.add((12, kind, other), chunks + others, where=(chunks != 0) & (others != 0))
    for feature, levels in enumerate(map(steps.closed, sounds)):
        by_unit.add((13, feature), levels, where=levels)
        by_unit.add((14, feature), steps.window(levels, -1, 1), where=levels)
    return InputFeatures(
        letters=steps.letters,
        starts=steps.starts,
        by_unit=by_unit.table(),
        by_spelling=by_spelling.table(),
        chained=chained.table(),
    )
