"""Sparse counts of word pairs, and their sums."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from mtplug._arrays import Bools, Float32s, Float64s, Int32s, Int64s
from mtplug._jit import lean_kernel

_FREE = -1
_PART_SIZE = 1 << 16


class Counts(NamedTuple):
    """How often `source[k]` was linked to `target[k]`, as each direction counts it."""

    source: Int32s
    target: Int32s
    forward: Float32s
    reverse: Float32s

    @classmethod
    def empty(cls) -> "Counts":
        return cls.symmetric(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0, np.float32))

    @classmethod
    def symmetric(cls, source: Int32s, target: Int32s, counts: Float32s) -> "Counts":
        """Pairs that have the same count in both directions."""
        return cls(source=source, target=target, forward=counts, reverse=counts.copy())

    @classmethod
    def joined(cls, parts: Sequence["Counts"]) -> "Counts":
        """The parts end to end; a pair may then stand more than once."""
        return cls(*map(np.concatenate, zip(cls.empty(), *parts, strict=True)))

    def select(self, rows: Any) -> "Counts":
        return Counts(*(column[rows] for column in self))

    def summed(self) -> "Counts":
        """Each pair once, in the order of first appearance."""
        total = CountSum(len(self.source))
        total.add(self)
        return total.result()

    def plus(self, few: "Counts") -> "Counts":
        """Add a few counts to these distinct pairs, without summing all of them again."""
        is_near = _is_among(self.source, few.source) & _is_among(self.target, few.target)
        near = Counts.joined([self.select(is_near), few]).summed()
        return Counts._make(
            np.concatenate([column[~is_near], rest])
            for column, rest in zip(self, near, strict=True)
        )

    def keep(self, is_kept: Bools) -> "Counts":
        """As `select`, but it overwrites these counts and so takes next to no memory."""
        kept = self.select(slice(np.count_nonzero(is_kept)))
        for column, start in zip(self, kept, strict=True):
            start[:] = column[is_kept]
        return kept

    def totals(self, n_sources: int, n_targets: int) -> tuple[Float64s, Float64s]:
        """Each source word's forward count, and each target word's reverse count."""
        by_source, by_target = np.zeros(n_sources), np.zeros(n_targets)
        for some in self.in_parts():
            np.add.at(by_source, some.source, some.forward.astype(np.float64))
            np.add.at(by_target, some.target, some.reverse.astype(np.float64))
        return by_source, by_target

    def in_parts(self) -> Iterator["Counts"]:
        """Slices that are so short that arithmetic on them takes little memory."""
        for start in range(0, len(self.source), _PART_SIZE):
            yield self.select(slice(start, start + _PART_SIZE))

    def codes(self) -> Int64s:
        """One number for each pair."""
        return self.source.astype(np.int64) << 32 | self.target

    def are_valid(self) -> bool:
        return all(
            ((column >= 0) & (column < 1e12)).all() for column in (self.forward, self.reverse)
        )

    @classmethod
    def from_arrays(
        cls, arrays: Mapping[str, Any], prefix: str, n_sources: int, n_targets: int
    ) -> "Counts":
        """Take saved columns, and check them."""
        named = zip(cls._fields, cls.empty(), strict=True)
        counts = cls._make(
            np.ascontiguousarray(arrays[prefix + name], like.dtype) for name, like in named
        )
        if {column.shape for column in counts} != {(len(counts.source),)} or not counts.are_valid():
            raise ValueError("the counts are out of range")
        for ids, n_words in ((counts.source, n_sources), (counts.target, n_targets)):
            if not ((ids >= 0) & (ids < n_words)).all():
                raise ValueError("the counts do not fit the words")
        return counts


def _is_among(words: Int32s, chosen: Int32s) -> Bools:
    is_chosen = np.zeros(chosen.max(initial=0) + 2, np.bool_)
    is_chosen[chosen] = True
    return is_chosen.take(words, mode="clip")


class CountSum:
    """A running sum of counts, whose memory follows the number of distinct pairs."""

    def __init__(self, n_expected: int = 0) -> None:
        """A good guess at the number of distinct pairs saves growing."""
        self._sums = Counts.empty()  # Its first `_n_pairs` rows are in use.
        self._n_pairs = 0
        self._grow(n_expected)

    def add(self, counts: Counts) -> None:
        most_pairs = self._n_pairs + len(counts.source)
        if most_pairs > len(self._sums.source):
            self._grow(most_pairs)
        self._n_pairs = _add_counts(self._sums, self._n_pairs, self._index, counts)

    def result(self) -> Counts:
        """Each pair once, in the order of first appearance."""
        return self._sums.select(slice(self._n_pairs))

    def _grow(self, most_pairs: int) -> None:
        """Rows that are never written take no memory, so it can be generous with them."""
        old, n_rows = self.result(), 1 << most_pairs.bit_length()
        self._index = np.full(2 * n_rows, _FREE, np.int32)
        self._sums = Counts._make(np.empty(n_rows, column.dtype) for column in old)
        if self._n_pairs:  # A first run thus gets to the slowest kernel before it needs this one.
            _add_counts(self._sums, 0, self._index, old)


@lean_kernel
def _add_counts(sums: Counts, n_pairs: int, index: Int32s, counts: Counts) -> int:
    """Add to the first rows of `sums`, and return how many are in use after that.

    `index` is a hash table of those rows, with linear probing. Its size is a power of two.
    """
    mask = len(index) - 1
    for item in range(len(counts.source)):
        source, target = counts.source[item], counts.target[item]
        slot = ((source * 0x9E3779B1 + target) * 0x2545F4914F6CDD1D >> 31) & mask
        row = index[slot]
        while row != _FREE and (sums.source[row] != source or sums.target[row] != target):
            slot = (slot + 1) & mask
            row = index[slot]
        if row == _FREE:
            row = index[slot] = n_pairs
            n_pairs += 1
            sums.source[row], sums.target[row] = source, target
            sums.forward[row] = sums.reverse[row] = 0
        sums.forward[row] += counts.forward[item]
        sums.reverse[row] += counts.reverse[item]
    return n_pairs
