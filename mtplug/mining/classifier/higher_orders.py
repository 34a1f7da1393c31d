"""Models of order 2 and 3, over the best paths of the unigram model (Sajjad 2012, section 5.5).

They correct the lattice's log ratio. The correction is what n-gram context adds to the log
probability of the path, minus what it adds to those of the two words on their own. As in EM, each
pair is scored by a model of the other folds.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Float64s, Int32s, Int64s
from mtplug.mining.lattice.alphabet import EMPTY
from mtplug.mining.mixture.em import N_FOLDS
from mtplug.ngram.counts import Sequences, starts_of
from mtplug.ngram.estimate import witten_bell
from mtplug.ngram.model import log_probs

# The full correction overshoots, because one path stands in for all and the counts are few.
# Halving it was a judgement.
_WEIGHT = 0.5


@dataclass(frozen=True, eq=False)
class HigherOrderModel:
    """Training paths through a table of `shape`, with their weights and folds."""

    order: int
    shape: tuple[int, ...]
    paths: Sequences
    weights: Float64s
    folds: Int64s

    def log_corrections(self, paths: Sequences, folds: Int64s) -> Float64s:
        """What to add to the log ratio of each pair, given its best path and its fold."""
        totals = np.zeros(len(folds))
        projections = zip(
            self._projections(self.paths), self._projections(paths), (1, -1, -1), strict=True
        )
        for ((training, size), (scored, _), sign), fold in product(projections, range(N_FOLDS)):
            rows = folds == fold
            if rows.any():
                weights, chosen = self.weights * (self.folds != fold), scored.select(rows)
                with_context, without = (
                    log_probs(witten_bell(training, size, order, weights=weights), chosen)
                    for order in (self.order, 1)
                )
                totals[rows] += sign * (with_context - without)
        return _WEIGHT * totals

    @cached_property
    def _units(self) -> Int32s:
        """The units on the training paths, sorted, and a last entry for all others."""
        return np.append(np.unique(self.paths.symbols), np.int32(-1))

    def _projections(self, paths: Sequences) -> list[tuple[Sequences, int]]:
        """The paths as units, source words and target words, each with its number of symbols."""
        units = np.searchsorted(self._units[:-1], paths.symbols).astype(np.int32)
        units[self._units[units] != paths.symbols] = len(self._units) - 1
        projections = [(Sequences(units, paths.starts), len(self._units))]
        for letters, size in zip(np.divmod(paths.symbols, self.shape[1]), self.shape, strict=True):
            kept = letters != EMPTY
            projections.append((Sequences(letters[kept], starts_of(kept)[paths.starts]), size))
        return projections

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        """What a model folder stores."""
        return {
            "path_units": self.paths.symbols,
            "path_lengths": self.paths.lengths.astype(np.uint8),
            "path_weights": self.weights,
            "path_folds": self.folds.astype(np.uint8),
        }

    @classmethod
    def from_arrays(cls, order: int, shape: tuple[int, ...], arrays: Any) -> "HigherOrderModel":
        """The reverse of `to_arrays`."""
        units, weights = arrays["path_units"].astype(np.int32), arrays["path_weights"]
        paths = Sequences(units, starts_of(arrays["path_lengths"].astype(np.uint8)))
        folds = arrays["path_folds"].astype(np.int64)
        if not (
            order in (2, 3)
            and paths.starts[-1] == len(units)
            and len(paths.lengths) == len(weights) == len(folds)
            and ((units > 0) & (units < shape[0] * shape[1])).all()
        ):
            raise ValueError("the character alignments do not fit the table")
        return cls(order=order, shape=shape, paths=paths, weights=weights, folds=folds)
