"""A shard's cells. A cell is a source token with a target token of the same sentence pair."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Float32s, Int64s
from mtplug.alignment.corpus.flat_links import FlatLinks
from mtplug.alignment.corpus.shards import Shard

MARGIN = 2  # How far from a cell its neighbours may be read.


class WeightedCells(NamedTuple):
    """Some cells with a value each. `tokens` has their places in the shard's source and target."""

    tokens: tuple[Int64s, Int64s]
    values: Float32s

    @classmethod
    def of_links(cls, shard: Shard, links: FlatLinks) -> "WeightedCells":
        return cls(tokens=shard.tokens(links), values=np.ones(len(links.sources), np.float32))

    def select(self, rows: Any) -> "WeightedCells":
        sources, targets = self.tokens
        return WeightedCells(tokens=(sources[rows], targets[rows]), values=self.values[rows])


class Axis:
    """The tokens of one side, each with its sentence, its position and its sentence's length."""

    def __init__(self, starts: Int64s) -> None:
        lengths = np.diff(starts)
        self.sentences: Int64s = np.repeat(np.arange(len(lengths)), lengths)
        self.positions: Int64s = np.arange(starts[-1]) - starts[self.sentences]
        self.lengths: Int64s = lengths[self.sentences]
        self._starts = starts
        self._edges = {-1: starts[:-1][lengths > 0], 1: starts[1:][lengths > 0] - 1}

    def __len__(self) -> int:
        return len(self.positions)

    def beside(self, values: NDArray[Any], step: int, edge: Any) -> NDArray[Any]:
        """Each token's next (1) or previous (-1) value, or `edge` where its sentence has none."""
        moved = np.roll(values, -step)
        moved[self._edges[step]] = edge
        return moved

    def beyond(self, step: int) -> Int64s:
        """By sentence, the place just after (1) or just before (-1) its tokens."""
        return self._starts[1:] if step > 0 else self._starts[:-1] - 1

    def reaches(self, tokens: Int64s, step: int) -> NDArray[np.bool_]:
        """For which of these tokens the one that is `step` further on is in the same sentence."""
        positions = self.positions[tokens] + step
        return (positions >= 0) & (positions < self.lengths[tokens])


class Grid:
    """The matrices of all sentence pairs in one flat array, with a margin of zeros around each."""

    def __init__(self, shard: Shard) -> None:
        self.axes = source, _ = Axis(shard.source_starts), Axis(shard.target_starts)
        n_source, n_target = shard.lengths()
        widths = n_target + MARGIN
        margins = MARGIN * (widths + 1)
        sizes = n_source * widths + 2 * margins
        firsts = np.cumsum(sizes) - sizes + margins
        self.size = int(sizes.sum())
        # By source token: the step to the next row, and the place of its cell with target token 0.
        self.widths: Int64s = widths[source.sentences]
        self._offsets = (firsts - shard.target_starts[:-1])[source.sentences]
        self._offsets += source.positions * self.widths

    def places(self, tokens: tuple[Int64s, Int64s]) -> Int64s:
        """Where these cells are in the flat array. They ascend by source and then by target."""
        return np.asarray(self._offsets[tokens[0]] + tokens[1])

    def distinct(self, groups: Iterable[tuple[Int64s, Int64s]]) -> tuple[Int64s, Int64s]:
        """Each cell of these groups once, by source and then by target."""
        is_found, owners = np.zeros(self.size, np.bool_), np.empty(self.size, np.int32)
        for tokens in groups:
            places = self.places(tokens)
            is_found[places], owners[places] = True, tokens[0]
        places = np.flatnonzero(is_found)
        sources = owners[places].astype(np.int64)
        return sources, places - self._offsets[sources]

    def spread(self, cells: WeightedCells) -> Float32s:
        """The flat array, with 0 for every other cell."""
        matrices = np.zeros(self.size, np.float32)
        matrices[self.places(cells.tokens)] = cells.values
        return matrices


class RowSummary(NamedTuple):
    """By token of one side: the sum and the highest of its cells' values, and the best partner."""

    totals: Float32s
    highest: Float32s
    partners: Int64s  # Tokens of the other side. It is 0 for a token with no cell.

    @classmethod
    def of(cls, grid: Grid, cells: WeightedCells, side: int) -> "RowSummary":
        tokens, n_tokens = cells.tokens[side], len(grid.axes[side])
        highest, partners = np.zeros(n_tokens, np.float32), np.zeros(n_tokens, np.int64)
        np.maximum.at(highest, tokens, cells.values)
        best = np.flatnonzero(cells.values == highest[tokens])
        np.maximum.at(partners, tokens[best], cells.tokens[1 - side][best])
        totals = np.bincount(tokens, cells.values, n_tokens).astype(np.float32)
        return cls(totals=totals, highest=highest, partners=partners)
