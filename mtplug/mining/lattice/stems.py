"""The lattice for a transliterated stem between affixes, which the noise model generates."""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float64s, Int32s
from mtplug._jit import kernel
from mtplug.mining.lattice.alphabet import EncodedWords
from mtplug.mining.lattice.forward_backward import (
    MAX_NODES,
    TINY,
    Lattice,
    PairBlock,
    backward,
    clear,
    forward,
    letters_in,
)

MAX_AFFIX = 4  # In letters. It was set by judgement.
PREFIX, SUFFIX = 0, 1
# The weight of removing a suffix from both words. It is below 1 because one suffix may be a
# transliteration of the other, as in a borrowed plural. It was set by judgement.
BOTH_SUFFIXES = 0.4


class AffixPriors(NamedTuple):
    """`[word, PREFIX or SUFFIX, k]`: the probability that k letters at that end are an affix."""

    source: Float64s
    target: Float64s


def stem_ratios(lattice: Lattice, block: PairBlock, affix_priors: AffixPriors) -> Float64s:
    """Two rows of likelihood ratios: with no affix (exact), and summed over affixes (close)."""
    sums = np.zeros((2, len(block.source)))
    _sum_paths(lattice.units, block, affix_priors, sums, np.empty((MAX_NODES, MAX_NODES)))
    lengths = block.source_words.lengths[block.source] + block.target_words.lengths[block.target]
    sums *= lattice.scales[lengths]
    sums[1] = np.maximum(sums[1] - sums[0], 0)
    return sums


def stem_counts(
    lattice: Lattice, block: PairBlock, affix_priors: AffixPriors, weights: Float64s
) -> Float64s:
    """Expected counts of the units in stems, each pair counting as much as its weight."""
    counts = np.zeros_like(lattice.units)
    alpha, beta = np.empty((2, MAX_NODES, MAX_NODES))
    _add_counts(lattice.units, block, affix_priors, weights, counts, alpha, beta)
    return counts


def best_stems(lattice: Lattice, block: PairBlock, affix_priors: AffixPriors) -> PairBlock:
    """Each pair without the affixes that it likeliest has, if it is close."""
    rows = np.arange(len(block.source), dtype=np.int32)
    best = np.zeros((len(rows), 2, 2), np.int32)  # Lengths by [pair, PREFIX or SUFFIX, side].
    alpha, beta = np.empty((2, MAX_NODES, MAX_NODES))
    _best_affixes(
        lattice.units, block, affix_priors, best, np.zeros_like(lattice.units), alpha, beta
    )
    source, target = (
        EncodedWords(
            letters=words.letters,
            starts=words.starts[ids] + best[:, PREFIX, side],
            lengths=np.maximum(
                words.lengths[ids] - best[:, PREFIX, side] - best[:, SUFFIX, side], 0
            ),
        )
        for side, (words, ids) in enumerate(zip(block[:2], block[2:], strict=True))
    )
    return PairBlock(source_words=source, target_words=target, source=rows, target=rows)


@kernel
def _ending_weight(e_priors: Float64s, f_priors: Float64s, a: int, b: int) -> float:
    """The weight of a source suffix of a letters together with a target suffix of b letters."""
    return float(e_priors[SUFFIX, a] * f_priors[SUFFIX, b] * (BOTH_SUFFIXES if a and b else 1.0))


@kernel
def _stem_sum(
    units: Float64s,
    block: PairBlock,
    affix_priors: AffixPriors,
    pair: int,
    limit: int,
    alpha: Float64s,
) -> float:
    """The forward pass over stems between affixes of fewer than `limit` letters."""
    e = letters_in(block.source_words, block.source[pair])
    f = letters_in(block.target_words, block.target[pair])
    e_priors, f_priors = (
        affix_priors.source[block.source[pair]],
        affix_priors.target[block.target[pair]],
    )
    n, m, total = len(e), len(f), 0.0
    clear(alpha, n, m)
    for a in range(min(limit, n)):
        for b in range(min(limit, m)):
            alpha[a, b] = e_priors[PREFIX, a] * f_priors[PREFIX, b]
    forward(units, e, f, alpha)
    for a in range(min(limit, n)):
        for b in range(min(limit, m)):
            total += alpha[n - a, m - b] * _ending_weight(e_priors, f_priors, a, b)
    return total


@kernel
def _sum_paths(
    units: Float64s, block: PairBlock, affix_priors: AffixPriors, sums: Float64s, alpha: Float64s
) -> None:
    for pair in range(len(block.source)):
        for kind in range(2):
            sums[kind, pair] = _stem_sum(
                units, block, affix_priors, pair, 1 + kind * MAX_AFFIX, alpha
            )


@kernel
def _add_counts(
    units: Float64s,
    block: PairBlock,
    affix_priors: AffixPriors,
    weights: Float64s,
    counts: Float64s,
    alpha: Float64s,
    beta: Float64s,
) -> None:
    limit = affix_priors.source.shape[2]
    for pair in range(len(weights)):
        total = _stem_sum(units, block, affix_priors, pair, limit, alpha)
        if total < TINY:
            continue
        source, target, share = block.source[pair], block.target[pair], weights[pair] / total
        e, f = letters_in(block.source_words, source), letters_in(block.target_words, target)
        e_priors, f_priors, n, m = (
            affix_priors.source[source],
            affix_priors.target[target],
            len(e),
            len(f),
        )
        clear(beta, n, m)
        for a in range(min(limit, n)):
            for b in range(min(limit, m)):
                beta[n - a, m - b] = share * _ending_weight(e_priors, f_priors, a, b)
        backward(units, e, f, alpha, beta, counts)


@kernel
def _best_affixes(
    units: Float64s,
    block: PairBlock,
    affix_priors: AffixPriors,
    best: Int32s,
    counts: Float64s,
    alpha: Float64s,
    beta: Float64s,
) -> None:
    """Fill `best` with the likeliest affixes at one end, and at the other if likelier than not.

    `counts` is only scratch space for the backward pass.
    """
    limit = affix_priors.source.shape[2]
    for pair in range(len(best)):
        total = _stem_sum(units, block, affix_priors, pair, limit, alpha)
        source, target = block.source[pair], block.target[pair]
        e, f = letters_in(block.source_words, source), letters_in(block.target_words, target)
        e_priors, f_priors, n, m = (
            affix_priors.source[source],
            affix_priors.target[target],
            len(e),
            len(f),
        )
        clear(beta, n, m)
        at_start, at_end = 0.0, 0.0
        for a in range(min(limit, n)):
            for b in range(min(limit, m)):
                beta[n - a, m - b] = _ending_weight(e_priors, f_priors, a, b)
                weight = alpha[n - a, m - b] * beta[n - a, m - b]
                if a + b > 0 and weight > at_end:
                    at_end, best[pair, SUFFIX, 0], best[pair, SUFFIX, 1] = weight, a, b
        backward(units, e, f, alpha, beta, counts)
        for a in range(min(limit, n)):
            for b in range(min(limit, m)):
                weight = e_priors[PREFIX, a] * f_priors[PREFIX, b] * beta[a, b]
                if a + b > 0 and weight > at_start:
                    at_start, best[pair, PREFIX, 0], best[pair, PREFIX, 1] = weight, a, b
        if 2 * min(at_start, at_end) < total:
            end = PREFIX if at_start < at_end else SUFFIX
            best[pair, end, 0] = best[pair, end, 1] = 0
