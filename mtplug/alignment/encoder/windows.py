"""Cutting a sentence that is longer than the encoder's input into overlapping windows."""

from itertools import pairwise
from typing import NamedTuple


class Window(NamedTuple):
    """Both fields are positions in the sentence's subwords."""

    seen: range  # What the encoder reads.
    kept: range  # The subwords that take their vectors from this window.


def cut_windows(n_subwords: int, size: int) -> list[Window]:
    """Windows that overlap by a quarter or more, and part where each is furthest from its edge."""
    if n_subwords <= size:
        return [Window(seen=range(n_subwords), kept=range(n_subwords))]
    starts = [*range(0, n_subwords - size, size - size // 4), n_subwords - size]
    borders = [0, *((one + size + other) // 2 for one, other in pairwise(starts)), n_subwords]
    return [
        Window(seen=range(start, start + size), kept=range(first, end))
        for start, (first, end) in zip(starts, pairwise(borders), strict=True)
    ]
