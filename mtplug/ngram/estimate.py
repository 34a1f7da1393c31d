"""Interpolated n-gram estimators. They accept any data, down to none at all.

All give p(s | h) = kept(h s) / total(h) + gamma(h) p(s | h without its oldest symbol), ending
in a base distribution, which is uniform unless one is given. A symbol that never occurs, such as
one set aside for unknown words, gets its share of that.
"""

import numpy as np

from mtplug._arrays import Bools, Float64s
from mtplug.ngram.counts import Level, Sequences, count_ngrams, starts_of
from mtplug.ngram.trie import NODE, NgramModel

_FALLBACK_DISCOUNTS = np.array([0.0, 0.5, 1.0, 1.5])  # Those of kenlm's --discount_fallback.
_LARGEST_DISCOUNTS = 0.97 * np.arange(4)  # Set by judgement, so that every count keeps something.
_DOUBLE_NODE = np.dtype([(name, kind.replace("f4", "f8")) for name, kind, *_ in NODE.descr])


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
    trusts rare n-grams less, which predicts worse but ranks transliterations better.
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


def witten_bell_on_unigrams(
    sequences: Sequences,
    unigrams: Float64s,
    order: int,
    *,
    is_fragment: Bools,
    follower_count: float,
) -> NgramModel:
    """Witten-Bell smoothing that backs off to given probabilities, such as a frequency list's.

    `unigrams` has one for each symbol, then for the end and the start. Each distinct follower of
    a context adds `follower_count` to its back-off. The model is in double precision, so it serves
    for writing an ARPA file and not for the kernels.
    """
    levels = count_ngrams(sequences, len(unigrams) - 2, order, is_fragment=is_fragment)
    nothing = np.zeros(len(unigrams))
    shares = [(level.counts, np.full(len(level.counts), follower_count)) for level in levels[1:]]
    return _interpolate(levels, [(nothing, nothing), *shares], base=unigrams, node=_DOUBLE_NODE)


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


def _interpolate(
    levels: list[Level],
    shares: list[tuple[Float64s, Float64s]],
    *,
    base: Float64s | None = None,
    node: np.dtype[np.void] = NODE,
) -> NgramModel:
    """Build the trie from what each n-gram keeps and what it gives to its context's back-off."""
    starts = starts_of([1, *(len(level.symbol) for level in levels)])
    model = np.zeros(starts[-1] + 1, node)
    model["first_child"] = starts[-1]
    n_predicted = len(levels[0].symbol) - 1  # The start is never predicted.
    probs = np.full(n_predicted + 1, 1 / n_predicted) if base is None else base
    for depth, (level, (kept, given)) in enumerate(zip(levels, shares, strict=True)):
        contexts = model[starts[depth] : starts[depth + 1]]
        nodes = model[starts[depth + 1] : starts[depth + 2]]
        total = np.bincount(level.context, kept + given, len(contexts))
        backed_off = np.bincount(level.context, given, len(contexts))
        total, backed_off = np.where(total > 0, total, 1.0), np.where(total > 0, backed_off, 1.0)
        gamma = backed_off / total
        lower_order = probs[level.suffix] if depth else probs
        probs = kept / total[level.context] + gamma[level.context] * lower_order
        n_children = np.bincount(level.context, minlength=len(contexts))
        contexts["first_child"] = starts[depth + 1] + starts_of(n_children)[:-1]
        contexts["log_backoff"] = np.log(gamma)
        nodes["symbol"] = level.symbol
        nodes["suffix"] = starts[depth] + level.suffix
        nodes["log_prob"] = np.log(probs)
    return model
