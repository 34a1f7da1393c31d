"""Learning from known transliterations (Sajjad 2012, sections 5.3, 5.4 and 5.7)."""

import numpy as np

from mtplug._arrays import Float64s
from mtplug.mining.lattice.forward_backward import PairBlock, unit_counts
from mtplug.mining.lattice.paths import best_paths
from mtplug.mining.mixture.model import lattice_of

_WHOLE_WORDS = np.ones((1, 1))  # As `Lattice.endings`, this leaves no letter unread.
# A seed with about this many units weighs as much as the unlabelled pairs. Set by judgement.
_SMALL_SEED = 500


def seed_counts(counts: Float64s, seed: PairBlock) -> Float64s:
    """The E-step on labelled pairs: each is certain, and has no affix (equation 5.18)."""
    lattice = lattice_of(counts)._replace(endings=_WHOLE_WORDS)
    return unit_counts(lattice, seed, np.ones(len(seed.source)))


def s_step(labelled: Float64s, unlabelled: Float64s, n_types: int) -> Float64s:
    """Equation 5.17, as counts: the labelled estimate, backed off to the unlabelled one.

    With the paper's weight, `n_types`, a handful of pairs would overrule thousands. So the weight
    grows as the seed shrinks; from a few hundred pairs on it hardly differs.
    """
    if unlabelled.sum() < 1:
        return labelled
    weight = n_types + min(unlabelled.sum(), _SMALL_SEED**2 / (labelled.sum() + 1))
    smoothed = labelled + weight * unlabelled / unlabelled.sum()
    scaled: Float64s = smoothed * ((labelled.sum() + unlabelled.sum()) / smoothed.sum())
    return scaled


def count_unit_types(counts: Float64s, seed: PairBlock) -> int:
    """The number of distinct units on the seed's best paths."""
    return len(np.unique(best_paths(lattice_of(counts).units, seed).symbols))


def without_rare_endings(counts: Float64s, seed: PairBlock, min_count: int) -> PairBlock:
    """Drop the pairs whose last unit ends fewer than `min_count` pairs: most are only close."""
    paths = best_paths(lattice_of(counts).units, seed)
    endings = paths.symbols[paths.starts[1:] - 1]
    return seed.select(np.flatnonzero(np.bincount(endings)[endings] >= min_count))
