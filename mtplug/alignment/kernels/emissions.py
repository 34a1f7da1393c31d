"""t(f | e), backed off from words to ever shorter prefixes, with the sentence itself left out.

With r for the ratio t(f | e) / p(f), r = 1 below the last level, and at each level above it

    r = (c(e, f) / p(f) + strength * r below) / (c(e) + strength).

The counts that a sentence gave in the last iteration are subtracted before it is scored again
(Wang et al. 2015). Otherwise a rare word would confirm whatever links it happened to get.
"""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Int32s
from mtplug._jit import inner_kernel
from mtplug._vectors import LANES, larger, load, splat, store
from mtplug.alignment.corpus.counts import CountTable, find_slot
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.kernels.trellis import Trellis, clear_rows, row_start, row_width

_MIN_RATIO = 1e-9
_ROUNDING = 1.00001  # A count less itself must not leave a rounding error above 0.
_TOTALS, _FACTORS = 0, 1  # Scratch rows. A place with no word has the factor 0.


class WordParameters(NamedTuple):
    """What the model knows of each word of one language. The matrices are [level, word]."""

    keys: Int32s  # The word's or prefix's number in the table. Unseen ones lie beyond it.
    totals: Float32s  # c(key), in the direction in which this language is given.
    inverse_priors: Float32s  # 1 / p(key)
    null_counts: Float32s  # How often the empty word emitted the word, smoothed.
    null_scales: Float32s  # The factor that turns that count into an emission.
    classes: Int32s
    fertilities: Float32s  # A factor on all that the word emits.
    n_keys: int


class EmissionModel(NamedTuple):
    """All that t(f | e) is computed from, in both directions."""

    table: CountTable
    source: WordParameters
    target: WordParameters
    strengths: Float32s  # By level: how many counts the level below is worth.
    n_nested: int  # In this many first levels, a key determines the key of the next level.


@inner_kernel
def _find_firsts(trellis: Trellis, keys: Int32s, observed: Int32s) -> None:
    """For each observed word, find the first one of its sentence that has the same key."""
    for j in range(len(observed) - 1, -1, -1):
        trellis.first_of_key[keys[observed[j]]] = j
    for j in range(len(observed)):
        trellis.firsts[j] = trellis.first_of_key[keys[observed[j]]]


@inner_kernel
def _open_cells(forward: Trellis, reverse: Trellis, n_source: int, n_target: int) -> None:
    """Make every source word's list of open cells that of all the target words."""
    for j in range(n_target):
        forward.open_cells[j] = j
    reverse.n_open[0] = n_target
    for i in range(n_source):
        reverse.list_owners[i] = 0


@inner_kernel
def _look_up(
    forward: Trellis,
    reverse: Trellis,
    emissions: EmissionModel,
    level: int,
    source: Int32s,
    target: Int32s,
) -> None:
    """Fill both directions' counts and totals, and keep open only the cells that were found.

    A pair of words can have a count only if their prefixes have one, which spares most look-ups.
    """
    table, keys, cells, m = emissions.table, forward.keys, forward.open_cells, len(target)
    forward_width, reverse_width = row_width(len(source)), row_width(m)
    clear_rows(forward.counts, m, forward_width)
    clear_rows(reverse.counts, len(source), reverse_width)
    for j in range(m):
        keys[j] = emissions.target.keys[level, target[j]]
        reverse.scratch[row_start(_TOTALS, reverse_width) + j + 1] = emissions.target.totals[
            level, target[j]
        ]
    for i in range(len(source) - 1, -1, -1):  # So a list is read by all before its owner writes it.
        key, owner = emissions.source.keys[level, source[i]], reverse.list_owners[i]
        forward.scratch[row_start(_TOTALS, forward_width) + i + 1] = emissions.source.totals[
            level, source[i]
        ]
        reverse.list_owners[i], n_found = reverse.firsts[i], 0
        if reverse.firsts[i] == i and key < len(table.rows) - 1:
            first, end = table.rows[key], table.rows[key + 1]
            for at in range(owner * m, owner * m + reverse.n_open[owner] * (end > first)):
                j = cells[np.uint64(at)]
                slot = 2 * find_slot(table.targets, first, end, keys[np.uint64(j)])
                forward_count, reverse_count = (
                    table.values[np.uint64(slot)],
                    table.values[np.uint64(slot + 1)],
                )
                forward.counts[np.uint64(row_start(j, forward_width) + i + 1)] = forward_count
                reverse.counts[np.uint64(row_start(i, reverse_width) + j + 1)] = reverse_count
                cells[np.uint64(i * m + n_found)] = j
                n_found += slot > 0
        reverse.n_open[i] = n_found


