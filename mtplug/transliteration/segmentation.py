"""Many-to-many character alignment: cutting word pairs into units, by EM.

A unit is a run of source characters with a run of target characters, and its shape is their two
lengths. In a pair's lattice, cell (i, j) stands after i source and j target characters, and each
edge is a unit. The miner's lattice has three fixed shapes and a dense table, which makes it fast
on millions of pairs; this one takes any shapes, and numbers only the units that occur.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float64s, Int32s, Int64s
from mtplug._jit import kernel
from mtplug._progress import progress
from mtplug._workers import ordered_map
from mtplug.ngram.counts import Sequences, starts_of

_N_ITERATIONS = 7
_N_TRUSTING_ITERATIONS = 4  # Until units have taken shape, no pair can be told to be noise.
_UNEVEN_START = 0.1  # A unit's first weight, for each character by which it is not one-to-one.
_EDGES_PER_TASK = 1 << 21


class Segmentation(NamedTuple):
    """Each pair's best path. A pair that has none has an empty one."""

    paths: Sequences
    sources: list[tuple[int, ...]]  # Of each unit. Units are sorted by source, then by target.
    targets: list[tuple[int, ...]]
    log_ratios: Float64s  # How much likelier each pair is as units than as two unrelated words.


class _Lattices(NamedTuple):
    source_starts: Int64s
    target_starts: Int64s
    shapes: Int64s  # [shape, side]
    edge_starts: Int64s
    edges: Int32s  # Each pair's [i, j, shape]: the unit that leaves that cell, or -1.


class _Chunks(NamedTuple):
    """Every run of characters on one side, numbered."""

    numbers: Int32s  # [length, position]
    log_probs: Float64s  # Of each run, under a unigram model of characters.


def segment(
    sources: Sequences,
    targets: Sequences,
    shapes: Sequence[tuple[int, int]],
    weights: Float64s,
    threads: int | None,
    *,
    long_source_factor: float = 1.0,
) -> Segmentation:
    """Learn p(unit) from weighted pairs, and cut each pair into its likeliest units.

    Every shape must take at least one source character, and no word may be empty. EM favours long
    units, whose paths have fewer factors; against that, a unit's probability is multiplied by
    `long_source_factor` for each source character after its first.
    """
    sizes = sources.lengths * (targets.lengths + 1) * len(shapes)
    edge_starts = starts_of(sizes)
    edges = np.full(edge_starts[-1], -1, np.int32)
    lattices = _Lattices(sources.starts, targets.starts, np.array(shapes), edge_starts, edges)
    log_noise, unit_shapes = _fill_edges(lattices, sources, targets)
    noise = np.exp(log_noise) / long_source_factor ** (unit_shapes[:, 0] - 1)
    cuts = np.searchsorted(edge_starts, range(0, len(edges), _EDGES_PER_TASK)).tolist()
    tasks = list(zip(cuts, [*cuts[1:], len(weights)], strict=True))
    log_ratios = np.zeros(len(weights))

    # A unit's probability is divided by that of its characters as noise. Paths then compare as
    # before, but their products stay near one, and their sum is the likelihood ratio.
    ratios = _UNEVEN_START ** np.abs(unit_shapes - 1).sum(axis=1)
    for iteration in progress(range(_N_ITERATIONS), "aligning", _N_ITERATIONS):
        odds = 0.0 if iteration < _N_TRUSTING_ITERATIONS else 1.0
        expect = partial(_expected_counts, lattices, ratios, weights, odds, log_ratios)
        counts = sum(ordered_map(expect, tasks, threads), np.zeros(len(ratios)))
        ratios = (counts + 1e-30) / (counts.sum() + 1e-30) / noise

    chosen = np.full(len(sources.symbols), -1, np.int32)
    ends = np.zeros(len(sources.symbols), np.int64)
    _best_paths(lattices, ratios, chosen, ends)
    return Segmentation(*_read_paths(sources, targets, chosen, ends, unit_shapes), log_ratios)


def letter_by_letter(cut: Segmentation) -> Segmentation:
    """Give each source character a unit of its own.

    In a run, the character that most often spells the run's target alone spells it, and the others
    spell nothing.
    """
    counts = np.bincount(cut.paths.symbols, minlength=len(cut.sources)).tolist()
    uses = dict(zip(zip(cut.sources, cut.targets, strict=True), counts, strict=True))
    parts = []
    for source, target in uses:
        head = np.argmax([uses.get(((symbol,), target), 0) for symbol in source])
        parts.append([((c,), target if place == head else ()) for place, c in enumerate(source)])
    units = sorted({unit for part in parts for unit in part})
    numbers = {unit: number for number, unit in enumerate(units)}
    runs = take(Sequences.of([numbers[u] for u in part] for part in parts), cut.paths.symbols)
    paths = Sequences(runs.symbols, runs.starts[cut.paths.starts])
    return Segmentation(paths, [u[0] for u in units], [u[1] for u in units], cut.log_ratios)


