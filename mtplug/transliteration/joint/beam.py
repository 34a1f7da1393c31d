"""The beam search, which reads a word one character at a time and builds a lattice of units.

A node is a position with an n-gram state, so paths that no longer differ to the model share it.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Float64s, Int32s, Int64s
from mtplug._jit import kernel
from mtplug.ngram.model import (
    NgramModel,
    advance,
    count_symbols,
    end_symbol,
    first_child_from,
    start_state,
    state_after,
)

# Columns of a `SearchTables`.
STATE, LAST_EDGE = 0, 1  # A node; its score is that of the best way to it.
ORIGIN, UNIT, PREVIOUS_EDGE = 0, 1, 2  # An edge; its score is that of the best way through it.
_EDGES_PER_STATE = 16
_MAX_COLUMNS = 128
_wide: Any = np.int64  # In a kernel, `int` leaves 32 bits as they are, which would compile twice.


class SearchTables(NamedTuple):
    """Rows of up to three integers and a score."""

    links: Int32s
    scores: Float64s

    @classmethod
    def empty(cls, n_rows: int) -> "SearchTables":
        return cls(np.empty((n_rows, 3), np.int32), np.empty(n_rows))


class Limits(NamedTuple):
    """How much of the search space is kept."""

    n_states: int  # At each position.
    margin: float  # How far, in log probability, a path may fall behind the best.
    n_paths: int
    n_spellings: int


def lattice_size(limits: Limits, word_length: int) -> int:
    """The most nodes, or edges, that a lattice can have."""
    return (word_length + 1) * limits.n_states * _EDGES_PER_STATE


class Guide(NamedTuple):
    """What lets a narrow beam do the work of a wide one: a look at the next source character."""

    first_unit: Int64s
    columns: Int64s  # Of each source character, and last of the word's end. Rare ones share one.
    outlooks: Float32s  # [column, unit]: log p(that character comes next | unit), by bigrams.
    ceilings: Float32s  # The best unigram score plus outlook, from a unit to its character's last.


def make_guide(model: NgramModel, first_unit: Int64s) -> Guide:
    """Work out the guide from the model's unigrams and bigrams."""
    n_symbols, n_characters = count_symbols(model), len(first_unit) - 1
    unigrams = model[1 : n_symbols + 2]
    # Symbols after the last character's units, which is the end above all, count as one more.
    character_of = np.searchsorted(first_unit, np.arange(n_symbols + 1), "right") - 1
    unigram_probs = np.exp(unigrams["log_prob"].astype(np.float64))
    masses = np.bincount(character_of, unigram_probs, n_characters + 1)
    columns = np.minimum(np.argsort(np.argsort(-masses, kind="stable")), _MAX_COLUMNS - 1)
    backoffs = np.exp(unigrams["log_backoff"][:-1].astype(np.float64))
    probs = np.outer(np.bincount(columns, masses), backoffs)
    bigrams = model[unigrams["first_child"][0] : unigrams["first_child"][-1]]
    before, after = np.repeat(range(n_symbols), np.diff(unigrams["first_child"])), bigrams["symbol"]
    gains = np.exp(bigrams["log_prob"]) - backoffs[before] * unigram_probs[after]
    np.add.at(probs, (columns[character_of[after]], before), np.maximum(gains, 0))
    outlooks = np.log(np.maximum(probs, 1e-30)).astype(np.float32)
    ceilings = outlooks + unigrams["log_prob"][:-1]
    for low, high in pairwise(first_unit.tolist()):
        backwards = ceilings[:, low:high][:, ::-1]
        np.maximum.accumulate(backwards, axis=1, out=backwards)
    return Guide(first_unit, columns, outlooks, ceilings)


@kernel
def build_lattice(
    model: NgramModel,
    guide: Guide,
    word: Int32s,
    limits: Limits,
    nodes: SearchTables,
    edges: SearchTables,
) -> int:
    """Fill `nodes` and `edges`, from node 0 to the node that is returned."""
    node, node_score = nodes
    edge, edge_score = edges
    first_unit, columns, outlooks, ceilings = guide
    origins = np.zeros(limits.n_states, np.int32)
    beam, merits = np.zeros(limits.n_states, np.int32), np.zeros(limits.n_states)
    taken_by = np.zeros(end_symbol(model), np.int32)  # The node that last took each unit, + 1.
    node[0, STATE], node[0, LAST_EDGE], node_score[0] = start_state(model), -1, 0.0
    n_origins, n_nodes, n_edges = 1, 1, 0
    for position in range(len(word)):
        low, high = first_unit[word[position]], first_unit[word[position] + 1]
        column = columns[word[position + 1]] if position + 1 < len(word) else columns[-1]
        n_beam, floor, edge_limit = 0, -np.inf, n_edges + limits.n_states * _EDGES_PER_STATE
        for rank in range(n_origins):
            origin = origins[rank]
            state, score = _wide(node[origin, STATE]), node_score[origin]
            while score > floor:  # A unit is scored by the longest context that has seen it.
                child, end = first_child_from(model, state, low), model[state + 1]["first_child"]
                while child < end and model[child]["symbol"] < high:
                    unit, total = model[child]["symbol"], score + model[child]["log_prob"]
                    if state == 0 and score + ceilings[column, unit] <= floor:
                        break
                    merit = total + outlooks[column, unit]
                    if merit > floor and taken_by[unit] != origin + 1 and n_edges < edge_limit:
                        next_state, place = state_after(model, child), 0
                        while place < n_beam and node[beam[place], STATE] != next_state:
                            place += 1
                        if place == n_beam:  # A new node, which may push out the worst.
                            n_beam = min(n_beam + 1, len(beam))
                            place, beam[n_beam - 1] = n_beam - 1, n_nodes
                            node[n_nodes, STATE], node[n_nodes, LAST_EDGE] = next_state, -1
                            node_score[n_nodes] = -np.inf
                            n_nodes += 1
                        to = beam[place]
                        edge[n_edges, ORIGIN], edge[n_edges, UNIT] = origin, unit
                        edge[n_edges, PREVIOUS_EDGE] = node[to, LAST_EDGE]
                        edge_score[n_edges], node[to, LAST_EDGE] = total, n_edges
                        n_edges += 1
                        if total > node_score[to]:
                            node_score[to] = total
                            while place > 0 and merits[place - 1] < merit:
                                beam[place], merits[place] = beam[place - 1], merits[place - 1]
                                place -= 1
                            beam[place], merits[place] = to, merit
                        floor = max(floor, merit - limits.margin)
                        if n_beam == len(beam):
                            floor = max(floor, merits[n_beam - 1])
                    taken_by[unit] = origin + 1
                    child += 1
                if state == 0:
                    break
                score += model[state]["log_backoff"]
                state = _wide(model[state]["suffix"])
        n_origins = 0
        while n_origins < n_beam and merits[n_origins] >= floor:
            origins[n_origins] = beam[n_origins]
            n_origins += 1
    node[n_nodes, LAST_EDGE], node_score[n_nodes] = n_edges + n_origins - 1, -np.inf
    for rank in range(n_origins):
        origin, last = origins[rank], n_edges + rank
        log_end, _ = advance(model, _wide(node[origin, STATE]), end_symbol(model))
        edge[last, ORIGIN], edge[last, UNIT] = origin, -1
        edge[last, PREVIOUS_EDGE] = last - 1 if rank else -1
        edge_score[last] = node_score[origin] + log_end
        node_score[n_nodes] = max(node_score[n_nodes], edge_score[last])
    return n_nodes
