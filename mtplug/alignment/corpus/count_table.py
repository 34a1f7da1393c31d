"""The hash table in which the kernels look up the counts of word pairs.

Most pairs of words in a sentence pair have no count, so a miss has to be cheap: each bucket has a
signature that rules out nearly all of them. The entries lie end to end, to stay in the CPU's cache.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Float32s, Int32s
from mtplug._jit import inner_kernel, lean_kernel
from mtplug._vectors import LANES, find_lane, prefetch
from mtplug.alignment.corpus.counts import Counts

_PAIRS_PER_BUCKET = 2  # About one miss in fifty then gets past the signature.


class CountTable(NamedTuple):
    """Source key e owns the buckets `rows[e]:rows[e + 1]`. Entry 0 is for a miss, and has zeros."""

    rows: Int32s
    # Two numbers for each bucket: its first entry, and the `signature_bits` of all its entries.
    buckets: NDArray[np.uint32]
    targets: Int32s  # By entry.
    values: Float32s  # The forward and the reverse count of each entry.

    @classmethod
    def of(cls, counts: Counts) -> "CountTable":
        """A table of pairs that each stand once. Its last row is empty."""
        n_buckets = -(-np.bincount(counts.source) // _PAIRS_PER_BUCKET)
        rows = np.cumsum(np.concatenate([[0], np.maximum(n_buckets, 1), [1]]), dtype=np.int32)
        table = cls(
            rows=rows,
            buckets=np.zeros(2 * (rows[-1] + 1), np.uint32),
            targets=np.zeros(1 + len(counts.source) + LANES, np.int32),
            values=np.zeros(2 * (1 + len(counts.source)), np.float32),
        )
        if len(counts.source):  # A first run thus compiles the slowest kernel before this one.
            _fill(table, counts)
        return table


@inner_kernel
def hash_key(target: int) -> int:
    """32 bits. The highest choose the bucket, and lower ones the bits of the signature."""
    return target * 0x9E3779B1 & 0xFFFFFFFF


@inner_kernel
def signature_bits(hashed: int) -> int:
    return 1 << (hashed >> 11 & 31) | 1 << (hashed >> 3 & 31)


@inner_kernel
def find_bucket(first: int, end: int, hashed: int) -> int:
    """Where in `buckets` a target belongs, given its source's row."""
    return 2 * (first + (hashed * (end - first) >> 32))


@inner_kernel
def _first_entry(table: CountTable, bucket: int) -> int:
    first: int = table.buckets[np.uint64(bucket)] & 0x7FFFFFFF  # The mask makes it signed.
    return first


@inner_kernel
def prefetch_entries(table: CountTable, bucket: int) -> None:
    """Start to fetch a bucket's entries. Waiting for memory is most of a look-up's time."""
    first = _first_entry(table, bucket)
    prefetch(table.targets, first)
    prefetch(table.targets, first + LANES - 1)
    prefetch(table.values, 2 * first + 2)


@inner_kernel
def find_entry(table: CountTable, bucket: int, target: int) -> int:
    """The entry of `target` in a bucket, or 0 if it has none."""
    at, end = _first_entry(table, bucket), _first_entry(table, bucket + 2)
    lane = find_lane(table.targets, at, target)
    while at + LANES < end and lane == LANES:
        at += LANES
        lane = find_lane(table.targets, at, target)
    return (at + lane) * (at + lane < end)


@lean_kernel
def _fill(table: CountTable, counts: Counts) -> None:
    """A counting sort: each bucket's number counts down from its end to its first entry."""
    rows, buckets, targets, values = table
    for item in range(len(counts.source)):
        source, hashed = counts.source[item], hash_key(counts.target[item])
        bucket = find_bucket(rows[source], rows[source + 1], hashed)
        buckets[bucket] += 1
        buckets[bucket + 1] |= signature_bits(hashed)
    end = 1
    for bucket in range(0, len(buckets), 2):
        end += buckets[bucket]
        buckets[bucket] = end
    for item in range(len(counts.source)):
        source, target = counts.source[item], counts.target[item]
        bucket = find_bucket(rows[source], rows[source + 1], hash_key(target))
        buckets[bucket] -= 1
        entry = buckets[bucket]
        targets[entry] = target
        values[2 * entry], values[2 * entry + 1] = counts.forward[item], counts.reverse[item]
