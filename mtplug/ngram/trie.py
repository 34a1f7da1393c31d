"""A back-off n-gram model as one array. Code that needs only this does not wait for numba.

The array is a trie in breadth-first order. Node 0 is the empty context, node 1 + s is the unigram
of symbol s, and a node's children are sorted by symbol and end where the next node's begin.
A last, unused node closes the list. A state is the node of the longest context that matters.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Int64s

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