def take(sequences: Sequences, indices: Int32s | Int64s) -> Sequences:
    """The sequences at `indices`, in that order."""
    sizes = sequences.lengths[indices]
    starts = starts_of(sizes)
    places = np.repeat(sequences.starts[indices] - starts[:-1], sizes) + np.arange(starts[-1])
    return Sequences(sequences.symbols[places], starts)


def _expected_counts(
    lattices: _Lattices,
    ratios: Float64s,
    weights: Float64s,
    noise_odds: float,
    log_ratios: Float64s,
    pairs: tuple[int, int],
) -> Float64s:
    counts = np.zeros(len(ratios))
    _add_counts(lattices, *pairs, ratios, weights, noise_odds, counts, log_ratios)
    return counts


def _number_chunks(side: Sequences, longest: int) -> _Chunks:
    """Runs that cross a word's end are numbered too, and never used."""
    symbols = np.append(side.symbols, np.zeros(longest + 1, np.int32))
    frequencies = np.bincount(side.symbols)
    log_unigram = np.log(np.maximum(frequencies, 1) / len(side.symbols))
    size = len(side.symbols) + 1
    numbers = np.zeros((longest + 1, size), np.int32)
    log_probs, n_chunks = [np.zeros(1)], 1
    found = np.zeros(size, np.int64)
    for length in range(1, longest + 1):
        keys = found * len(frequencies) + symbols[length - 1 : length - 1 + size]
        keys, found = np.unique(keys, return_inverse=True)
        prefix, last = np.divmod(keys, len(frequencies))
        log_probs.append(log_probs[-1][prefix] + log_unigram[last])
        numbers[length] = found + n_chunks
        n_chunks += len(keys)
    return _Chunks(numbers, np.concatenate(log_probs))


def _fill_edges(
    lattices: _Lattices, sources: Sequences, targets: Sequences
) -> tuple[Float64s, Int64s]:
    """Number the units. Give each one's log probability as noise, and its shape."""
    source = _number_chunks(sources, int(lattices.shapes[:, 0].max()))
    target = _number_chunks(targets, int(lattices.shapes[:, 1].max()))
    pair_at = np.repeat(np.arange(len(sources.lengths)), sources.lengths)
    most = min(len(lattices.edges), len(source.log_probs) * len(target.log_probs))
    units = np.empty((most, 3), np.int32)  # Source chunk, target chunk and shape.
    n_units = 0
    for shape, (n_source, n_target) in enumerate(lattices.shapes):
        chunks = source.numbers[n_source, :-1]
        places = np.argsort(chunks, kind="stable")
        latest = np.full(len(target.log_probs), -1, np.int32)
        n_units = _number_units(
            lattices,
            shape,
            places,
            pair_at,
            chunks,
            target.numbers[n_target],
            latest,
            units,
            n_units,
        )
    source_chunk, target_chunk, shapes = units[:n_units].T
    return source.log_probs[source_chunk] + target.log_probs[target_chunk], lattices.shapes[shapes]


@kernel
def _number_units(
    lattices: _Lattices,
    shape: int,
    places: Int64s,
    pair_at: Int64s,
    source_chunks: Int32s,
    target_chunks: Int32s,
    latest: Int32s,
    units: Int32s,
    n_units: int,
) -> int:
    """Fill in the edges of one shape.

    `places` visits equal source chunks together, so the `latest` unit with a target chunk is the
    only one that can be met again, and no hash table is needed.
    """
    source_starts, target_starts, shapes, edge_starts, edges = lattices
    a, b, widest = shapes[shape, 0], shapes[shape, 1], 0
    for other in range(len(shapes)):
        widest = max(widest, shapes[other, 1])
    for place in places:
        pair = pair_at[place]
        i, n = place - source_starts[pair], source_starts[pair + 1] - source_starts[pair]
        m = target_starts[pair + 1] - target_starts[pair]
        if i + a > n:
            continue
        for j in range(max(0, m - b - widest * (n - i - a)), min(m - b, widest * i) + 1):
            chunk = target_chunks[target_starts[pair] + j]
            if latest[chunk] < 0 or units[latest[chunk], 0] != source_chunks[place]:
                units[n_units, 0], units[n_units, 1] = source_chunks[place], chunk
                units[n_units, 2], latest[chunk] = shape, n_units
                n_units += 1
            edges[edge_starts[pair] + (i * (m + 1) + j) * len(shapes) + shape] = latest[chunk]
    return n_units


