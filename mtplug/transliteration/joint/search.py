"""Finding a word's likeliest spellings under the joint n-gram model.

A* walks the beam search's lattice back from the end, which yields paths best first. Paths that
spell the same are merged.
"""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float64s, Int32s, Int64s
from mtplug._jit import kernel
from mtplug.ngram.counts import Sequences, starts_of
from mtplug.ngram.model import NgramModel
from mtplug.transliteration.hashing import mix_one
from mtplug.transliteration.joint.beam import (
    LAST_EDGE,
    ORIGIN,
    PREVIOUS_EDGE,
    UNIT,
    Guide,
    Limits,
    SearchTables,
    build_lattice,
    lattice_size,
)

_EDGE, _REST = 0, 1  # A path's tail: an edge and the tail after it; scored as its best whole path.
_TAILS_PER_STEP = 16


class Found(NamedTuple):
    """Spellings of several words, word after word."""

    n_found: Int64s  # For each word.
    paths: Sequences  # The best units for each spelling.
    log_probs: Float64s  # Summed over the paths that were found to give the spelling.


def search(
    model: NgramModel, guide: Guide, spellings: Sequences, words: Sequences, limits: Limits
) -> Found:
    """Spell each word, given what each unit spells. Every character must have a unit."""
    lengths = words.lengths
    longest = int(lengths.max(initial=0))
    nodes, edges = (SearchTables.empty(lattice_size(limits, longest)) for _ in range(2))
    tails = SearchTables.empty(limits.n_paths * (longest + 1) * _TAILS_PER_STEP)
    n_found = np.zeros(len(lengths), np.int64)
    paths = np.empty(len(words.symbols) * limits.n_spellings, np.int32)
    log_probs = np.empty(len(lengths) * limits.n_spellings)
    _search(model, guide, spellings, words, limits, nodes, edges, tails, n_found, paths, log_probs)
    starts = starts_of(np.repeat(lengths, n_found))
    return Found(n_found, Sequences(paths[: starts[-1]], starts), log_probs[: len(starts) - 1])


@kernel
def _search(
    model: NgramModel,
    guide: Guide,
    spellings: Sequences,
    words: Sequences,
    limits: Limits,
    nodes: SearchTables,
    edges: SearchTables,
    tails: SearchTables,
    n_found: Int64s,
    paths: Int32s,
    log_probs: Float64s,
) -> None:
    for index in range(len(n_found)):
        word = words.symbols[words.starts[index] : words.starts[index + 1]]
        goal = build_lattice(model, guide, word, limits, nodes, edges)
        # The room for tails goes by this word alone, so that its neighbours cannot matter.
        room = limits.n_paths * (len(word) + 1) * _TAILS_PER_STEP
        own_tails = SearchTables(tails.links[:room], tails.scores[:room])
        count = _read_lattice(spellings, goal, limits, nodes, edges, own_tails, paths, log_probs)
        n_found[index], paths, log_probs = count, paths[count * len(word) :], log_probs[count:]


@kernel
def _read_lattice(
    spellings: Sequences,
    goal: int,
    limits: Limits,
    nodes: SearchTables,
    edges: SearchTables,
    tails: SearchTables,
    paths: Int32s,
    log_probs: Float64s,
) -> int:
    """Write a path for each distinct spelling that is not empty, and count them.

    Spellings are told apart by a 64-bit hash.
    """
    node, node_score = nodes
    edge, edge_score = edges
    tail, tail_score = tails
    heap = np.empty(len(tail), np.int32)
    hashes = np.empty(limits.n_spellings, np.int64)
    reserve = len(tail) // _TAILS_PER_STEP  # Enough for every path's own steps.
    n_tails = n_heap = n_found = n_written = 0
    at, rest, score = goal, -1, node_score[goal]
    for _ in range(limits.n_paths):
        while at != 0:  # Follow the best edges to the start, and queue the others.
            incoming, best_tail = node[at, LAST_EDGE], -1
            while incoming >= 0:
                loss = node_score[at] - edge_score[incoming]
                is_best = loss == 0 and best_tail < 0
                if is_best or n_tails + reserve < len(tail):
                    tail[n_tails, _EDGE], tail[n_tails, _REST] = incoming, rest
                    tail_score[n_tails] = score - loss
                    if is_best:
                        best_tail = n_tails
                    else:
                        _push(heap, n_heap, n_tails, tail_score)
                        n_heap += 1
                    n_tails += 1
                incoming = edge[incoming, PREVIOUS_EDGE]
            at, rest = edge[tail[best_tail, _EDGE], ORIGIN], best_tail
        end, code = n_written, 0
        while tail[rest, _REST] >= 0:
            unit = edge[tail[rest, _EDGE], UNIT]
            for place in range(spellings.starts[unit], spellings.starts[unit + 1]):
                code = mix_one(code, spellings.symbols[place])
            paths[end], rest = unit, tail[rest, _REST]
            end += 1
        known = 0
        while known < n_found and hashes[known] != code:
            known += 1
        if known < n_found:
            log_probs[known] += np.log1p(np.exp(score - log_probs[known]))
        elif code != 0:
            hashes[n_found], log_probs[n_found], n_written = code, score, end
            n_found += 1
        if n_heap == 0 or n_found == limits.n_spellings:
            break
        rest = _pop(heap, n_heap, tail_score)
        n_heap -= 1
        at, score = edge[tail[rest, _EDGE], ORIGIN], tail_score[rest]
    return n_found


@kernel
def _push(heap: Int32s, size: int, item: int, scores: Float64s) -> None:
    while size > 0 and scores[heap[(size - 1) >> 1]] < scores[item]:
        heap[size] = heap[(size - 1) >> 1]
        size = (size - 1) >> 1
    heap[size] = item


@kernel
def _pop(heap: Int32s, size: int, scores: Float64s) -> int:
    top, item, place = heap[0], heap[size - 1], 0
    while 2 * place + 1 < size - 1:
        child = 2 * place + 1
        child += int(scores[heap[child + 1]] > scores[heap[child]])
        if scores[heap[child]] <= scores[item]:
            break
        heap[place], place = heap[child], child
    heap[place] = item
    return int(top)
