"""Merging the links of two directions (Koehn, Och and Marcu 2003), in the order of Moses' symal.

The heuristics are greedy, so order matters. Accepted links are visited by target and then source
position, and try their straight neighbours before their diagonal ones. The final step takes the
forward links before the reverse ones.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Int64s
from mtplug._batches import batches
from mtplug._checks import check_choice
from mtplug._jit import kernel
from mtplug.alignment.corpus.flat_links import FlatLinks
from mtplug.text.corpora.links import Link, Links, read_links
from mtplug.text.corpora.parallel import zip_records

METHODS = ("intersection", "union", "grow-diag", "grow-diag-final", "grow-diag-final-and")
DEFAULT_METHOD = "grow-diag-final-and"
_INTERSECTION, _UNION, _GROW_DIAG, _GROW_DIAG_FINAL, _GROW_DIAG_FINAL_AND = range(len(METHODS))

# A link is one integer, target * _ROW + source, so no table is as large as a position.
_ROW = 1 << 31
_NEIGHBOURS = (-_ROW, -1, _ROW, 1, -_ROW - 1, -_ROW + 1, _ROW - 1, _ROW + 1)
# A link's state: proposed by one direction, by both and so accepted, or also done with growing.
_FORWARD, _REVERSE, _ACCEPTED, _GROWN = 1, 2, 3, 4
_BATCH_SIZE = 2000


def symmetrize(forward: Links, reverse: Links, *, method: str = DEFAULT_METHOD) -> list[list[Link]]:
    """Merge two directions' links into one sorted list of (source, target) per sentence pair.

    Each input is a Pharaoh file, its lines, or lists of positions. Both are in source-target
    order, as fast_align writes them; `forward` is the one with at most one link per target word.
    `method` is intersection, union, grow-diag, grow-diag-final or grow-diag-final-and.
    """
    return list(symmetrize_stream(forward, reverse, method=method))


def symmetrize_stream(forward: Links, reverse: Links, *, method: str) -> Iterator[list[Link]]:
    """As `symmetrize`, holding only a batch of sentences at a time."""
    check_choice("method", method, METHODS)
    for batch in batches(zip_records(forward, reverse, read_links), _BATCH_SIZE):
        forwards, reverses = map(FlatLinks.from_lists, zip(*batch, strict=True))
        yield from symmetrize_flat(forwards, reverses, method).to_lists()


def symmetrize_flat(forward: FlatLinks, reverse: FlatLinks, method: str) -> FlatLinks:
    """Merge links, given in any order, into links sorted by source. Releases the GIL."""
    n_most = int(np.max(np.diff(forward.starts) + np.diff(reverse.starts), initial=0))
    union = _LinkUnion(**{name: np.empty(n_most, np.int64) for name in _LinkUnion._fields})
    capacity = len(forward.sources) + len(reverse.sources)
    merged = FlatLinks(
        starts=np.zeros(len(forward.starts), np.int64),
        sources=np.empty(capacity, np.int32),
        targets=np.empty(capacity, np.int32),
    )
    _merge_all(forward, reverse, METHODS.index(method), union, merged)
    n_links = merged.starts[-1]
    return FlatLinks(merged.starts, merged.sources[:n_links], merged.targets[:n_links])


class _LinkUnion(NamedTuple):
    """One sentence's union of links, sorted. A slot stands for a word that has a link."""

    links: Int64s
    states: Int64s
    source_slots: Int64s
    target_slots: Int64s
    source_covered: Int64s
    target_covered: Int64s
    scratch: Int64s


