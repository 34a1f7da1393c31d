"""The beam search, which reads a word one character at a time and builds a lattice of units.

A node is a position with an n-gram state, so paths that no longer differ to the model share it.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Float64s, Int32s, Int64s
from mtplug._jit import kernel
from mtplug.ngram.model import advance, end_symbol, first_child_from, start_state, state_after
from mtplug.ngram.trie import NgramModel, count_symbols

# The columns of a node, whose score is that of the best path to it.
STATE, LAST_EDGE = 0, 1
# The columns of an edge, whose score is that of the best path that ends with it.
ORIGIN, UNIT, PREVIOUS_EDGE = 0, 1, 2
# These two bound the memory of a search. They were set by judgement.
_EDGES_PER_STATE = 16
_MAX_COLUMNS = 128
_as_int64: Any = np.int64  # In a kernel, `int` keeps 32 bits, and callees would compile twice.


class ScoredRows(NamedTuple):
    """Rows of up to three integers and a score."""

    links: Int32s
    scores: Float64s

    @classmethod
    def empty(cls, n_rows: int) -> "ScoredRows":
        return cls(links=np.empty((n_rows, 3), np.int32), scores=np.empty(n_rows))


class BeamLimits(NamedTuple):
    """How much of the search space is kept."""

    n_states: int  # The most n-gram states at each position.
    margin: float  # How far, in log probability, a path may fall behind the best.
    n_paths: int  # The most paths to read from the lattice.
    n_spellings: int  # The most distinct spellings to give.


def lattice_size(limits: BeamLimits, word_length: int) -> int:
    """The most nodes, or edges, that a lattice can have."""
    return (word_length + 1) * limits.n_states * _EDGES_PER_STATE


class Lookahead(NamedTuple):
    """Scores of the next source character, which let a narrow beam do the work of a wide one.

    Attributes:
        first_unit: Where the units of each source character start.
        columns: The column of each source character, and last that of the word's end. Rare
            characters share one.
        log_next: [column, unit]: log p(that character comes next | unit), by bigrams.
        upper_bounds: [column, unit]: the best sum of a unigram score and `log_next`, among this
            unit and the later ones of its character.
    """

    first_unit: Int64s
    columns: Int64s
    log_next: Float32s
    upper_bounds: Float32s


def make_lookahead(model: NgramModel, first_unit: Int64s) -> Lookahead:
    """Work out the lookahead from the model's unigrams and bigrams."""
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
    log_next = np.log(np.maximum(probs, 1e-30)).astype(np.float32)
    upper_bounds = log_next + unigrams["log_prob"][:-1]
    for low, high in pairwise(first_unit.tolist()):
        backwards = upper_bounds[:, low:high][:, ::-1]
        np.maximum.accumulate(backwards, axis=1, out=backwards)
    return Lookahead(
        first_unit=first_unit, columns=columns, log_next=log_next, upper_bounds=upper_bounds
    )


@kernel
def build_lattice(
    model: NgramModel,
    lookahead: Lookahead,
    word: Int32s,
    limits: BeamLimits,
    nodes: ScoredRows,
    edges: ScoredRows,
) -> int:
    """Fill `nodes` and `edges`, from node 0 to the node that is returned."""
    node, node_score = nodes
    edge, edge_score = edges
    first_unit, columns, log_next, upper_bounds = lookahead
    origins = np.zeros(limits.n_states, np.int32)
    beam, priorities = np.zeros(limits.n_states, np.int32), np.zeros(limits.n_states)
    taken_by = np.zeros(end_symbol(model), np.int32)  # The node that last took each unit, + 1.
    node[0, STATE], node[0, LAST_EDGE], node_score[0] = start_state(model), -1, 0.0
    n_origins, n_nodes, n_edges = 1, 1, 0
    for position in range(len(word)):
        low, high = first_unit[word[position]], first_unit[word[position] + 1]
        column = columns[word[position + 1]] if position + 1 < len(word) else columns[-1]
        n_beam, threshold, edge_limit = 0, -np.inf, n_edges + limits.n_states * _EDGES_PER_STATE
        for rank in range(n_origins):
            origin = origins[rank]
            state, score = _as_int64(node[origin, STATE]), node_score[origin]
            while score > threshold:  # A unit is scored by the longest context that has seen it.
                child, end = first_child_from(model, state, low), model[state + 1]["first_child"]
                while child < end and model[child]["symbol"] < high:
                    unit, total = model[child]["symbol"], score + model[child]["log_prob"]
                    if state == 0 and score + upper_bounds[column, unit] <= threshold:
                        break
                    priority = total + log_next[column, unit]
                    if (
                        priority > threshold
                        and taken_by[unit] != origin + 1
                        and n_edges < edge_limit
                    ):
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
                            while place > 0 and priorities[place - 1] < priority:
                                beam[place], priorities[place] = (
                                    beam[place - 1],
                                    priorities[place - 1],
                                )
                                place -= 1
                            beam[place], priorities[place] = to, priority
                        threshold = max(threshold, priority - limits.margin)
                        if n_beam == len(beam):
                            threshold = max(threshold, priorities[n_beam - 1])
                    taken_by[unit] = origin + 1
                    child += 1
                if state == 0:
                    break
                score += model[state]["log_backoff"]
                state = _as_int64(model[state]["suffix"])
        n_origins = 0
        while n_origins < n_beam and priorities[n_origins] >= threshold:
            origins[n_origins] = beam[n_origins]
            n_origins += 1
    node[n_nodes, LAST_EDGE], node_score[n_nodes] = n_edges + n_origins - 1, -np.inf
    for rank in range(n_origins):
        origin, last = origins[rank], n_edges + rank
        log_end, _ = advance(model, _as_int64(node[origin, STATE]), end_symbol(model))
        edge[last, ORIGIN], edge[last, UNIT] = origin, -1
        edge[last, PREVIOUS_EDGE] = last - 1 if rank else -1
        edge_score[last] = node_score[origin] + log_end
        node_score[n_nodes] = max(node_score[n_nodes], edge_score[last])
    return n_nodes
