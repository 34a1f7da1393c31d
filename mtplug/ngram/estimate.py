"""Interpolated n-gram estimators. They accept any data, down to none at all.

Both give p(s | h) = kept(h s) / total(h) + gamma(h) p(s | h without its oldest symbol), ending
in the uniform distribution. A symbol that never occurs, such as one set aside for unknown
words, gets its share of that.
"""

import numpy as np

from mtplug._arrays import Float64s
from mtplug.ngram.counts import Level, Sequences, count_ngrams, starts_of
from mtplug.ngram.model import NODE, NgramModel

_FALLBACK_DISCOUNTS = np.array([0.0, 0.5, 1.0, 1.5])
_LARGEST_DISCOUNTS = 0.97 * np.arange(4)  # Scaling leaves every count something.


def kneser_ney(
    sequences: Sequences,
    n_symbols: int,
    order: int,
    *,
    weights: Float64s | None = None,
    discount_scale: float = 1.0,
) -> NgramModel:
    """Modified Kneser-Ney smoothing, after Chen and Goodman.

    A count between two whole numbers is treated as a mixture of both. A `discount_scale` above 1
    trusts rare n-grams less, which predicts worse but ranks spellings better.
    """
    levels = count_ngrams(sequences, n_symbols, order, weights)
    shares = []
    for level, longer in zip(levels, [*levels[1:], None], strict=True):
        counts = level.counts if longer is None else _continuation_counts(level, longer)
        amounts = discounts(counts)
        amounts = np.minimum(amounts * discount_scale, np.maximum(amounts, _LARGEST_DISCOUNTS))
        given = np.interp(counts, range(4), amounts)
        shares.append((np.maximum(counts - given, 0), given))
    return _interpolate(levels, shares)


def witten_bell(
    sequences: Sequences, n_symbols: int, order: int, *, weights: Float64s | None = None
) -> NgramModel:
    """Witten-Bell smoothing: each distinct follower of a context adds one count to its back-off.

    A follower whose weighted count is below one adds only that much.
    """
    levels = count_ngrams(sequences, n_symbols, order, weights)
    return _interpolate(levels, [(level.counts, np.minimum(level.counts, 1)) for level in levels])


def _continuation_counts(level: Level, longer: Level) -> Float64s:
    """How many symbols each n-gram follows. One that opens a sequence keeps its own count."""
    n_before = np.bincount(longer.suffix, np.minimum(longer.counts, 1), len(level.counts))
    return np.where(n_before > 0, n_before, level.counts)


def discounts(counts: Float64s) -> Float64s:
    """What to take from a count of 0, 1, 2, and 3 or more: D(k) = k - (k + 1) Y n(k+1) / n(k).

    Small alphabets and tiny texts put that out of range; they get fixed discounts.
    """
    n = np.array([np.maximum(1 - np.abs(counts - k), 0).sum() for k in (1, 2, 3, 4)])
    if not n[:3].all():
        return _FALLBACK_DISCOUNTS
    k = np.arange(1, 4)
    amounts = k - (k + 1) * n[0] / (n[0] + 2 * n[1]) * n[1:] / n[:3]
    return np.append(0.0, amounts) if (amounts > 0).all() else _FALLBACK_DISCOUNTS


def _interpolate(levels: list[Level], shares: list[tuple[Float64s, Float64s]]) -> NgramModel:
    """Build the trie from what each n-gram keeps and what it gives to its context's back-off."""
    starts = starts_of([1, *(len(level.symbol) for level in levels)])
    model = np.zeros(starts[-1] + 1, NODE)
    model["first_child"] = starts[-1]
    shorter = np.array([1 / (len(levels[0].symbol) - 1)])  # Uniform over all but the start.
    for depth, (level, (kept, given)) in enumerate(zip(levels, shares, strict=True)):
        contexts = model[starts[depth] : starts[depth + 1]]
        nodes = model[starts[depth + 1] : starts[depth + 2]]
        total = np.bincount(level.context, kept + given, len(contexts))
        spare = np.bincount(level.context, given, len(contexts))
        total, spare = np.where(total > 0, total, 1.0), np.where(total > 0, spare, 1.0)
        gamma = spare / total
        shorter = kept / total[level.context] + gamma[level.context] * shorter[level.suffix]
        n_children = np.bincount(level.context, minlength=len(contexts))
        contexts["first_child"] = starts[depth + 1] + starts_of(n_children)[:-1]
        contexts["log_backoff"] = np.log(gamma)
        nodes["symbol"] = level.symbol
        nodes["suffix"] = starts[depth] + level.suffix
        nodes["log_prob"] = np.log(shorter)
    return model
