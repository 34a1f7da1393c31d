"""The character lattice of a word pair (Sajjad 2012, section 5.2.2).

A path generates both words in units: a letter of each, or one letter alone. A unit's weight is its
probability divided by the noise model's probabilities of its letters, so the sum over paths is a
likelihood ratio. A path may stop a few letters early and leave the endings to the noise model.

    alpha[i, j] = alpha[i-1, j-1] w(e_i, f_j) + alpha[i-1, j] w(e_i, -) + alpha[i, j-1] w(-, f_j)

Weights of at most MAX_WEIGHT and words of at most 64 letters keep every sum inside float64.
"""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float64s, Int32s, Int64s
from mtplug._jit import inner_kernel, kernel, lean_kernel
from mtplug.mining.lattice.alphabet import EMPTY, EncodedWords
from mtplug.text.normalize import MAX_WORD_LENGTH

MAX_WEIGHT = 1e4
MAX_NODES = MAX_WORD_LENGTH + 1  # The most nodes along a side of a lattice.
TINY = 1e-250  # Dividing by a smaller sum could overflow.
_LANES = 64  # The number of pairs that the vectorised forward pass works on at once.


class Lattice(NamedTuple):
    """The weights with which any pair's lattice is scored."""

    units: Float64s  # [source letter, target letter] weights
    endings: Float64s  # [a, b] the weight of leaving a source and b target letters unread
    scales: Float64s  # [total length] a factor that keeps unrelated words' mean ratio at most 1


class PairBlock(NamedTuple):
    """Pair k is word `source[k]` of `source_words` with word `target[k]` of `target_words`."""

    source_words: EncodedWords
    target_words: EncodedWords
    source: Int32s
    target: Int32s

    def select(self, rows: Int64s | slice) -> "PairBlock":
        """Some of the pairs, over the same words."""
        return self._replace(source=self.source[rows].copy(), target=self.target[rows].copy())


def ratios(lattice: Lattice, block: PairBlock) -> Float64s:
    """Each pair's likelihood ratio; 0 where a word is empty or too long."""
    shapes = block.source_words.lengths[block.source] * MAX_NODES
    shapes += block.target_words.lengths[block.target]
    result = np.zeros(len(shapes))
    order = np.argsort(shapes.astype(np.uint16), kind="stable")
    _forward_lanes(
        lattice,
        lattice.units.ravel(),
        block,
        order,
        shapes[order],
        result,
        np.empty((MAX_NODES + 1, _LANES), np.uint32),
        np.empty((2 * MAX_NODES + 3, _LANES)),
    )
    return result


@lean_kernel
def _forward_lanes(
    lattice: Lattice,
    flat: Float64s,
    block: PairBlock,
    order: Int64s,
    shapes: Int32s,
    result: Float64s,
    letters: Int32s,
    scratch: Float64s,
) -> None:
    """The forward pass, on up to 64 pairs of the same two lengths at once, which vectorises.

    `flat` is the table of units in one row. `order` sorts the pairs by their `shapes`, which encode
    both lengths. The last axis of `letters` and `scratch` runs over the pairs in hand, and `alpha`
    holds one row of each pair's lattice.
    """
    units, endings, scales = lattice
    sources, targets, source, target = block
    width, n_endings = units.shape[1], len(endings)
    alpha, inserted = scratch[:MAX_NODES], scratch[MAX_NODES : 2 * MAX_NODES]
    deleted, diagonal, total = (
        scratch[2 * MAX_NODES],
        scratch[2 * MAX_NODES + 1],
        scratch[2 * MAX_NODES + 2],
    )
    rows, first = letters[MAX_NODES], 0
    while first < len(order):
        lanes = 1
        while lanes < min(_LANES, len(order) - first) and shapes[first + lanes] == shapes[first]:
            lanes += 1
        pairs = order[first : first + lanes]
        n, m = shapes[first] // MAX_NODES, shapes[first] % MAX_NODES
        first += lanes
        if n == 0 or m == 0:
            continue
        for k in range(lanes):
            start = targets.starts[target[pairs[k]]]
            alpha[0, k], total[k] = 1.0, 0.0
            for j in range(m):
                letters[j, k] = targets.letters[start + j]
                inserted[j, k] = flat[letters[j, k]]
                alpha[j + 1, k] = alpha[j, k] * inserted[j, k]
        for i in range(n):
            for k in range(lanes):
                rows[k] = sources.letters[sources.starts[source[pairs[k]]] + i] * width
                deleted[k], diagonal[k] = flat[rows[k]], alpha[0, k]
                alpha[0, k] *= deleted[k]
            for j in range(m):
                for k in range(lanes):
                    diagonal[k] *= flat[rows[k] + letters[j, k]]
                for k in range(lanes):
                    above = alpha[j + 1, k]
                    left = alpha[j, k] * inserted[j, k]
                    alpha[j + 1, k] = diagonal[k] + above * deleted[k] + left
                    diagonal[k] = above
            if n - 1 - i < n_endings:
                for b in range(min(n_endings, m)):
                    weight, last = endings[n - 1 - i, b], alpha[m - b]
                    for k in range(lanes):
                        total[k] += weight * last[k]
        for k in range(lanes):
            result[pairs[k]] = total[k] * scales[n + m]


