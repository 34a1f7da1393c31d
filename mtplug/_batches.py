"""Cutting a stream into batches. No item is read before the batch that holds it is asked for."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

_Item = TypeVar("_Item")


def batches(items: Iterable[_Item], n_items: int) -> Iterator[list[_Item]]:
    """Lists of `n_items`; the last may be shorter."""
    rest = iter(items)
    while batch := list(islice(rest, n_items)):
        yield batch


def batches_by_size(
    items: Iterable[_Item], size_of: Callable[[_Item], int], full_size: int
) -> Iterator[list[_Item]]:
    """Lists that end with the item which brings their size to `full_size`."""
    batch, size = [], 0
    for item in items:
        batch.append(item)
        size += size_of(item)
        if size >= full_size:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
