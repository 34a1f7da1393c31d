"""The kernels that score symbols by a back-off n-gram model. `trie` describes its array."""

import numpy as np

from mtplug._arrays import Float64s, Int32s, Int64s
from mtplug._jit import kernel
from mtplug.ngram.counts import Sequences
from mtplug.ngram.trie import NgramModel, count_symbols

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
