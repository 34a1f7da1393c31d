"""Unsupervised training: where EM starts, which pairs it sees, and whether it found anything."""

from dataclasses import replace

import numpy as np

from mtplug._arrays import Float64s, Int32s, Int64s
from mtplug.mining.lattice.alphabet import (
    EMPTY,
    EncodedWords,
    alphabets_of,
    number_letters,
    table_shape,
)
from mtplug.mining.lattice.forward_backward import PairBlock, ratios
from mtplug.mining.mixture.em import EmFit, beats_decoys, decoys_of, folds_of, log_gain, run_em
from mtplug.mining.mixture.executor import Workers
from mtplug.mining.mixture.model import Mixture, encode_pairs, estimate_prior
from mtplug.mining.pairs import WordPairs, usable_pairs

# These constants were set by judgement, unless a comment says more.
# EM starts on this many of the most promising pairs, and tries more only if it finds nothing.
_SUBSET_SIZES = (10_000, 50_000)
_MAX_TRAINING_PAIRS = 200_000
_MIN_TRAINING_PAIRS = 10
_MAX_PASSES = 30
_INITIAL_PRIOR = 0.2
# A gain in log likelihood, in nats per transliteration, that needs no further test against
# chance. It was set well above what patterns in pure noise reach, which is about 1.5.
_CLEAR_GAIN = 2.5
# A smaller gain must exceed this multiple of the gain on shuffled pairs, plus this many nats.
_CHANCE_FACTOR, _CHANCE_MARGIN = 1.5, 30
# The relative positions in two words at which `initial_counts` compares their letters.
_POSITIONS = (0.0, 0.2, 0.35, 0.5, 0.65, 0.8, 0.999)


def train_mixture(
    pairs: WordPairs,
    *,
    start: Mixture | None = None,
    ranked: bool = False,
    workers: Workers = None,
) -> Mixture | None:
    """Learn from unlabelled pairs; None if they hold no more transliterations than chance would.

    `start` is a model of a similar list, from which a few passes are enough. `ranked` says that
    the pairs come from `promising_pairs`.
    """
    best = pairs if ranked else promising_pairs(pairs)
    if len(best) < _MIN_TRAINING_PAIRS:
        return None
    alphabets = alphabets_of(best.source_words, best.target_words)
    block = encode_pairs(best, *alphabets)
    shape = table_shape(*alphabets)
    fit = None
    for size in _SUBSET_SIZES:
        subset = block.select(slice(size))
        if start is not None:
            fit = _significant_fit(
                subset, renumbered_counts(start, *alphabets), start.prior, workers
            )
        fit = fit or _significant_fit(
            subset, initial_counts(subset, shape), _INITIAL_PRIOR, workers
        )
        if fit is not None or size >= len(best):
            break
    if fit is None:
        return None
    if size < len(best):
        prior = estimate_prior(ratios(fit.lattices[0], block.select(slice(None, None, 4))))
        fit = run_em(folds_of(block), fit.counts, prior, n_passes=2, workers=workers)
    mixture = Mixture(*alphabets, counts=fit.counts, prior=fit.prior, inflation=fit.inflation)
    if len(best) == _MAX_TRAINING_PAIRS:
        return replace(mixture, prior=prior_of(mixture, pairs))
    return mixture


