"""Finding a word's likeliest spellings under the joint n-gram model.

A* walks the beam search's lattice back from the end, which yields paths best first. Paths that
spell the same are merged.
"""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float64s, Int32s, Int64s
from mtplug._jit import kernel
from mtplug.ngram.counts import Sequences, starts_of
from mtplug.ngram.trie import NgramModel
from mtplug.transliteration.joint.beam import (
    LAST_EDGE,
    ORIGIN,
    PREVIOUS_EDGE,
    UNIT,
    BeamLimits,
    Lookahead,
    ScoredRows,
    build_lattice,
    lattice_size,
)
from mtplug.transliteration.units.hashing import mix_one

# A suffix of a path is an edge and the suffix after it. Its score is that of its best whole path.
_EDGE, _REST = 0, 1
_SUFFIXES_PER_STEP = 16  # This bounds the memory of a search. It was set by judgement.


class FoundPaths(NamedTuple):
    """Spellings of several words, word after word."""

    n_found: Int64s  # How many spellings each word has.
    paths: Sequences  # The best units for each spelling.
    log_probs: Float64s  # Summed over the paths that were found to give the spelling.


class _Workspace(NamedTuple):
    """The memory that the search of each word uses again."""

    nodes: ScoredRows
    edges: ScoredRows
    suffixes: ScoredRows


class _Output(NamedTuple):
    """The arrays of `FoundPaths`, as the kernel fills them."""

    n_found: Int64s
    paths: Int32s
    log_probs: Float64s


def search(
    model: NgramModel,
    lookahead: Lookahead,
    spellings: Sequences,
    words: Sequences,
    limits: BeamLimits,
) -> FoundPaths:
    """Spell each word, given what each unit spells. Every character must have a unit."""
    lengths = words.lengths
    longest = int(lengths.max(initial=0))
    nodes, edges = (ScoredRows.empty(lattice_size(limits, longest)) for _ in range(2))
    suffixes = ScoredRows.empty(limits.n_paths * (longest + 1) * _SUFFIXES_PER_STEP)
    n_found = np.zeros(len(lengths), np.int64)
    paths = np.empty(len(words.symbols) * limits.n_spellings, np.int32)
    log_probs = np.empty(len(lengths) * limits.n_spellings)
    workspace = _Workspace(nodes=nodes, edges=edges, suffixes=suffixes)
    output = _Output(n_found=n_found, paths=paths, log_probs=log_probs)
    _search(model, lookahead, spellings, words, limits, workspace, output)
    starts = starts_of(np.repeat(lengths, n_found))
    return FoundPaths(
        n_found=n_found,
        paths=Sequences(paths[: starts[-1]], starts),
        log_probs=log_probs[: len(starts) - 1],
    )


@kernel
def _search(
    model: NgramModel,
    lookahead: Lookahead,
    spellings: Sequences,
    words: Sequences,
    limits: BeamLimits,
    workspace: _Workspace,
    output: _Output,
) -> None:
    nodes, edges, suffixes = workspace
    n_found, paths, log_probs = output
    for index in range(len(n_found)):
        word = words.symbols[words.starts[index] : words.starts[index + 1]]
        goal = build_lattice(model, lookahead, word, limits, nodes, edges)
        # The number of suffixes depends on this word alone, so that its batch cannot matter.
        n_rows = limits.n_paths * (len(word) + 1) * _SUFFIXES_PER_STEP
        own_suffixes = ScoredRows(suffixes.links[:n_rows], suffixes.scores[:n_rows])
        own = _Workspace(nodes=nodes, edges=edges, suffixes=own_suffixes)
        count = _read_lattice(spellings, goal, limits, own, paths, log_probs)
        n_found[index], paths, log_probs = count, paths[count * len(word) :], log_probs[count:]


@kernel
def _read_lattice(
    spellings: Sequences,
    goal: int,
    limits: BeamLimits,
    workspace: _Workspace,
    paths: Int32s,
    log_probs: Float64s,
) -> int:
    """Write a path for each distinct spelling that is not empty, and count them.

    Spellings are told apart by a 64-bit hash.
    """
    node, node_score = workspace.nodes
    edge, edge_score = workspace.edges
    suffix, suffix_score = workspace.suffixes
    heap = np.empty(len(suffix), np.int32)
    hashes = np.empty(limits.n_spellings, np.int64)
    reserve = len(suffix) // _SUFFIXES_PER_STEP  # Enough for every path's own steps.
    n_suffixes = n_heap = n_found = n_written = 0
    at, rest, score = goal, -1, node_score[goal]
    for _ in range(limits.n_paths):
        while at != 0:  # Follow the best edges to the start, and queue the others.
            incoming, best_suffix = node[at, LAST_EDGE], -1
            while incoming >= 0:
                loss = node_score[at] - edge_score[incoming]
                is_best = loss == 0 and best_suffix < 0
                if is_best or n_suffixes + reserve < len(suffix):
                    suffix[n_suffixes, _EDGE], suffix[n_suffixes, _REST] = incoming, rest
                    suffix_score[n_suffixes] = score - loss
                    if is_best:
                        best_suffix = n_suffixes
                    else:
                        _push(heap, n_heap, n_suffixes, suffix_score)
                        n_heap += 1
                    n_suffixes += 1
                incoming = edge[incoming, PREVIOUS_EDGE]
            at, rest = edge[suffix[best_suffix, _EDGE], ORIGIN], best_suffix
        end, code = n_written, 0
        while suffix[rest, _REST] >= 0:
            unit = edge[suffix[rest, _EDGE], UNIT]
            for place in range(spellings.starts[unit], spellings.starts[unit + 1]):
                code = mix_one(code, spellings.symbols[place])
            paths[end], rest = unit, suffix[rest, _REST]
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
        rest = _pop(heap, n_heap, suffix_score)
        n_heap -= 1
        at, score = edge[suffix[rest, _EDGE], ORIGIN], suffix_score[rest]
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
