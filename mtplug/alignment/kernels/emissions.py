"""t(f | e), backed off from words to ever shorter prefixes, with the sentence itself left out.

With r for the ratio t(f | e) / p(f), r = 1 below the last level, and at each level above it

    r = (c(e, f) / p(f) + strength * r below) / (c(e) + strength).

The counts that a sentence gave in the last iteration are subtracted before it is scored again
(Wang et al. 2015). Otherwise a rare word would confirm whatever links it happened to get.
"""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Int32s, Int64s
from mtplug._jit import inner_kernel, subroutine
from mtplug._vectors import LANES, find_lane, larger, load, splat, store
from mtplug.alignment.corpus.count_table import (
    CountTable,
    find_bucket,
    find_entry,
    hash_key,
    prefetch_entries,
    signature_bits,
)
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.kernels.trellis import Trellis, clear_rows, row_start, row_width

_MIN_RATIO = 1e-9
_ROUNDING = 1.00001  # A count less itself must not leave a rounding error above 0.
_TOTALS, _FACTORS = 0, 1  # Scratch rows. A place with no word has the factor 0.


class WordParameters(NamedTuple):
    """What the model knows of each word of one language. A word's numbers share a cache line."""

    keys: Int32s  # [word, level]: its or its prefix's number in the table. Unseen ones lie beyond.
    # [word, level, 2]: c(key), in the direction in which this language is given, and 1 / p(key).
    key_counts: Float32s
    null_counts: Float32s  # How often the empty word emitted the word, smoothed.
    null_scales: Float32s  # The factor that turns that count into an emission.
    classes: Int32s
    fertilities: Float32s  # A factor on all that the word emits.


class EmissionModel(NamedTuple):
    """All that t(f | e) is computed from, in both directions."""

    table: CountTable
    source: WordParameters
    target: WordParameters
    strengths: Float32s  # By level: how many counts the level below is worth.


class Probes(NamedTuple):
    """Working memory for looking up the counts of one sentence pair."""

    hashes: Int64s  # By distinct target key, like the bits of its signature.
    bits: Int64s
    # For each cell that may have a count: source position << 32 | distinct target key.
    cells: Int64s
    buckets: Int64s  # By cell too.
    firsts: Int64s  # By source position: the row of buckets that its key owns.
    ends: Int64s

    @classmethod
    def allocate(cls, n_source: Int64s, n_target: Int64s) -> "Probes":
        """Room for any one of the sentence pairs that have these lengths."""
        return cls(
            hashes=np.empty(n_target.max(), np.int64),
            bits=np.empty(n_target.max(), np.int64),
            cells=np.empty((n_source * n_target).max() + 1, np.int64),
            buckets=np.empty((n_source * n_target).max(), np.int64),
            firsts=np.empty(n_source.max(), np.int64),
            ends=np.empty(n_source.max(), np.int64),
        )


@inner_kernel
def _cell(given: int, observed: int, width: int) -> np.uint64:
    """Unsigned, so that numba does not test whether it counts from the end."""
    return np.uint64(row_start(observed, width) + given + 1)


@subroutine
def _read_level(trellis: Trellis, given: WordParameters, level: int, words: Int32s) -> int:
    """Fetch what one level knows of the given words, and return the number of distinct keys."""
    keys, firsts, distinct, priors = (
        trellis.keys,
        trellis.firsts,
        trellis.distinct,
        trellis.inverse_priors,
    )
    all_keys, key_counts, scratch = given.keys, given.key_counts, trellis.scratch
    width, n_distinct, at_level = row_width(len(words)), 0, np.uint64(level)
    for i in range(len(words)):
        word = np.uint64(words[i])
        keys[i], priors[i] = all_keys[word, at_level], key_counts[word, at_level, 1]
        scratch[_cell(i, _TOTALS, width)] = key_counts[word, at_level, 0]
    for i in range(len(words)):
        at, lane = 0, find_lane(keys, 0, keys[i])
        while at + LANES <= i and lane == LANES:
            at += LANES
            lane = find_lane(keys, at, keys[i])
        firsts[i], distinct[np.uint64(n_distinct)] = at + lane, i
        n_distinct += at + lane == i
    return n_distinct