def prior_of(mixture: Mixture, pairs: WordPairs) -> float:
    """The share of transliterations in a list, from an even sample if it is long."""
    sample = pairs.select(slice(None, None, 1 + len(pairs) // (2 * _MAX_TRAINING_PAIRS)))
    return estimate_prior(ratios(mixture.lattice, mixture.encode(sample)))


def _significant_fit(
    subset: PairBlock, counts: Float64s, prior: float, workers: Workers
) -> EmFit | None:
    """Run EM, and keep the result only if chance cannot explain it."""
    folds = folds_of(subset)
    fit = run_em(folds, counts, prior, _MAX_PASSES, workers)
    if not beats_decoys(folds, fit):
        return None
    gain = log_gain(folds, fit)
    if gain > _CLEAR_GAIN * fit.prior * len(subset.source):
        return fit
    # Folds can agree on a pattern that is not there. See what EM makes of pure noise.
    for seed in range(2):
        noise = decoys_of(subset, np.random.RandomState(seed))
        if len(noise.source):
            folds, start = folds_of(noise), initial_counts(noise, counts.shape)
            chance = log_gain(folds, run_em(folds, start, _INITIAL_PRIOR, _MAX_PASSES, workers))
            if gain < _CHANCE_FACTOR * max(chance, 0) + _CHANCE_MARGIN:
                return None
    return fit


def promising_pairs(pairs: WordPairs) -> WordPairs:
    """The pairs to train on, ranked by each pair's share of its two words' total weight.

    This helps even in a list with no weights: a word has at most a few transliterations, so the
    fewer partners it has, the likelier each one is.
    """
    pairs = pairs.compact()
    source_totals = np.bincount(pairs.source, pairs.weights).astype(np.float32)
    target_totals = np.bincount(pairs.target, pairs.weights).astype(np.float32)
    scores = source_totals[pairs.source] + target_totals[pairs.target]
    np.divide(1 if pairs.weights is None else pairs.weights, scores + 1e-9, out=scores)
    usable = usable_pairs(pairs)
    scores[~usable] = -1
    if len(scores) > _MAX_TRAINING_PAIRS:
        usable &= scores >= np.partition(scores, -_MAX_TRAINING_PAIRS)[-_MAX_TRAINING_PAIRS]
    rows = np.flatnonzero(usable)
    np.random.RandomState(0).shuffle(rows)  # Ties in a sorted list must not favour the letter a.
    rows = rows[np.argsort(-scores[rows], kind="stable")[:_MAX_TRAINING_PAIRS]]
    return pairs.select(rows).compact()


def initial_counts(block: PairBlock, shape: tuple[int, ...]) -> Float64s:
    """A start for EM: how much more often than by chance two letters stand at the same place."""
    seen, chance = np.zeros(shape), np.zeros(shape)
    for place in _POSITIONS:
        source = _letters_at(block.source_words, block.source, place)
        target = _letters_at(block.target_words, block.target, place)
        table = np.bincount(source * shape[1] + target, minlength=seen.size).reshape(shape)
        weight = 2.0 if place == 0 else 1.0
        seen += weight * table
        chance += weight * np.outer(table.sum(axis=1), table.sum(axis=0)) / len(source)
    # Keep what exceeds chance by a standard deviation, and smooth it with the chance counts.
    counts = np.maximum(seen - chance - np.sqrt(chance) - 1, 0)
    counts += chance * (0.5 * (counts.sum() + 1) / chance.sum())
    # The side with the longer words needs more letters that match nothing.
    n = block.source_words.lengths[block.source].mean()
    m = block.target_words.lengths[block.target].mean()
    counts[:, EMPTY] = counts.sum(axis=1) * (0.1 + max(n / m - 1, 0))
    counts[EMPTY, 1:] = counts[:, 1:].sum(axis=0) * (0.1 + max(m / n - 1, 0))
    return counts


def _letters_at(words: EncodedWords, ids: Int32s, place: float) -> Int64s:
    places = words.starts + (place * words.lengths).astype(np.int64)
    return words.letters[places].astype(np.int64)[ids]


def renumbered_counts(mixture: Mixture, source_alphabet: str, target_alphabet: str) -> Float64s:
    """A model's counts, renumbered for other alphabets."""
    rows = [0, 1, *number_letters(source_alphabet, mixture.source_alphabet)]
    columns = [0, 1, *number_letters(target_alphabet, mixture.target_alphabet)]
    return mixture.counts[np.ix_(rows, columns)]
