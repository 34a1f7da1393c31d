"""All that a run knows about a shard, and the cells that are worth judging."""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Int8s, Int64s
from mtplug.alignment.corpus.flat_links import FlatLinks
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.corpus.similarities import Similarities
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.supervised.grid import Grid, RowSummary, WeightedCells
from mtplug.alignment.supervised.words import PairStatistics, WordProfiles

# With these, 95% of the sure links of six `learn.gold` files are candidates, at five cells a token.
_MIN_SIMILARITY = 0.02
_MIN_ANCHOR = 0.3  # The neighbours of a cell with this posterior are candidates.
_LOOSE = 0.7  # A token with no such link may join the link of a token that is further away.
_REACH = 3
_STEPS = [
    *((step, 0) for step in range(-_REACH, _REACH + 1) if step),
    *((0, step) for step in range(-_REACH, _REACH + 1) if step),
    *((-1, -1), (-1, 1), (1, -1), (1, 1)),
]


class ShardEvidence(NamedTuple):
    """A shard, and what was found in it before any gold was looked at."""

    shard: Shard
    cases: Int8s  # Of the source tokens, and then of the target tokens.
    soft: SoftLinks
    plain: FlatLinks  # The links that the default settings choose.
    left_out: SoftLinks | None  # In new text, the negated counts of matches that are new as well.
    similarities: Similarities | None
    words: tuple[WordProfiles, WordProfiles]
    pairs: PairStatistics

    def posteriors(self) -> WeightedCells:
        """The mean of the two directions."""
        soft = self.soft
        return WeightedCells(
            tokens=soft.tokens(self.shard), values=(soft.forward + soft.reverse) / 2
        )

    def encoder_probabilities(self) -> WeightedCells | None:
        found = self.similarities
        if found is None:
            return None
        return WeightedCells(tokens=self.shard.tokens(found.cells()), values=found.probabilities)


def find_candidates(evidence: ShardEvidence, grid: Grid) -> tuple[Int64s, Int64s]:
    """The source and target tokens of the cells that may be links, in the grid's order.

    They are those that the model or the encoder thinks possible, and those near a likely link. The
    latter hold what a gold links by convention, such as articles and the parts of an idiom.
    """
    posteriors, similar = evidence.posteriors(), evidence.encoder_probabilities()
    found = [posteriors.tokens]
    if similar is not None:
        found.append(similar.select(similar.values > _MIN_SIMILARITY).tokens)
    sources, targets = posteriors.select(posteriors.values > _MIN_ANCHOR).tokens
    is_loose = [RowSummary.of(grid, posteriors, side).highest < _LOOSE for side in (0, 1)]
    for steps in _STEPS:
        rows = np.flatnonzero(
            grid.axes[0].reaches(sources, steps[0]) & grid.axes[1].reaches(targets, steps[1])
        )
        cells = sources[rows] + steps[0], targets[rows] + steps[1]
        if abs(steps[0]) + abs(steps[1]) > 1:
            for side in np.flatnonzero(steps):
                is_kept = is_loose[side][cells[side]]
                cells = cells[0][is_kept], cells[1][is_kept]
        found.append(cells)
    return grid.distinct(found)