@kernel
def _merge_all(
    forward: FlatLinks, reverse: FlatLinks, method: int, union: _LinkUnion, merged: FlatLinks
) -> None:
    for sentence in range(len(forward.starts) - 1):
        n_links = _load_union(forward, reverse, sentence, union)
        if method >= _GROW_DIAG:
            _mark_covered(union, n_links)
            _grow_diag(union, n_links)
        if method >= _GROW_DIAG_FINAL:
            _add_final(union, n_links, method == _GROW_DIAG_FINAL_AND)
        n_kept = 0
        for at in range(n_links):
            if method == _UNION or union.states[at] >= _ACCEPTED:
                union.scratch[n_kept] = union.links[at] % _ROW * _ROW + union.links[at] // _ROW
                n_kept += 1
        _sort(union.scratch[:n_kept])
        start = merged.starts[sentence]
        for at in range(n_kept):
            merged.sources[start + at] = union.scratch[at] // _ROW
            merged.targets[start + at] = union.scratch[at] % _ROW
        merged.starts[sentence + 1] = start + n_kept


@kernel
def _load_union(forward: FlatLinks, reverse: FlatLinks, sentence: int, union: _LinkUnion) -> int:
    """Fill `links` and `states`, and return their length."""
    n_given = 0
    for given, state in ((forward, _FORWARD), (reverse, _REVERSE)):
        for at in range(given.starts[sentence], given.starts[sentence + 1]):
            union.scratch[n_given] = (given.targets[at] * _ROW + given.sources[at]) * 4 + state
            n_given += 1
    _sort(union.scratch[:n_given])
    n_links = 0
    for at in range(n_given):
        link, state = union.scratch[at] // 4, union.scratch[at] % 4
        if n_links > 0 and union.links[n_links - 1] == link:
            union.states[n_links - 1] |= state
        else:
            union.links[n_links], union.states[n_links] = link, state
            n_links += 1
    return n_links


@kernel
def _mark_covered(union: _LinkUnion, n_links: int) -> None:
    """Give each link its two slots, and cover those of the intersection."""
    sources, links = union.scratch[:n_links], union.links[:n_links]
    for at in range(n_links):
        sources[at] = links[at] % _ROW
        union.source_covered[at] = union.target_covered[at] = 0
    _sort(sources)
    for at in range(n_links):
        union.source_slots[at] = _first_not_below(sources, links[at] % _ROW)
        union.target_slots[at] = _first_not_below(links, links[at] // _ROW * _ROW)
        if union.states[at] == _ACCEPTED:
            _accept(union, at)


@kernel
def _grow_diag(union: _LinkUnion, n_links: int) -> None:
    """Accept neighbours that cover a new word, until there are none. No link needs two visits."""
    links = union.links[:n_links]
    has_grown = True
    while has_grown:
        has_grown = False
        for at in range(n_links):
            if union.states[at] != _ACCEPTED:
                continue
            union.states[at] = _GROWN
            for step in _NEIGHBOURS:
                near = _first_not_below(links, links[at] + step)
                if (
                    near < n_links
                    and links[near] == links[at] + step
                    and _n_covered(union, near) < 2
                ):
                    _accept(union, near)
                    has_grown = True


@kernel
def _add_final(union: _LinkUnion, n_links: int, needs_both_free: bool) -> None:
    most_covered = 0 if needs_both_free else 1
    for state in (_FORWARD, _REVERSE):
        for at in range(n_links):
            if union.states[at] == state and _n_covered(union, at) <= most_covered:
                _accept(union, at)


@kernel
def _n_covered(union: _LinkUnion, at: int) -> int:
    source, target = union.source_slots[at], union.target_slots[at]
    return int(union.source_covered[source] + union.target_covered[target])


@kernel
def _accept(union: _LinkUnion, at: int) -> None:
    union.states[at] = _ACCEPTED
    union.source_covered[union.source_slots[at]] = union.target_covered[union.target_slots[at]] = 1


@kernel
def _first_not_below(ascending: Int64s, value: int) -> int:
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) // 2
        if ascending[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _sort(values: Int64s) -> None:
    """Shell sort: quick on a sentence's nearly sorted links, and quick to compile."""
    gap = len(values)
    while gap > 1:
        gap = gap // 3 + 1 if gap > 12 else 1
        for end in range(gap, len(values)):
            value, at = values[end], end
            while at >= gap and values[at - gap] > value:
                values[at] = values[at - gap]
                at -= gap
            values[at] = value
