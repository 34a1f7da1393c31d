"""Counting the n-grams of sequences of numbered symbols.

Symbols run from 0 to `n_symbols` - 1. The end of a sequence is the symbol `n_symbols`, and its
start is `n_symbols` + 1.
"""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Float64s, Int32s, Int64s


class Sequences(NamedTuple):
    """Sequences laid end to end: number i is `symbols[starts[i]:starts[i + 1]]`."""

    symbols: Int32s
    starts: Int64s

    @classmethod
    def of(cls, sequences: Iterable[Sequence[int]]) -> "Sequences":
        """Pack lists of symbols."""
        rows = list(sequences)
        return cls(np.fromiter(chain.from_iterable(rows), np.int32), starts_of(map(len, rows)))

    @property
    def lengths(self) -> Int64s:
        return np.diff(self.starts)

    def select(self, kept: Bools) -> "Sequences":
        """The sequences for which `kept` is true."""
        lengths = self.lengths
        return Sequences(self.symbols[np.repeat(kept, lengths)], starts_of(lengths[kept]))

    def mirrored(self) -> "Sequences":
        """Each sequence read from its end."""
        mirror = np.repeat(self.starts[:-1] + self.starts[1:] - 1, self.lengths)
        return Sequences(self.symbols[mirror - np.arange(len(mirror))], self.starts)


def starts_of(lengths: Iterable[int]) -> Int64s:
    """Where sequences of these lengths start when laid end to end, and where the last ends."""
    sizes = lengths if isinstance(lengths, np.ndarray) else np.fromiter(lengths, np.int64)
    return np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])


class Level(NamedTuple):
    """The n-grams of one length, sorted by context and then by last symbol."""

    context: Int32s  # The n-gram without its last symbol, as an index into the level below.
    suffix: Int32s  # The same, without its first symbol.
    symbol: Int32s
    counts: Float64s


def count_ngrams(
    sequences: Sequences,
    n_symbols: int,
    order: int,
    weights: Float64s | None = None,
    *,
    is_fragment: Bools | None = None,
) -> list[Level]:
    """A level for each length up to `order`. The first lists every symbol, seen or not.

    A sequence counts as often as its weight says, which need not be a whole number. A
    fragment, such as a phrase out of a sentence, is counted without a start and an end.
    """
    if weights is not None and not weights.all():
        kept = weights > 0
        sequences, weights = sequences.select(kept), weights[kept]
        is_fragment = None if is_fragment is None else is_fragment[kept]
    start, base = n_symbols + 1, n_symbols + 2
    text = _with_boundaries(sequences, n_symbols)
    weight = None if weights is None else np.repeat(weights, sequences.lengths + 2)
    ending_at = text  # The index of the latest level's n-gram that ends at each position, or -1.
    is_predicted = text != start
    if is_fragment is not None:
        is_skipped = (text >= n_symbols) & np.repeat(is_fragment, sequences.lengths + 2)
        ending_at, is_predicted = np.where(is_skipped, -1, text), is_predicted & ~is_skipped
    counts = np.bincount(
        text[is_predicted], None if weight is None else weight[is_predicted], base
    ).astype(np.float64)
    root = np.zeros(base, np.int32)
    levels = [
        Level(context=root, suffix=root, symbol=np.arange(base, dtype=np.int32), counts=counts)
    ]
    for _ in range(1, order):
        places = np.flatnonzero((ending_at[:-1] >= 0) & is_predicted[1:]) + 1
        keys = ending_at[places - 1].astype(np.int64) * base + text[places]
        keys, found = np.unique(keys, return_inverse=True)
        suffix = np.empty(len(keys), np.int32)
        suffix[found] = ending_at[places]
        counts = np.bincount(found, None if weight is None else weight[places]).astype(np.float64)
        context, symbol = (part.astype(np.int32) for part in np.divmod(keys, base))
        levels.append(Level(context=context, suffix=suffix, symbol=symbol, counts=counts))
        ending_at = np.full(len(text), -1, np.int32)
        ending_at[places] = found
    return levels


def _with_boundaries(sequences: Sequences, n_symbols: int) -> Int32s:
    starts = sequences.starts + 2 * np.arange(len(sequences.starts))
    text = np.full(starts[-1], -1, np.int32)
    text[starts[:-1]] = n_symbols + 1
    text[starts[1:] - 1] = n_symbols
    text[text < 0] = sequences.symbols
    return text
