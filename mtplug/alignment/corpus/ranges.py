"""Many ranges of numbers at once, for work on sentences that needs no loop over them."""

import numpy as np

from mtplug._arrays import Int64s


def ranges(starts: Int64s, lengths: Int64s) -> tuple[Int64s, Int64s]:
    """The numbers of many ranges, end to end: which range each is from, and the number."""
    rows = np.repeat(np.arange(len(starts)), lengths)
    return rows, np.arange(len(rows)) + (starts - np.cumsum(lengths) + lengths)[rows]


def equal_rows(keys: Int64s, sorted_keys: Int64s) -> tuple[Int64s, Int64s]:
    """Every two rows that have the same key: the one in `keys`, and the one in `sorted_keys`."""
    firsts = np.searchsorted(sorted_keys, keys)
    return ranges(firsts, np.searchsorted(sorted_keys, keys, side="right") - firsts)