@kernel
def _add_counts(
    lattices: _Lattices,
    first: int,
    last: int,
    ratios: Float64s,
    weights: Float64s,
    noise_odds: float,
    counts: Float64s,
    log_ratios: Float64s,
) -> None:
    """The E-step. A pair counts as far as it is no noise, whose prior odds are `noise_odds`."""
    source_starts, target_starts, shapes, edge_starts, edges = lattices
    n_shapes = len(shapes)
    for pair in range(first, last):
        width = target_starts[pair + 1] - target_starts[pair] + 1
        n_cells = (source_starts[pair + 1] - source_starts[pair] + 1) * width
        before, after = np.zeros(n_cells), np.zeros(n_cells)
        after[-1] = 1.0
        for cell in range(n_cells - width - 1, -1, -1):
            total = 0.0
            for shape in range(n_shapes):
                unit = edges[edge_starts[pair] + cell * n_shapes + shape]
                if unit >= 0:
                    total += (
                        ratios[unit] * after[cell + shapes[shape, 0] * width + shapes[shape, 1]]
                    )
            after[cell] = total
        log_ratios[pair] = np.log(after[0])
        if not 1e-290 < after[0] < 1e290:
            continue
        before[0] = weights[pair] / (after[0] + noise_odds)
        for cell in range(n_cells - width):
            if before[cell] * after[cell] > 1e-9 * weights[pair]:
                for shape in range(n_shapes):
                    unit = edges[edge_starts[pair] + cell * n_shapes + shape]
                    if unit >= 0:
                        to = cell + shapes[shape, 0] * width + shapes[shape, 1]
                        before[to] += before[cell] * ratios[unit]
                        counts[unit] += before[cell] * ratios[unit] * after[to]


@kernel
def _best_paths(lattices: _Lattices, ratios: Float64s, chosen: Int32s, places: Int64s) -> None:
    """At each source position where a unit starts, note it and its position in the targets."""
    source_starts, target_starts, shapes, edge_starts, edges = lattices
    n_shapes = len(shapes)
    for pair in range(len(source_starts) - 1):
        width = target_starts[pair + 1] - target_starts[pair] + 1
        n_cells = (source_starts[pair + 1] - source_starts[pair] + 1) * width
        best, best_shape = np.zeros(n_cells), np.zeros(n_cells)
        best[-1] = 1.0
        for cell in range(n_cells - width - 1, -1, -1):
            for shape in range(n_shapes):
                unit = edges[edge_starts[pair] + cell * n_shapes + shape]
                if unit >= 0:
                    score = ratios[unit] * best[cell + shapes[shape, 0] * width + shapes[shape, 1]]
                    if score > best[cell] * (1 + 1e-9):  # Ties must not hang on rounding.
                        best[cell], best_shape[cell] = score, shape
        cell = 0
        while best[0] > 0 and cell < n_cells - 1:
            shape, place = int(best_shape[cell]), source_starts[pair] + cell // width
            chosen[place] = edges[edge_starts[pair] + cell * n_shapes + shape]
            places[place] = target_starts[pair] + cell % width
            cell += shapes[shape, 0] * width + shapes[shape, 1]


def _read_paths(
    sources: Sequences, targets: Sequences, chosen: Int32s, places: Int64s, unit_shapes: Int64s
) -> tuple[Sequences, list[tuple[int, ...]], list[tuple[int, ...]]]:
    """Spell out the units that are used, and number them anew in sorted order."""
    opens_unit = np.flatnonzero(chosen >= 0)
    used, first, found = np.unique(chosen[opens_unit], return_index=True, return_inverse=True)
    examples = opens_unit[first]
    units = [
        (tuple(sources.symbols[i : i + a].tolist()), tuple(targets.symbols[j : j + b].tolist()))
        for i, j, (a, b) in zip(examples, places[examples], unit_shapes[used], strict=True)
    ]
    order = sorted(range(len(units)), key=units.__getitem__)
    numbers = np.argsort(order).astype(np.int32)
    paths = Sequences(numbers[found], np.searchsorted(opens_unit, sources.starts))
    return paths, [units[unit][0] for unit in order], [units[unit][1] for unit in order]
