"""The lattice for a transliterated stem between affixes, which the noise model spells."""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float64s, Int32s
from mtplug._jit import kernel
from mtplug.mining.lattice.alphabet import EncodedWords
from mtplug.mining.lattice.forward_backward import (
    SIZE,
    TINY,
    Lattice,
    PairBlock,
    backward,
    clear,
    forward,
    letters_in,
)

MAX_AFFIX = 4
PREFIX, SUFFIX = 0, 1
# Two suffixes may spell each other, as a borrowed plural does, so cutting both costs more.
BOTH_SUFFIXES = 0.4


class Cuts(NamedTuple):
    """`[word, PREFIX or SUFFIX, k]`: the probability that k letters at that end are an affix."""

    source: Float64s
    target: Float64s


def stem_ratios(lattice: Lattice, shard: PairBlock, cuts: Cuts) -> Float64s:
    """Two rows of likelihood ratios: with no cut (exact), and summed over all cuts (close)."""
    sums = np.zeros((2, len(shard.source)))
    _sum_paths(lattice.units, shard, cuts, sums, np.empty((SIZE, SIZE)))
    lengths = shard.source_words.lengths[shard.source] + shard.target_words.lengths[shard.target]
    sums *= lattice.scales[lengths]
    sums[1] = np.maximum(sums[1] - sums[0], 0)
    return sums


def stem_counts(lattice: Lattice, shard: PairBlock, cuts: Cuts, weights: Float64s) -> Float64s:
    """Expected counts of the units in stems, each pair counting as much as its weight."""
    counts = np.zeros_like(lattice.units)
    alpha, beta = np.empty((2, SIZE, SIZE))
    _add_counts(lattice.units, shard, cuts, weights, counts, alpha, beta)
    return counts


def best_stems(lattice: Lattice, shard: PairBlock, cuts: Cuts) -> PairBlock:
    """Each pair without the affixes that it likeliest has, if it is close."""
    rows = np.arange(len(shard.source), dtype=np.int32)
    best = np.zeros((len(rows), 2, 2), np.int32)  # [pair, PREFIX or SUFFIX, side]
    alpha, beta = np.empty((2, SIZE, SIZE))
    _best_cuts(lattice.units, shard, cuts, best, np.zeros_like(lattice.units), alpha, beta)
    source, target = (
        EncodedWords(
            words.letters,
            words.starts[ids] + best[:, PREFIX, side],
            np.maximum(words.lengths[ids] - best[:, PREFIX, side] - best[:, SUFFIX, side], 0),
        )
        for side, (words, ids) in enumerate(zip(shard[:2], shard[2:], strict=True))
    )
    return PairBlock(source, target, rows, rows)


@kernel
def _ending_weight(one: Float64s, other: Float64s, a: int, b: int) -> float:
    return float(one[SUFFIX, a] * other[SUFFIX, b] * (BOTH_SUFFIXES if a and b else 1.0))


@kernel
def _stem_sum(
    units: Float64s, shard: PairBlock, cuts: Cuts, pair: int, reach: int, alpha: Float64s
) -> float:
    """The forward pass over stems between affixes of fewer than `reach` letters."""
    e = letters_in(shard.source_words, shard.source[pair])
    f = letters_in(shard.target_words, shard.target[pair])
    one, other = cuts.source[shard.source[pair]], cuts.target[shard.target[pair]]
    n, m, total = len(e), len(f), 0.0
    clear(alpha, n, m)
    for a in range(min(reach, n)):
        for b in range(min(reach, m)):
            alpha[a, b] = one[PREFIX, a] * other[PREFIX, b]
    forward(units, e, f, alpha)
    for a in range(min(reach, n)):
        for b in range(min(reach, m)):
            total += alpha[n - a, m - b] * _ending_weight(one, other, a, b)
    return total


@kernel
def _sum_paths(
    units: Float64s, shard: PairBlock, cuts: Cuts, sums: Float64s, alpha: Float64s
) -> None:
    for pair in range(len(shard.source)):
        for kind in range(2):
            sums[kind, pair] = _stem_sum(units, shard, cuts, pair, 1 + kind * MAX_AFFIX, alpha)


@kernel
def _add_counts(
    units: Float64s,
    shard: PairBlock,
    cuts: Cuts,
    weights: Float64s,
    counts: Float64s,
    alpha: Float64s,
    beta: Float64s,
) -> None:
    reach = cuts.source.shape[2]
    for pair in range(len(weights)):
        total = _stem_sum(units, shard, cuts, pair, reach, alpha)
        if total < TINY:
            continue
        source, target, share = shard.source[pair], shard.target[pair], weights[pair] / total
        e, f = letters_in(shard.source_words, source), letters_in(shard.target_words, target)
        one, other, n, m = cuts.source[source], cuts.target[target], len(e), len(f)
        clear(beta, n, m)
        for a in range(min(reach, n)):
            for b in range(min(reach, m)):
                beta[n - a, m - b] = share * _ending_weight(one, other, a, b)
        backward(units, e, f, alpha, beta, counts)


@kernel
def _best_cuts(
    units: Float64s,
    shard: PairBlock,
    cuts: Cuts,
    best: Int32s,
    counts: Float64s,
    alpha: Float64s,
    beta: Float64s,
) -> None:
    """Take the likeliest cut of all, and one at the other end if that is likelier than not."""
    reach = cuts.source.shape[2]
    for pair in range(len(best)):
        total = _stem_sum(units, shard, cuts, pair, reach, alpha)
        source, target = shard.source[pair], shard.target[pair]
        e, f = letters_in(shard.source_words, source), letters_in(shard.target_words, target)
        one, other, n, m = cuts.source[source], cuts.target[target], len(e), len(f)
        clear(beta, n, m)
        at_start, at_end = 0.0, 0.0
        for a in range(min(reach, n)):
            for b in range(min(reach, m)):
                beta[n - a, m - b] = _ending_weight(one, other, a, b)
                weight = alpha[n - a, m - b] * beta[n - a, m - b]
                if a + b > 0 and weight > at_end:
                    at_end, best[pair, SUFFIX, 0], best[pair, SUFFIX, 1] = weight, a, b
        backward(units, e, f, alpha, beta, counts)
        for a in range(min(reach, n)):
            for b in range(min(reach, m)):
                weight = one[PREFIX, a] * other[PREFIX, b] * beta[a, b]
                if a + b > 0 and weight > at_start:
                    at_start, best[pair, PREFIX, 0], best[pair, PREFIX, 1] = weight, a, b
        if 2 * min(at_start, at_end) < total:
            end = PREFIX if at_start < at_end else SUFFIX
            best[pair, end, 0] = best[pair, end, 1] = 0
