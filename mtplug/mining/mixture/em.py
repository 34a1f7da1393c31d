"""EM for the mixture, on a list cut into folds.

Each fold is scored with the counts of the other folds, as in cross-validation, so that no pair is
evidence for itself. That keeps EM from overfitting a small list.

Decoys are the list's own words in random pairs. They show what ratios unrelated words get, which
serves both to calibrate the ratios and to test whether the list holds any transliterations.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float64s, Int64s
from mtplug.mining.lattice.forward_backward import Lattice, PairBlock, ratios, unit_counts
from mtplug.mining.mixture.executor import BlockExecutor, Workers
from mtplug.mining.mixture.model import estimate_prior, lattice_of, posteriors

# These constants were set by judgement.
N_FOLDS = 6  # Saved models hold fold numbers, so this cannot change.
_MIN_POSTERIOR = 0.01  # The backward pass is skipped for a pair with a lower posterior.
_TOLERANCE = 0.01  # EM stops when the counts change by no more than this share of their sum.
_N_DECOYS = 600  # The inflation is measured on about this many decoys from each fold.
_MIN_THREADED_FOLD = 1500  # A fold with fewer pairs is not worth handing to a worker.
_MIN_HIT_RATIO = 20.0  # In the test against decoys, a pair needs a higher ratio to be a hit.


class EmFit(NamedTuple):
    """The parameters after a pass of EM. `Mixture` explains the first three."""

    counts: Float64s
    prior: float
    inflation: float
    lattices: Sequence[Lattice]  # For each fold, from the counts of the others.


def expectation(block: PairBlock, lattice: Lattice, prior: float) -> tuple[Float64s, Float64s]:
    """The E-step on one block: its unit counts, and its pairs' likelihood ratios."""
    found = ratios(lattice, block)
    weights = posteriors(found, prior)
    rows = np.flatnonzero(weights > _MIN_POSTERIOR)
    return unit_counts(lattice, block.select(rows), weights[rows]), found


def _expect_fold(fit: EmFit, number: int, fold: PairBlock) -> tuple[Float64s, Float64s]:
    return expectation(fold, fit.lattices[number], fit.prior)


def fold_numbers(block: PairBlock) -> Int64s:
    """Each pair's fold, by a hash of the first four letters of its source word.

    The inflected forms of a word thus share a fold, and are not evidence for each other.
    """
    letters, starts, lengths = block.source_words
    key = np.zeros(len(starts), np.int64)
    for place in range(4):
        key = (key * 8191 + letters[starts + np.minimum(place, lengths - 1)]) % 1_000_003
    return (key % N_FOLDS)[block.source]


def folds_of(block: PairBlock) -> list[PairBlock]:
    """The pairs of each fold."""
    fold = fold_numbers(block)
    return [block.select(np.flatnonzero(fold == number)) for number in range(N_FOLDS)]


def run_em(
    folds: Sequence[PairBlock], counts: Float64s, prior: float, n_passes: int, workers: Workers
) -> EmFit:
    """Start from `counts`, and stop when they converge or after `n_passes`."""
    random = np.random.RandomState(0)
    samples = [fold.select(slice(None, None, 1 + len(fold.source) // _N_DECOYS)) for fold in folds]
    decoys = [decoys_of(sample, random) for sample in samples]

    def calibrated(total: Float64s, prior: float, lattices: Sequence[Lattice]) -> EmFit:
        found = np.concatenate(list(map(ratios, lattices, decoys)))
        inflation = _inflation(found)
        scaled = [lattice._replace(scales=lattice.scales / inflation) for lattice in lattices]
        return EmFit(counts=total, prior=prior, inflation=inflation, lattices=scaled)

    fit = calibrated(counts, prior, [lattice_of(counts)] * len(folds))
    executor = BlockExecutor(folds, workers if len(folds[0].source) >= _MIN_THREADED_FOLD else 1)
    for _ in range(n_passes):
        results = list(executor.map(_expect_fold, fit))
        total = np.sum([own for own, _ in results], axis=0)
        prior = estimate_prior(np.concatenate([found for _, found in results]), fit.prior)
        change = np.abs(total - fit.counts).sum()
        lattices = [lattice_of(np.maximum(total - own, 0)) for own, _ in results]
        fit = calibrated(total, prior, lattices)
        if change <= _TOLERANCE * total.sum():
            break
    return fit


def _inflation(decoy_ratios: Float64s) -> float:
    """The mean ratio of decoys, if that is above 1. The highest few are clipped."""
    if len(decoy_ratios) == 0:
        return 1.0
    ceiling = np.sort(decoy_ratios)[-min(len(decoy_ratios), 3 + len(decoy_ratios) // 100)]
    return max(1.0, float(np.minimum(decoy_ratios, ceiling).mean()))


def decoys_of(block: PairBlock, random: np.random.RandomState) -> PairBlock:
    """Random pairs, made by shuffling the targets among those of the same length.

    Lengths are kept because translations agree in length too, not only transliterations.
    """
    lengths = block.target_words.lengths[block.target]
    by_length = block.select(np.argsort(lengths, kind="stable"))
    shuffled = block.target[np.argsort(lengths + random.random_sample(len(lengths)))]
    return by_length._replace(target=shuffled).select(np.flatnonzero(shuffled != by_length.target))


def beats_decoys(folds: Sequence[PairBlock], fit: EmFit) -> bool:
    """Whether far more pairs than decoys look like transliterations."""
    threshold = max(_MIN_HIT_RATIO, (1 - fit.prior) / fit.prior)
    n_real, n_decoys = 0, 0.0
    random = np.random.RandomState(1)
    for fold, lattice in zip(folds, fit.lattices, strict=True):
        n_real += int((ratios(lattice, fold) > threshold).sum())
        hits = np.concatenate(
            [ratios(lattice, decoys_of(fold, random)) > threshold for _ in range(4)]
        )
        n_decoys += len(fold.source) * int(hits.sum()) / max(1, len(hits))
    # Ask for twice the hits that chance gives, and four standard deviations more.
    return bool(n_real > 2 * n_decoys + 4 * np.sqrt(n_decoys + 2))


def log_gain(folds: Sequence[PairBlock], fit: EmFit) -> float:
    """How much higher the list's log likelihood is under the mixture than under noise alone."""
    found = np.concatenate(list(map(ratios, fit.lattices, folds)))
    return float(np.log(1 - fit.prior + fit.prior * found).sum())
