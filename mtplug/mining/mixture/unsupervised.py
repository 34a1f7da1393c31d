"""Unsupervised training: where EM starts, which pairs it sees, and whether it found anything."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mtplug._arrays import Bools, Float64s, Int32s, Int64s
from mtplug.mining.lattice.alphabet import (
    EMPTY,
    EncodedWords,
    alphabets_of,
    letters_of,
    number_letters,
    table_shape,
)
from mtplug.mining.lattice.forward_backward import PairBlock, ratios
from mtplug.mining.mixture.em import Fit, beats_decoys, decoys_of, folds_of, log_gain, run_em
from mtplug.mining.mixture.executor import Workers
from mtplug.mining.mixture.model import Mixture, estimate_prior, spell_pairs
from mtplug.mining.pairs import WordPairs, identical_words
from mtplug.text.normalize import MAX_WORD_LENGTH

_CORE_SIZES = (10_000, 50_000)  # EM starts on this many of the most promising pairs.
_MAX_TRAINING_PAIRS = 200_000
_MIN_TRAINING_PAIRS = 10
_MAX_PASSES = 30
_FIRST_PRIOR = 0.2
_CLEAR_GAIN = 2.5  # In nats per transliteration. Patterns in pure noise reach about 1.5.
_PLACES = (0.0, 0.2, 0.35, 0.5, 0.65, 0.8, 0.999)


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
    shard = spell_pairs(best, *alphabets)
    shape = table_shape(*alphabets)
    fit = None
    for size in _CORE_SIZES:
        core = shard.select(slice(size))
        if start is not None:
            fit = _fit(core, carry_over(start, *alphabets), start.prior, workers)
        fit = fit or _fit(core, first_counts(core, shape), _FIRST_PRIOR, workers)
        if fit is not None or size >= len(best):
            break
    if fit is None:
        return None
    if size < len(best):
        prior = estimate_prior(ratios(fit.lattices[0], shard.select(slice(None, None, 4))))
        fit = run_em(folds_of(shard), fit.counts, prior, 2, workers)
    mixture = Mixture(*alphabets, fit.counts, fit.prior, fit.inflation)
    if len(best) == _MAX_TRAINING_PAIRS:
        return replace(mixture, prior=prior_of(mixture, pairs))
    return mixture


def prior_of(mixture: Mixture, pairs: WordPairs) -> float:
    """The share of transliterations in a list, from an even sample if it is long."""
    sample = pairs.select(slice(None, None, 1 + len(pairs) // (2 * _MAX_TRAINING_PAIRS)))
    return estimate_prior(ratios(mixture.lattice, mixture.spell(sample)))


def _fit(core: PairBlock, counts: Float64s, prior: float, workers: Workers) -> Fit | None:
    """Run EM, and keep the result only if chance cannot explain it."""
    folds = folds_of(core)
    fit = run_em(folds, counts, prior, _MAX_PASSES, workers)
    if not beats_decoys(folds, fit):
        return None
    gain = log_gain(folds, fit)
    if gain > _CLEAR_GAIN * fit.prior * len(core.source):
        return fit
    # Folds can agree on a pattern that is not there. See what EM makes of pure noise.
    for seed in range(2):
        noise = decoys_of(core, np.random.RandomState(seed))
        if len(noise.source):
            folds, start = folds_of(noise), first_counts(noise, counts.shape)
            chance = log_gain(folds, run_em(folds, start, _FIRST_PRIOR, _MAX_PASSES, workers))
            if gain < 1.5 * max(chance, 0) + 30:
                return None
    return fit


def promising_pairs(pairs: WordPairs) -> WordPairs:
    """The pairs to train on, those first whose words have least to do with other words.

    Even a bare list shows this: a word has at most a few transliterations, however many its
    partners.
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


def usable_pairs(pairs: WordPairs) -> Bools:
    """Which pairs have two different words. Numbers, signs and copies say nothing of spelling."""
    usable = _are_words(pairs.source_words)[pairs.source] & ~_are_copies(pairs)
    usable &= _are_words(pairs.target_words)[pairs.target]
    return usable


def _are_words(words: Sequence[str]) -> Bools:
    """Which have a letter and are short enough for the lattice."""
    return np.array(
        [
            any(map(str.isalpha, word))
            and (3 * len(word) <= MAX_WORD_LENGTH or len(letters_of(word)) <= MAX_WORD_LENGTH)
            for word in words
        ],
        np.bool_,
    )


def _are_copies(pairs: WordPairs) -> Bools:
    """Which pairs have the same word on both sides."""
    twins = identical_words(pairs.source_words, pairs.target_words)
    copies: Bools = twins[pairs.source] == pairs.target
    return copies


def first_counts(shard: PairBlock, shape: tuple[int, ...]) -> Float64s:
    """A start for EM: how much more often than by chance two letters stand at the same place."""
    seen, chance = np.zeros(shape), np.zeros(shape)
    for place in _PLACES:
        source = _letters_at(shard.source_words, shard.source, place)
        target = _letters_at(shard.target_words, shard.target, place)
        table = np.bincount(source * shape[1] + target, minlength=seen.size).reshape(shape)
        weight = 2.0 if place == 0 else 1.0
        seen += weight * table
        chance += weight * np.outer(table.sum(axis=1), table.sum(axis=0)) / len(source)
    counts = np.maximum(seen - chance - np.sqrt(chance) - 1, 0)
    counts += chance * (0.5 * (counts.sum() + 1) / chance.sum())
    n = shard.source_words.lengths[shard.source].mean()
    m = shard.target_words.lengths[shard.target].mean()
    counts[:, EMPTY] = counts.sum(axis=1) * (0.1 + max(n / m - 1, 0))
    counts[EMPTY, 1:] = counts[:, 1:].sum(axis=0) * (0.1 + max(m / n - 1, 0))
    return counts


def _letters_at(words: EncodedWords, ids: Int32s, place: float) -> Int64s:
    places = words.starts + (place * words.lengths).astype(np.int64)
    return words.letters[places].astype(np.int64)[ids]


def carry_over(mixture: Mixture, source_alphabet: str, target_alphabet: str) -> Float64s:
    """A model's counts, renumbered for other alphabets."""
    rows = [0, 1, *number_letters(source_alphabet, mixture.source_alphabet)]
    columns = [0, 1, *number_letters(target_alphabet, mixture.target_alphabet)]
    return mixture.counts[np.ix_(rows, columns)]
