"""A back-off n-gram model as one array, and the kernels that read it.

The array is a trie in breadth-first order. Node 0 is the empty context, node 1 + s is the unigram
of symbol s, and a node's children are sorted by symbol and end where the next node's begin.
A last, unused node closes the list. A state is the node of the longest context that matters.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Float64s, Int32s, Int64s
from mtplug._jit import kernel
from mtplug.ngram.counts import Sequences

NODE = np.dtype(
    [
        ("symbol", "<i4"),
        ("first_child", "<i4"),
        ("suffix", "<i4"),  # The node to back off to.
        ("log_prob", "<f4"),  # Natural logarithms.
        ("log_backoff", "<f4"),
    ]
)
NgramModel: TypeAlias = NDArray[Any]
_CACHE_SIZE = 1 << 12


@kernel
def start_state(model: NgramModel) -> int:
    """The state before a sequence's first symbol."""
    return int(model[1]["first_child"] - 1)


@kernel
def end_symbol(model: NgramModel) -> int:
    """The symbol that ends a sequence, which is also the number of ordinary symbols."""
    return int(model[1]["first_child"] - 3)


@kernel
def first_child_from(model: NgramModel, node: int, symbol: int) -> int:
    """The first child of `node` whose symbol is at least `symbol`, or the end of its children."""
    if node == 0:
        return symbol + 1
    low = int(model[node]["first_child"])
    size = model[node + 1]["first_child"] - low
    while size > 1:  # A binary search with no branch to mispredict.
        half = size >> 1
        low += half * (model[low + half - 1]["symbol"] < symbol)
        size -= half
    return int(low + size * (model[low]["symbol"] < symbol))


@kernel
def state_after(model: NgramModel, node: int) -> int:
    """The state that follows the n-gram `node`."""
    is_context = model[node + 1]["first_child"] > model[node]["first_child"]
    return node if is_context else int(model[node]["suffix"])


@kernel
def advance(model: NgramModel, state: int, symbol: int) -> tuple[float, int]:
    """The log probability of `symbol` in `state`, and the next state."""
    log_backoff = 0.0
    while True:
        child = first_child_from(model, state, symbol)
        if child < model[state + 1]["first_child"] and model[child]["symbol"] == symbol:
            return log_backoff + model[child]["log_prob"], state_after(model, child)
        log_backoff += model[state]["log_backoff"]
        state = np.int64(model[state]["suffix"])  # type: ignore[assignment]


@kernel
def _score(model: NgramModel, symbols: Int32s, starts: Int64s, totals: Float64s) -> None:
    # A word's candidates share most of their n-grams, so the latest results are kept in a cache.
    keys, states = np.full(_CACHE_SIZE, -1), np.zeros(_CACHE_SIZE, np.int64)
    cached_log_probs = np.zeros(_CACHE_SIZE)
    for index in range(len(totals)):
        state = start_state(model)
        for place in range(starts[index], starts[index + 1] + 1):
            symbol = symbols[place] if place < starts[index + 1] else end_symbol(model)
            key, slot = state << 32 | symbol, (state * 31 + symbol * 97) & (_CACHE_SIZE - 1)
            if keys[slot] != key:
                keys[slot] = key
                cached_log_probs[slot], states[slot] = advance(model, state, symbol)
            totals[index] += cached_log_probs[slot]
            state = states[slot]


def log_probs(model: NgramModel, sequences: Sequences) -> Float64s:
    """The log probability of each whole sequence, its end included."""
    symbols = sequences.symbols
    if len(symbols) and not 0 <= symbols.min() <= symbols.max() < count_symbols(model):
        raise ValueError("a symbol is outside the model's alphabet")
    totals = np.zeros(len(sequences.starts) - 1)
    _score(model, symbols, sequences.starts, totals)
    return totals


def count_symbols(model: NgramModel) -> int:
    """The number of ordinary symbols."""
    return int(model["first_child"][1]) - 3


def level_starts(model: NgramModel) -> list[int]:
    """The first node of each length of n-gram that the model holds, and the end of the last."""
    starts = [1]
    while starts[-1] < len(model) - 1:
        starts.append(int(model["first_child"][starts[-1]]))
    return starts


def parents_of(model: NgramModel) -> Int64s:
    """For each node, that of its n-gram without the last symbol. The root is its own."""
    n_children = np.diff(model["first_child"])
    return np.append(0, np.repeat(np.arange(len(n_children), dtype=np.int32), n_children))


def checked(model: NgramModel, n_symbols: int) -> NgramModel:
    """Pass a loaded array through, if the kernels, which check no bounds, can follow it."""
    if model.dtype != NODE or model.ndim != 1 or len(model) < n_symbols + 4:
        raise ValueError("an n-gram model has the wrong shape")
    first, suffix, symbol = model["first_child"], model["suffix"][1:], model["symbol"]
    if not (
        first[0] == 1
        and first[1] == n_symbols + 3
        and first[-1] == len(model) - 1
        and (first[:-1] <= first[1:]).all()
        and (suffix >= 0).all()
        and (suffix <= np.arange(len(suffix), dtype=np.int32)).all()
        and np.array_equal(symbol[1 : n_symbols + 3], np.arange(n_symbols + 2))
        and symbol.view("<u4").max() < n_symbols + 2
        and np.isfinite(model["log_prob"].sum() + model["log_backoff"].sum())
    ):
        raise ValueError("an n-gram model's links or scores are wrong")
    return model
