"""EM for the mixture, on a list cut into folds.

Each fold is scored with the counts of the other folds, so that no pair can vouch for itself. That
keeps EM from learning a small list by heart, and makes the comparison with decoys fair.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float64s, Int64s
from mtplug.mining.lattice.forward_backward import Lattice, PairBlock, ratios, unit_counts
from mtplug.mining.mixture.executor import Spread, Workers
from mtplug.mining.mixture.model import estimate_prior, lattice_of, posteriors

N_FOLDS = 6
_NEGLIGIBLE = 0.01  # A pair with a lower posterior is spared the backward pass.
_SETTLED = 0.01
_N_DECOYS = 600  # In each fold, to measure the inflation on.
_MIN_THREADED_FOLD = 1500


class Fit(NamedTuple):
    """Where EM stands."""

    counts: Float64s
    prior: float
    inflation: float
    lattices: Sequence[Lattice]  # For each fold, from the counts of the others.


def expectation(shard: PairBlock, lattice: Lattice, prior: float) -> tuple[Float64s, Float64s]:
    """The E-step on one shard: its unit counts, and its pairs' likelihood ratios."""
    found = ratios(lattice, shard)
    weights = posteriors(found, prior)
    rows = np.flatnonzero(weights > _NEGLIGIBLE)
    return unit_counts(lattice, shard.select(rows), weights[rows]), found


def _expect_fold(fit: Fit, number: int, fold: PairBlock) -> tuple[Float64s, Float64s]:
    return expectation(fold, fit.lattices[number], fit.prior)


def fold_numbers(shard: PairBlock) -> Int64s:
    """By the source word's start, so that the forms of one word cannot vouch for each other."""
    letters, starts, lengths = shard.source_words
    key = np.zeros(len(starts), np.int64)
    for place in range(4):
        key = (key * 8191 + letters[starts + np.minimum(place, lengths - 1)]) % 1_000_003
    return (key % N_FOLDS)[shard.source]


def folds_of(shard: PairBlock) -> list[PairBlock]:
    """The pairs of each fold."""
    fold = fold_numbers(shard)
    return [shard.select(np.flatnonzero(fold == number)) for number in range(N_FOLDS)]


def run_em(
    folds: Sequence[PairBlock], counts: Float64s, prior: float, n_passes: int, workers: Workers
) -> Fit:
    """Start from `counts`, and stop when they settle or after `n_passes`."""
    random = np.random.RandomState(0)
    samples = [fold.select(slice(None, None, 1 + len(fold.source) // _N_DECOYS)) for fold in folds]
    decoys = [decoys_of(sample, random) for sample in samples]

    def calibrated(total: Float64s, prior: float, lattices: Sequence[Lattice]) -> Fit:
        found = np.concatenate(list(map(ratios, lattices, decoys)))
        inflation = _inflation(found)
        scaled = [lattice._replace(scales=lattice.scales / inflation) for lattice in lattices]
        return Fit(total, prior, inflation, scaled)

    fit = calibrated(counts, prior, [lattice_of(counts)] * len(folds))
    spread = Spread(folds, workers if len(folds[0].source) >= _MIN_THREADED_FOLD else 1)
    for _ in range(n_passes):
        results = list(spread.map(_expect_fold, fit))
        total = np.sum([own for own, _ in results], axis=0)
        prior = estimate_prior(np.concatenate([found for _, found in results]), fit.prior)
        change = np.abs(total - fit.counts).sum()
        lattices = [lattice_of(np.maximum(total - own, 0)) for own, _ in results]
        fit = calibrated(total, prior, lattices)
        if change <= _SETTLED * total.sum():
            break
    return fit


def _inflation(decoy_ratios: Float64s) -> float:
    """The mean ratio of decoys, if that is above 1. A few lucky ones must not decide it."""
    if len(decoy_ratios) == 0:
        return 1.0
    ceiling = np.sort(decoy_ratios)[-min(len(decoy_ratios), 3 + len(decoy_ratios) // 100)]
    return max(1.0, float(np.minimum(decoy_ratios, ceiling).mean()))


def decoys_of(shard: PairBlock, random: np.random.RandomState) -> PairBlock:
    """The targets dealt anew among those of their length: translations agree in length too."""
    lengths = shard.target_words.lengths[shard.target]
    by_length = shard.select(np.argsort(lengths, kind="stable"))
    dealt = shard.target[np.argsort(lengths + random.random_sample(len(lengths)))]
    return by_length._replace(target=dealt).select(np.flatnonzero(dealt != by_length.target))


def beats_decoys(folds: Sequence[PairBlock], fit: Fit) -> bool:
    """Whether far more pairs than decoys look like transliterations."""
    bar = max(20.0, (1 - fit.prior) / fit.prior)
    n_real, n_decoys = 0, 0.0
    random = np.random.RandomState(1)
    for fold, lattice in zip(folds, fit.lattices, strict=True):
        n_real += int((ratios(lattice, fold) > bar).sum())
        hits = np.concatenate([ratios(lattice, decoys_of(fold, random)) > bar for _ in range(4)])
        n_decoys += len(fold.source) * int(hits.sum()) / max(1, len(hits))
    return bool(n_real > 2 * n_decoys + 4 * np.sqrt(n_decoys + 2))


def log_gain(folds: Sequence[PairBlock], fit: Fit) -> float:
    """How much higher the list's log likelihood is under the mixture than under noise alone."""
    found = np.concatenate(list(map(ratios, fit.lattices, folds)))
    return float(np.log(1 - fit.prior + fit.prior * found).sum())
