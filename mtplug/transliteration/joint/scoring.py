"""The joint probability of a given pair: a sum over its segmentations (Sajjad et al. 2011, eq. 2).

So that every pair has one, a source character may also spell anything at all through the unknown
unit, whose probability is shared evenly among source characters, and among target strings as if
a coin decided before each character whether to go on.
"""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float64s, Int32s, Int64s
from mtplug._jit import kernel
from mtplug.ngram.counts import Sequences
from mtplug.ngram.model import advance, end_symbol, start_state
from mtplug.ngram.trie import NgramModel

# Beyond this many n-gram states in a cell, the least likely are dropped. It was set by judgement.
_STATES_PER_CELL = 8


class _Row(NamedTuple):
    """For each j, the n-gram states after some source characters and j target characters."""

    sizes: Int64s
    states: Int64s  # [j, entry]
    log_probs: Float64s


class _UnitTable(NamedTuple):
    """What each source character can spell."""

    first_unit: Int64s
    spellings: Sequences
    log_shares: tuple[float, float]  # For the unknown unit: per source, and per target character.


def log_joints(
    model: NgramModel,
    first_unit: Int64s,
    spellings: Sequences,
    n_target_letters: int,
    sources: Sequences,
    targets: Sequences,
) -> Float64s:
    """log p(source, target) for each pair.

    Units are sorted by source character and then by spelling, and the unknown unit follows them.
    An unknown character is numbered after the last known one.
    """
    shape = (targets.lengths.max(initial=0) + 1, _STATES_PER_CELL)
    row, spare = (
        _Row(
            sizes=np.zeros(shape[0], np.int64),
            states=np.zeros(shape, np.int64),
            log_probs=np.zeros(shape),
        )
        for _ in range(2)
    )
    log_shares = (-np.log(2.0 * len(first_unit)), -np.log(2.0 * (n_target_letters + 1)))
    units = _UnitTable(
        first_unit=np.append(first_unit, first_unit[-1]), spellings=spellings, log_shares=log_shares
    )
    totals = np.full(len(sources.lengths), -np.inf)
    _sum_paths(model, units, sources, targets, row, spare, totals)
    return totals


@kernel
def _sum_paths(
    model: NgramModel,
    units: _UnitTable,
    sources: Sequences,
    targets: Sequences,
    row: _Row,
    spare: _Row,
    totals: Float64s,
) -> None:
    first_unit, spellings, log_shares = units
    for pair in range(len(totals)):
        target = targets.symbols[targets.starts[pair] : targets.starts[pair + 1]]
        for j in range(len(target) + 1):
            row.sizes[j] = j == 0
        row.states[0, 0], row.log_probs[0, 0] = start_state(model), 0.0
        for place in range(sources.starts[pair], sources.starts[pair + 1]):
            low, high = first_unit[sources.symbols[place]], first_unit[sources.symbols[place] + 1]
            _take_unknown_unit(model, log_shares, len(target), row, spare)
            _take_known_units(model, spellings, low, high, target, row, spare)
            row, spare = spare, row
        for entry in range(row.sizes[len(target)]):
            log_end, _ = advance(model, row.states[len(target), entry], end_symbol(model))
            totals[pair] = np.logaddexp(totals[pair], row.log_probs[len(target), entry] + log_end)


@kernel
def _take_unknown_unit(
    model: NgramModel, log_shares: tuple[float, float], length: int, row: _Row, following: _Row
) -> None:
    """Start the `following` row. No n-gram has the unknown unit, so it leads to state 0."""
    running = -np.inf  # Over every cell so far, with the characters since then spelled.
    for j in range(length + 1):
        running += log_shares[1]
        for entry in range(row.sizes[j]):
            log_prob, _ = advance(model, row.states[j, entry], end_symbol(model) - 1)
            running = np.logaddexp(running, row.log_probs[j, entry] + log_prob + log_shares[0])
        following.sizes[j], following.states[j, 0], following.log_probs[j, 0] = 1, 0, running


@kernel
def _take_known_units(
    model: NgramModel,
    spellings: Sequences,
    first: int,
    last: int,
    target: Int32s,
    row: _Row,
    following: _Row,
) -> None:
    """Extend `row` into `following` by each unit from `first` to `last` that fits the target."""
    symbols, starts = spellings
    sizes, states, log_probs = following
    for j in range(len(target) + 1):
        unit, end = first, j
        while unit < last:  # `unit` is the first whose spelling is not below target[j:end].
            n_matching = 0
            while (
                n_matching < min(end - j, starts[unit + 1] - starts[unit])
                and symbols[starts[unit] + n_matching] == target[j + n_matching]
            ):
                n_matching += 1
            if n_matching < end - j:
                break
            if n_matching == starts[unit + 1] - starts[unit]:
                for entry in range(row.sizes[j]):
                    log_prob, state = advance(model, row.states[j, entry], unit)
                    log_prob += row.log_probs[j, entry]
                    slot = worst = 0
                    while slot < sizes[end] and states[end, slot] != state:
                        worst = slot if log_probs[end, slot] < log_probs[end, worst] else worst
                        slot += 1
                    if slot < sizes[end]:
                        log_probs[end, slot] = np.logaddexp(log_probs[end, slot], log_prob)
                    elif slot < _STATES_PER_CELL:
                        states[end, slot], log_probs[end, slot] = state, log_prob
                        sizes[end] += 1
                    elif log_prob > log_probs[end, worst]:
                        states[end, worst], log_probs[end, worst] = state, log_prob
            if end == len(target):
                break
            end += 1
            unit = _first_not_below(symbols, starts, unit, last, target, j, end)


@kernel
def _first_not_below(
    symbols: Int32s, starts: Int64s, low: int, high: int, target: Int32s, start: int, end: int
) -> int:
    """The first unit from `low` whose spelling sorts at or after target[start:end], or `high`."""
    while low < high:
        middle = (low + high) >> 1
        place, j = starts[middle], start
        while j < end and place < starts[middle + 1] and symbols[place] == target[j]:
            place, j = place + 1, j + 1
        if j < end and (place == starts[middle + 1] or symbols[place] < target[j]):
            low = middle + 1
        else:
            high = middle
    return low