@subroutine
def _find_cells(
    forward: Trellis, reverse: Trellis, probes: Probes, table: CountTable, n_keys: int, m_keys: int
) -> int:
    """List the pairs of distinct keys that no signature rules out, and return their number."""
    buckets, hashes, bits, cells = table.buckets, probes.hashes, probes.bits, probes.cells
    for at in range(m_keys):
        hashes[at] = hash_key(reverse.keys[np.uint64(reverse.distinct[at])])
        bits[at] = signature_bits(hashes[at])
    for at in range(n_keys):
        i = np.uint64(forward.distinct[at])
        row = np.uint64(min(forward.keys[i], len(table.rows) - 2))
        probes.firsts[i], probes.ends[i] = table.rows[row], table.rows[row + np.uint64(1)]
    n_cells = 0
    for source in range(n_keys):
        i = np.uint64(forward.distinct[source])
        first, end, cell = probes.firsts[i], probes.ends[i], np.int64(i) << 32
        for at in range(m_keys):  # No branch in here, since it could not be predicted.
            signature = buckets[np.uint64(find_bucket(first, end, hashes[at]) + 1)]
            cells[np.uint64(n_cells)] = cell + at
            n_cells += bits[at] & ~np.int64(signature) == 0
    return n_cells


@subroutine
def _look_up(
    forward: Trellis,
    reverse: Trellis,
    probes: Probes,
    table: CountTable,
    n: int,
    m: int,
    n_cells: int,
) -> None:
    """Fill both directions' counts, in the cells of the first words that have each key."""
    cells, buckets, targets, keys = probes.cells, probes.buckets, reverse.distinct, reverse.keys
    for at in range(n_cells):
        i, target = np.uint64(cells[at] >> 32), np.uint64(cells[at] & 0xFFFFFFFF)
        buckets[at] = find_bucket(probes.firsts[i], probes.ends[i], probes.hashes[target])
        prefetch_entries(table, buckets[at])
    forward_counts, reverse_counts, values = forward.counts, reverse.counts, table.values
    for at in range(n_cells):
        i, j = cells[at] >> 32, targets[np.uint64(cells[at] & 0xFFFFFFFF)]
        entry = 2 * find_entry(table, buckets[at], keys[np.uint64(j)])
        forward_counts[_cell(i, j, row_width(n))] = values[np.uint64(entry)]
        reverse_counts[_cell(j, i, row_width(m))] = values[np.uint64(entry + 1)]


@subroutine
def _leave_out(
    forward: Trellis, reverse: Trellis, n: int, m: int, links: SoftLinks, sentence: int
) -> None:
    """Subtract links from the counts and totals of the first words that have their keys."""
    for link in range(links.starts[sentence], links.starts[sentence + 1]):
        at = np.uint64(link)
        i = forward.firsts[np.uint64(links.sources[at])]
        j = reverse.firsts[np.uint64(links.targets[at])]
        weight = links.forward[at] * np.float32(_ROUNDING)
        forward.counts[_cell(i, j, row_width(n))] -= weight
        forward.scratch[_cell(i, _TOTALS, row_width(n))] -= weight
        weight = links.reverse[at] * np.float32(_ROUNDING)
        reverse.counts[_cell(j, i, row_width(m))] -= weight
        reverse.scratch[_cell(j, _TOTALS, row_width(m))] -= weight


@subroutine
def _copy_to_repeats(trellis: Trellis, other: Trellis, n_given: int, m_keys: int) -> None:
    """Give each given word the counts and the total of the first one that has its key."""
    width, counts, scratch, rows = (
        row_width(n_given),
        trellis.counts,
        trellis.scratch,
        other.distinct,
    )
    for i in range(n_given):
        first = trellis.firsts[i]
        if first != i:
            scratch[_cell(i, _TOTALS, width)] = scratch[_cell(first, _TOTALS, width)]
            for at in range(m_keys):
                counts[_cell(i, rows[at], width)] = counts[_cell(first, rows[at], width)]


