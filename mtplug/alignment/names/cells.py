"""Pairs of tokens with their posteriors: reading them from soft links, and writing them back."""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Float32s, Float64s, Int64s
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.corpus.soft_links import SoftLinks

_LINKED = 0.45  # The default threshold. The user's own is applied to the revised posteriors.
# The posteriors of a link that is added and of a stray one: likely and unlikely, by judgement.
_RAISED, _LOWERED = 0.75, 0.25


class Cells(NamedTuple):
    """Pairs of a source and a target token, by their numbers in `ShardTokens`."""

    sources: Int64s
    targets: Int64s
    posteriors: Float32s  # The mean of the two directions.
    agreements: Float32s  # The lesser of the two.
    spellings: Float64s  # From `spelling_scores`.

    def select(self, rows: Bools | Int64s) -> "Cells":
        return Cells._make(column[rows] for column in self)

    def followed_by(self, others: "Cells") -> "Cells":
        return Cells._make(np.append(self[at], others[at]) for at in range(len(self)))


def codes_of(ones: Int64s, others: Int64s) -> Int64s:
    """One number for each pair of tokens in either order, which sorts by source and then target."""
    return np.asarray(np.minimum(ones, others) << 32 | np.maximum(ones, others))


def distinct(codes: Int64s) -> Int64s:
    """`np.unique`, by sorting, which is several times as fast here."""
    codes = np.sort(codes)
    return np.asarray(codes[np.diff(codes, prepend=-1) != 0])


def is_among(codes: Int64s, sorted_codes: Int64s) -> Bools:
    """`np.isin`, with nothing to sort."""
    if not len(sorted_codes):
        return np.zeros(len(codes), np.bool_)
    return np.asarray(sorted_codes.take(np.searchsorted(sorted_codes, codes), mode="clip") == codes)


class CellPosteriors:
    """A shard's soft links, by the `codes_of` of their tokens."""

    def __init__(self, shard: Shard, soft: SoftLinks) -> None:
        self._shard, self._soft = shard, soft
        sources, targets = soft.tokens(shard)
        self._codes = codes_of(sources, targets + len(shard.source))

    def linked(self) -> Cells:
        soft = self._soft
        rows = np.flatnonzero((soft.forward + soft.reverse) / 2 >= _LINKED)
        return _cells(self._codes[rows], soft.forward[rows], soft.reverse[rows])

    def unlinked(self, codes: Int64s) -> Cells:
        """Those of these cells that are not linked."""
        cells = _cells(codes, *self._look_up(codes))
        return cells.select(cells.posteriors < _LINKED)

    def revised(self, *, raised: Int64s, lowered: Int64s) -> SoftLinks:
        """The soft links with some cells made links, and some links made unlikely."""
        raised = distinct(raised)
        raised = raised[sum(self._look_up(raised)) / 2 < _LINKED]
        new = raised[~is_among(raised, self._codes)]
        places = np.searchsorted(self._codes, new)
        codes = np.insert(self._codes, places, new)
        up, down = np.searchsorted(codes, raised), np.searchsorted(codes, lowered)
        forward, reverse = (
            np.insert(column, places, 0) for column in (self._soft.forward, self._soft.reverse)
        )
        nulls = np.append(self._soft.source_nulls, self._soft.target_nulls)
        nulls[raised >> 32] = nulls[raised & 0xFFFFFFFF] = 0
        for column in (forward, reverse):
            column[up] = np.maximum(column[up], _RAISED)
            column[down] = np.minimum(column[down], _LOWERED)
        n_source = len(self._shard.source)
        links = self._shard.positions(codes >> 32, (codes & 0xFFFFFFFF) - n_source)
        return SoftLinks(
            **links._asdict(),
            forward=forward,
            reverse=reverse,
            source_nulls=nulls[:n_source],
            target_nulls=nulls[n_source:],
        )

    def _look_up(self, codes: Int64s) -> tuple[Float32s, Float32s]:
        """Both directions' posteriors, which are 0 for a cell that inference did not keep."""
        rows = np.searchsorted(self._codes, codes)
        is_kept = np.append(self._codes, -1)[rows] == codes
        forward, reverse = np.zeros((2, len(codes)), np.float32)
        forward[is_kept] = self._soft.forward[rows[is_kept]]
        reverse[is_kept] = self._soft.reverse[rows[is_kept]]
        return forward, reverse


def _cells(codes: Int64s, forward: Float32s, reverse: Float32s) -> Cells:
    return Cells(
        sources=codes >> 32,
        targets=codes & 0xFFFFFFFF,
        posteriors=(forward + reverse) / 2,
        agreements=np.minimum(forward, reverse),
        spellings=np.zeros(len(codes)),
    )