@inner_kernel
def _leave_out(
    trellis: Trellis, other: Trellis, width: int, given: Int32s, observed: Int32s, weights: Float32s
) -> None:
    """Subtract links from the counts and totals of the first words that have their keys."""
    for link in range(len(weights)):
        place, weight = other.firsts[given[link]] + 1, weights[link] * np.float32(_ROUNDING)
        trellis.counts[row_start(trellis.firsts[observed[link]], width) + place] -= weight
        trellis.scratch[row_start(_TOTALS, width) + place] -= weight


@inner_kernel
def _interpolate(
    trellis: Trellis,
    other: Trellis,
    n_given: int,
    inverse_priors: Float32s,
    observed: Int32s,
    strength: float,
) -> None:
    """Go up one level of back-off, by the equation at the top of this module."""
    width = row_width(n_given)
    totals, factors = row_start(_TOTALS, width), row_start(_FACTORS, width)
    for i in range(n_given):
        first = other.firsts[i]
        if first != i:
            trellis.scratch[totals + i + 1] = trellis.scratch[totals + first + 1]
            for j in range(len(observed)):
                row = row_start(j, width) + 1
                trellis.counts[row + i] = trellis.counts[row + first]
    for at in range(0, width, LANES):
        share = load(trellis.scratch, factors + at) / (
            larger(load(trellis.scratch, totals + at), splat(0)) + splat(strength)
        )
        floor = load(trellis.scratch, factors + at) * splat(_MIN_RATIO)
        for j in range(len(observed)):
            counts = larger(
                load(trellis.counts, row_start(trellis.firsts[j], width) + at), splat(0)
            )
            below = load(trellis.emission, row_start(j, width) + at)
            ratio = (counts * splat(inverse_priors[observed[j]]) + below * splat(strength)) * share
            store(trellis.emission, row_start(j, width) + at, larger(ratio, floor))


@inner_kernel
def _initialize(
    trellis: Trellis,
    n_given: int,
    words: WordParameters,
    observed: Int32s,
    left_out_nulls: Float32s,
) -> None:
    """Set every ratio to 1, as it is below the last level, and the empty word's emissions."""
    width = row_width(n_given)
    factors = row_start(_FACTORS, width)
    clear_rows(trellis.scratch, 2, width)
    for i in range(n_given):
        trellis.scratch[factors + i + 1] = 1
    for j in range(len(observed)):
        for at in range(0, width, LANES):
            store(trellis.emission, row_start(j, width) + at, load(trellis.scratch, factors + at))
        count = max(words.null_counts[observed[j]] - left_out_nulls[j], np.float32(1e-4))
        trellis.null_emission[j] = count * words.null_scales[observed[j]]


@inner_kernel
def _set_factors(trellis: Trellis, factors: Float32s, given: Int32s) -> None:
    for i in range(len(given)):
        trellis.scratch[row_start(_FACTORS, row_width(len(given))) + i + 1] = factors[given[i]]


@inner_kernel
def set_emissions(
    forward: Trellis,
    reverse: Trellis,
    emissions: EmissionModel,
    source: Int32s,
    target: Int32s,
    left_out: SoftLinks,
) -> None:
    """Fill both directions' emissions, without this sentence pair's counts in `left_out`."""
    _initialize(forward, len(source), emissions.target, target, left_out.target_nulls)
    _initialize(reverse, len(target), emissions.source, source, left_out.source_nulls)
    for level in range(len(emissions.strengths) - 1, -1, -1):
        _find_firsts(forward, emissions.target.keys[level], target)
        _find_firsts(reverse, emissions.source.keys[level], source)
        if level >= emissions.n_nested:
            _open_cells(forward, reverse, len(source), len(target))
        _look_up(forward, reverse, emissions, level, source, target)
        _leave_out(
            forward,
            reverse,
            row_width(len(source)),
            left_out.sources,
            left_out.targets,
            left_out.forward,
        )
        _leave_out(
            reverse,
            forward,
            row_width(len(target)),
            left_out.targets,
            left_out.sources,
            left_out.reverse,
        )
        if level == 0:
            _set_factors(forward, emissions.source.fertilities, source)
            _set_factors(reverse, emissions.target.fertilities, target)
        strength = emissions.strengths[level]
        _interpolate(
            forward, reverse, len(source), emissions.target.inverse_priors[level], target, strength
        )
        _interpolate(
            reverse, forward, len(target), emissions.source.inverse_priors[level], source, strength
        )