@kernel
def letters_in(words: EncodedWords, word: int) -> Int32s:
    """One word's letter numbers."""
    return words.letters[words.starts[word] : words.starts[word] + words.lengths[word]]


@inner_kernel
def clear(table: Float64s, n: int, m: int) -> None:
    """Zero the part of a table that words of n and m letters use."""
    for i in range(n + 1):
        for j in range(m + 1):
            table[i, j] = 0.0


@lean_kernel
def forward(units: Float64s, e: Int32s, f: Int32s, alpha: Float64s) -> None:
    """Turn the weight of starting at each node into that of all paths that reach it."""
    for j in range(len(f)):
        alpha[0, j + 1] += alpha[0, j] * units[EMPTY, f[j]]
    for i in range(len(e)):
        deleted = units[e[i], EMPTY]
        alpha[i + 1, 0] += alpha[i, 0] * deleted
        for j in range(len(f)):
            above = alpha[i + 1, j + 1] + alpha[i, j] * units[e[i], f[j]]
            above += alpha[i, j + 1] * deleted
            alpha[i + 1, j + 1] = above + alpha[i + 1, j] * units[EMPTY, f[j]]


@lean_kernel
def backward(
    units: Float64s, e: Int32s, f: Int32s, alpha: Float64s, beta: Float64s, counts: Float64s
) -> None:
    """Turn the weight of stopping at each node into that of all paths that leave it.

    Each unit's count grows by the weight of the paths through it.
    """
    for i in range(len(e), -1, -1):
        for j in range(len(f), -1, -1):
            before, after = alpha[i, j], beta[i, j]
            if i < len(e) and j < len(f):
                step = units[e[i], f[j]] * beta[i + 1, j + 1]
                counts[e[i], f[j]] += before * step
                after += step
            if i < len(e):
                step = units[e[i], EMPTY] * beta[i + 1, j]
                counts[e[i], EMPTY] += before * step
                after += step
            if j < len(f):
                step = units[EMPTY, f[j]] * beta[i, j + 1]
                counts[EMPTY, f[j]] += before * step
                after += step
            beta[i, j] = after


def unit_counts(lattice: Lattice, block: PairBlock, weights: Float64s) -> Float64s:
    """Expected counts of units (equation 5.6), each pair counting as much as its weight."""
    counts = np.zeros_like(lattice.units)
    _add_unit_counts(
        lattice,
        block,
        weights,
        counts,
        np.empty((MAX_NODES, MAX_NODES)),
        np.empty((MAX_NODES, MAX_NODES)),
    )
    return counts


@kernel
def _add_unit_counts(
    lattice: Lattice,
    block: PairBlock,
    weights: Float64s,
    counts: Float64s,
    alpha: Float64s,
    beta: Float64s,
) -> None:
    units, endings, _ = lattice
    for pair in range(len(weights)):
        e = letters_in(block.source_words, block.source[pair])
        f = letters_in(block.target_words, block.target[pair])
        n, m, total = len(e), len(f), 0.0
        clear(alpha, n, m)
        clear(beta, n, m)
        alpha[0, 0] = 1.0
        forward(units, e, f, alpha)
        for a in range(min(len(endings), n)):
            for b in range(min(len(endings), m)):
                total += endings[a, b] * alpha[n - a, m - b]
        if total > TINY:
            for a in range(min(len(endings), n)):
                for b in range(min(len(endings), m)):
                    beta[n - a, m - b] = endings[a, b] * weights[pair] / total
            backward(units, e, f, alpha, beta, counts)