@subroutine
def _interpolate(
    trellis: Trellis, other: Trellis, n_given: int, n_observed: int, strength: float
) -> None:
    """Go up one level of back-off, by the equation at the top, and clear its counts."""
    width, emission, firsts = row_width(n_given), trellis.emission, other.firsts
    all_counts, priors = trellis.counts, other.inverse_priors
    totals, factors = row_start(_TOTALS, width), row_start(_FACTORS, width)
    for at in range(0, width, LANES):
        share = load(trellis.scratch, factors + at) / (
            larger(load(trellis.scratch, totals + at), splat(0)) + splat(strength)
        )
        floor = load(trellis.scratch, factors + at) * splat(_MIN_RATIO)
        for j in range(n_observed):
            counts = larger(load(all_counts, row_start(firsts[j], width) + at), splat(0))
            below = load(emission, row_start(j, width) + at)
            ratio = (counts * splat(priors[j]) + below * splat(strength)) * share
            store(emission, row_start(j, width) + at, larger(ratio, floor))
    clear_rows(all_counts, n_observed, width)


@subroutine
def _initialize(
    trellis: Trellis,
    n_given: int,
    words: WordParameters,
    observed: Int32s,
    left_out_nulls: Float32s,
) -> None:
    """Set every ratio to 1, as it is below the last level, and the empty word's emissions."""
    width = row_width(n_given)
    clear_rows(trellis.counts, len(observed), width)
    clear_rows(trellis.scratch, 2, width)
    for i in range(n_given):
        trellis.scratch[_cell(i, _FACTORS, width)] = 1
    for at in range(0, row_start(len(observed), width), LANES):
        store(trellis.emission, at, splat(1))
    for j in range(len(observed)):
        word = np.uint64(observed[j])
        count = max(words.null_counts[word] - left_out_nulls[j], np.float32(1e-4))
        trellis.null_emission[j] = count * words.null_scales[word]


@subroutine
def _set_factors(trellis: Trellis, factors: Float32s, given: Int32s) -> None:
    for i in range(len(given)):
        trellis.scratch[_cell(i, _FACTORS, row_width(len(given)))] = factors[np.uint64(given[i])]


@inner_kernel
def set_emissions(
    forward: Trellis,
    reverse: Trellis,
    probes: Probes,
    emissions: EmissionModel,
    shard: Shard,
    left_out: SoftLinks,
    sentence: int,
) -> None:
    """Fill both directions' emissions of a sentence pair, without its counts in `left_out`."""
    sources = slice(shard.source_starts[sentence], shard.source_starts[sentence + 1])
    targets = slice(shard.target_starts[sentence], shard.target_starts[sentence + 1])
    source, target = shard.source[sources], shard.target[targets]
    n, m = len(source), len(target)
    _initialize(forward, n, emissions.target, target, left_out.target_nulls[targets])
    _initialize(reverse, m, emissions.source, source, left_out.source_nulls[sources])
    for level in range(len(emissions.strengths) - 1, -1, -1):
        n_keys = _read_level(forward, emissions.source, level, source)
        m_keys = _read_level(reverse, emissions.target, level, target)
        n_cells = _find_cells(forward, reverse, probes, emissions.table, n_keys, m_keys)
        _look_up(forward, reverse, probes, emissions.table, n, m, n_cells)
        _leave_out(forward, reverse, n, m, left_out, sentence)
        _copy_to_repeats(forward, reverse, n, m_keys)
        _copy_to_repeats(reverse, forward, m, n_keys)
        if level == 0:
            _set_factors(forward, emissions.source.fertilities, source)
            _set_factors(reverse, emissions.target.fertilities, target)
        _interpolate(forward, reverse, n, m, emissions.strengths[level])
        _interpolate(reverse, forward, m, n, emissions.strengths[level])
