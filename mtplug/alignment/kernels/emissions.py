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
_TOTALS, _FACTORS = 0, 1  # Spare rows. A place with no word has the factor 0.


class Words(NamedTuple):
    """What the model knows of each word of one language. The matrices are [level, word]."""

    keys: Int32s  # The word's or prefix's number in the table. Unseen ones lie beyond it.
    totals: Float32s  # c(key), in the direction in which this language is given.
    rarities: Float32s  # 1 / p(key)
    null_counts: Float32s  # The word's share of the empty word, smoothed ...
    null_scales: Float32s  # ... and what turns that count into an emission.
    classes: Int32s
    fertilities: Float32s  # A factor on all that the word emits.
    n_keys: int


class EmissionModel(NamedTuple):
    table: CountTable
    source: Words
    target: Words
    strengths: Float32s  # By level.
    n_nested: int  # So many of the first levels divide the keys of the next one.


@inner_kernel
def _find_firsts(work: Trellis, keys: Int32s, observed: Int32s) -> None:
    for j in range(len(observed) - 1, -1, -1):
        work.first_of_key[keys[observed[j]]] = j
    for j in range(len(observed)):
        work.firsts[j] = work.first_of_key[keys[observed[j]]]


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
    lexicon: EmissionModel,
    level: int,
    source: Int32s,
    target: Int32s,
) -> None:
    """Fill both directions' counts and totals, and keep open only the cells that were found.

    A pair of words can have a count only if their prefixes have one, which spares most look-ups.
    """
    table, keys, cells, m = lexicon.table, forward.keys, forward.open_cells, len(target)
    wide, high = row_width(len(source)), row_width(m)
    clear_rows(forward.counts, m, wide)
    clear_rows(reverse.counts, len(source), high)
    for j in range(m):
        keys[j] = lexicon.target.keys[level, target[j]]
        reverse.spare[row_start(_TOTALS, high) + j + 1] = lexicon.target.totals[level, target[j]]
    for i in range(len(source) - 1, -1, -1):  # So a list is read by all before its owner writes it.
        key, owner = lexicon.source.keys[level, source[i]], reverse.list_owners[i]
        forward.spare[row_start(_TOTALS, wide) + i + 1] = lexicon.source.totals[level, source[i]]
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
                forward.counts[np.uint64(row_start(j, wide) + i + 1)] = forward_count
                reverse.counts[np.uint64(row_start(i, high) + j + 1)] = reverse_count
                cells[np.uint64(i * m + n_found)] = j
                n_found += slot > 0
        reverse.n_open[i] = n_found


@inner_kernel
def _leave_out(
    work: Trellis, other: Trellis, width: int, given: Int32s, observed: Int32s, weights: Float32s
) -> None:
    """Subtract links from the counts and totals of the first words that have their keys."""
    for link in range(len(weights)):
        place, weight = other.firsts[given[link]] + 1, weights[link] * np.float32(_ROUNDING)
        work.counts[row_start(work.firsts[observed[link]], width) + place] -= weight
        work.spare[row_start(_TOTALS, width) + place] -= weight


@inner_kernel
def _interpolate(
    work: Trellis,
    other: Trellis,
    n_given: int,
    rarities: Float32s,
    observed: Int32s,
    strength: float,
) -> None:
    width = row_width(n_given)
    totals, factors = row_start(_TOTALS, width), row_start(_FACTORS, width)
    for i in range(n_given):
        first = other.firsts[i]
        if first != i:
            work.spare[totals + i + 1] = work.spare[totals + first + 1]
            for j in range(len(observed)):
                row = row_start(j, width) + 1
                work.counts[row + i] = work.counts[row + first]
    for at in range(0, width, LANES):
        share = load(work.spare, factors + at) / (
            larger(load(work.spare, totals + at), splat(0)) + splat(strength)
        )
        floor = load(work.spare, factors + at) * splat(_MIN_RATIO)
        for j in range(len(observed)):
            counts = larger(load(work.counts, row_start(work.firsts[j], width) + at), splat(0))
            below = load(work.emission, row_start(j, width) + at)
            ratio = (counts * splat(rarities[observed[j]]) + below * splat(strength)) * share
            store(work.emission, row_start(j, width) + at, larger(ratio, floor))


@inner_kernel
def _start(
    work: Trellis, n_given: int, words: Words, observed: Int32s, own_nulls: Float32s
) -> None:
    width = row_width(n_given)
    factors = row_start(_FACTORS, width)
    clear_rows(work.spare, 2, width)
    for i in range(n_given):
        work.spare[factors + i + 1] = 1
    for j in range(len(observed)):
        for at in range(0, width, LANES):
            store(work.emission, row_start(j, width) + at, load(work.spare, factors + at))
        count = max(words.null_counts[observed[j]] - own_nulls[j], np.float32(1e-4))
        work.null_emission[j] = count * words.null_scales[observed[j]]


@inner_kernel
def _set_factors(work: Trellis, factors: Float32s, given: Int32s) -> None:
    for i in range(len(given)):
        work.spare[row_start(_FACTORS, row_width(len(given))) + i + 1] = factors[given[i]]


@inner_kernel
def set_emissions(
    forward: Trellis,
    reverse: Trellis,
    lexicon: EmissionModel,
    source: Int32s,
    target: Int32s,
    own: SoftLinks,
) -> None:
    """Fill both directions' emissions, without the counts in `own`, which is this pair's alone."""
    _start(forward, len(source), lexicon.target, target, own.target_nulls)
    _start(reverse, len(target), lexicon.source, source, own.source_nulls)
    for level in range(len(lexicon.strengths) - 1, -1, -1):
        _find_firsts(forward, lexicon.target.keys[level], target)
        _find_firsts(reverse, lexicon.source.keys[level], source)
        if level >= lexicon.n_nested:
            _open_cells(forward, reverse, len(source), len(target))
        _look_up(forward, reverse, lexicon, level, source, target)
        _leave_out(forward, reverse, row_width(len(source)), own.sources, own.targets, own.forward)
        _leave_out(reverse, forward, row_width(len(target)), own.targets, own.sources, own.reverse)
        if level == 0:
            _set_factors(forward, lexicon.source.fertilities, source)
            _set_factors(reverse, lexicon.target.fertilities, target)
        strength = lexicon.strengths[level]
        _interpolate(
            forward, reverse, len(source), lexicon.target.rarities[level], target, strength
        )
        _interpolate(
            reverse, forward, len(target), lexicon.source.rarities[level], source, strength
        )
