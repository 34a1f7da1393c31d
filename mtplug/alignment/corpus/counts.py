"""Sparse counts of word pairs, and the hash table that sums them and looks them up."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Float64s, Int32s, Int64s
from mtplug._jit import inner_kernel, lean_kernel
from mtplug._vectors import LANES, find_lane

_FREE = -1
_PAIRS_PER_BUCKET = 9  # Of 16 slots: about one bucket in fifty overflows.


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
        table = allocate_table(np.bincount(self.source))
        slots = insert(table, self)
        firsts = np.flatnonzero(slots >= 0)
        at = 2 * slots[firsts]
        return Counts(
            source=self.source[firsts],
            target=self.target[firsts],
            forward=table.values[at],
            reverse=table.values[at + 1],
        )

    def plus(self, few: "Counts") -> "Counts":
        """Add a few counts to these distinct pairs, without summing all of them again."""
        is_near = np.isin(self.source, few.source, kind="table") & np.isin(
            self.target, few.target, kind="table"
        )
        return Counts.joined(
            [self.select(~is_near), Counts.joined([self.select(is_near), few]).summed()]
        )

    def totals(self, n_sources: int, n_targets: int) -> tuple[Float64s, Float64s]:
        """Each source word's forward count, and each target word's reverse count."""
        by_source = np.bincount(self.source, self.forward, n_sources)
        by_target = np.bincount(self.target, self.reverse, n_targets)
        return by_source.astype(np.float64), by_target.astype(np.float64)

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


class CountTable(NamedTuple):
    """Source word e owns the buckets `rows[e]:rows[e + 1]`, each of 16 slots.

    One vector comparison searches a bucket. Bucket 0 belongs to no word, so a miss can read zeros.
    """

    rows: Int64s
    targets: Int32s  # By slot.
    values: Float32s  # Forward and reverse count, by slot.


def allocate_table(most_pairs: Int64s) -> CountTable:
    """An empty table with room for `most_pairs[e]` pairs of each source word e."""
    rows = np.cumsum(np.concatenate([[1], -(-most_pairs // _PAIRS_PER_BUCKET)]), dtype=np.int64)
    n_slots = int(rows[-1]) * LANES
    targets = aligned_zeros(n_slots, np.int32)
    targets.fill(_FREE)
    return CountTable(rows=rows, targets=targets, values=np.zeros(2 * n_slots, np.float32))


def aligned_zeros(size: int, dtype: Any) -> Any:
    """32-bit zeros that begin on a cache line, so that no aligned vector lies across two."""
    array = np.zeros(size + LANES, dtype)
    skip = -array.ctypes.data // 4 % LANES
    return array[skip : skip + size]


@inner_kernel
def _home_bucket(first: int, end: int, target: int) -> int:
    return first + ((target * 0x9E3779B1 & 0xFFFFFFFF) * (end - first) >> 32)


@inner_kernel
def find_slot(targets: Int32s, first: int, end: int, target: int) -> int:
    """The slot of `target` in the buckets `first:end`, or 0 if it has none."""
    bucket = _home_bucket(first, end, target)
    lane = find_lane(targets, bucket * LANES, target)
    while targets[np.uint64(bucket * LANES + LANES - 1)] != _FREE and lane == LANES:
        bucket = bucket + 1 if bucket + 1 < end else first
        lane = find_lane(targets, bucket * LANES, target)
    return (bucket * LANES + lane) * (lane < LANES)


def insert(table: CountTable, counts: Counts) -> Int64s:
    """Add counts. Give each item's slot if it is the first of its pair, and -1 if it is not."""
    new_slots = np.empty(len(counts.source), np.int64)
    _insert(table, counts, new_slots)
    return new_slots


@lean_kernel
def _insert(table: CountTable, counts: Counts, new_slots: Int64s) -> None:
    for item in range(len(counts.source)):
        target = counts.target[item]
        first, end = table.rows[counts.source[item]], table.rows[counts.source[item] + 1]
        bucket = _home_bucket(first, end, target)
        while True:
            found = find_lane(table.targets, bucket * LANES, target)
            lane = min(found, find_lane(table.targets, bucket * LANES, _FREE))
            if lane < LANES:
                break
            bucket = bucket + 1 if bucket + 1 < end else first
        slot = bucket * LANES + lane
        table.targets[slot] = target
        table.values[2 * slot] += counts.forward[item]
        table.values[2 * slot + 1] += counts.reverse[item]
        new_slots[item] = slot if found == LANES else -1


class CountSum:
    """A running sum of counts, whose memory follows the number of distinct pairs."""

    _MIN_PENDING = 1 << 22

    def __init__(self) -> None:
        self._parts: list[Counts] = []
        self._n_summed = self._n_pending = 0

    def add(self, counts: Counts) -> None:
        self._parts.append(counts)
        self._n_pending += len(counts.source)
        if self._n_pending > max(self._MIN_PENDING, self._n_summed):
            self.result()

    def result(self) -> Counts:
        joined, self._parts = Counts.joined(self._parts), []
        self._parts = [joined.summed()]
        self._n_summed, self._n_pending = len(self._parts[0].source), 0
        return self._parts[0]
