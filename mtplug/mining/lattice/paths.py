"""The best path through each pair's lattice: its character alignment."""

from collections.abc import Sequence

import numpy as np

from mtplug._arrays import Float64s, Int32s, Int64s
from mtplug._jit import kernel
from mtplug.mining.lattice.alphabet import EMPTY
from mtplug.mining.lattice.forward_backward import MAX_NODES, PairBlock, letters_in
from mtplug.ngram.counts import Sequences, starts_of


def best_paths(units: Float64s, block: PairBlock) -> Sequences:
    """Each pair's units over both whole words, as flat indices into `units`."""
    room = block.source_words.lengths[block.source] + block.target_words.lengths[block.target]
    symbols, starts = np.empty(room.sum(), np.int32), np.zeros(len(room) + 1, np.int64)
    costs = -np.log(np.maximum(units, 1e-300))
    _viterbi(
        costs,
        block,
        symbols,
        starts,
        np.empty((MAX_NODES, MAX_NODES)),
        np.empty((MAX_NODES, MAX_NODES), np.int32),
    )
    return Sequences(symbols[: starts[-1]], starts)


def joined(parts: Sequence[Sequences]) -> Sequences:
    """Several lists of paths as one."""
    symbols = np.concatenate([part.symbols for part in parts])
    return Sequences(symbols, starts_of(np.concatenate([part.lengths for part in parts])))


@kernel
def _viterbi(
    costs: Float64s,
    block: PairBlock,
    symbols: Int32s,
    starts: Int64s,
    rest: Float64s,
    first: Int32s,
) -> None:
    """`rest[i, j]` is the least cost from a node to the end, and `first` that path's first unit."""
    width, size = costs.shape[1], 0
    for pair in range(len(block.source)):
        e = letters_in(block.source_words, block.source[pair])
        f = letters_in(block.target_words, block.target[pair])
        n, m = len(e), len(f)
        for i in range(n, -1, -1):
            for j in range(m, -1, -1):
                best, unit = 0.0 if i == n and j == m else np.inf, 0
                if i < n and j < m:
                    best, unit = costs[e[i], f[j]] + rest[i + 1, j + 1], e[i] * width + f[j]
                # Of two equal paths, rounding must not choose: the earlier match wins.
                if i < n and costs[e[i], EMPTY] + rest[i + 1, j] < best - 1e-9:
                    best, unit = costs[e[i], EMPTY] + rest[i + 1, j], e[i] * width
                if j < m and costs[EMPTY, f[j]] + rest[i, j + 1] < best - 1e-9:
                    best, unit = costs[EMPTY, f[j]] + rest[i, j + 1], f[j]
                rest[i, j], first[i, j] = best, unit
        i, j = 0, 0
        while i < n or j < m:
            symbols[size] = unit = first[i, j]
            i, j, size = i + (unit // width != EMPTY), j + (unit % width != EMPTY), size + 1
        starts[pair + 1] = size
