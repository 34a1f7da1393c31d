"""Many-to-many character alignment: cutting word pairs into units, by EM on their lattices."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float64s, Int32s, Int64s
from mtplug._jit import kernel
from mtplug._progress import progress
from mtplug._workers import ordered_map
from mtplug.ngram.counts import Sequences
from mtplug.transliteration.units.lattices import Lattices, build_lattices

_N_ITERATIONS = 7  # Seven were as accurate on the development sets as ten.
# Until units have taken shape, no pair can be told to be noise. The next two were set by judgement.
_N_ITERATIONS_WITHOUT_NOISE = 4
_INITIAL_LENGTH_PENALTY = 0.1  # A factor for each character by which a unit is not one-to-one.
_EDGES_PER_TASK = 1 << 21


class Segmentation(NamedTuple):
    """Each pair's best path. A pair that has none has an empty one."""

    paths: Sequences
    sources: list[tuple[int, ...]]  # Of each unit. Units are sorted by source, then by target.
    targets: list[tuple[int, ...]]
    log_ratios: Float64s  # How much likelier each pair is as units than as two unrelated words.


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
    lattices, log_noise, unit_shapes = build_lattices(sources, targets, shapes)
    noise = np.exp(log_noise) / long_source_factor ** (unit_shapes[:, 0] - 1)
    first_edges = range(0, len(lattices.edges), _EDGES_PER_TASK)
    cuts = np.searchsorted(lattices.edge_starts, first_edges).tolist()
    tasks = list(zip(cuts, [*cuts[1:], len(weights)], strict=True))
    log_ratios = np.zeros(len(weights))

    # A unit's probability is divided by that of its characters as noise. Paths then compare as
    # before, but their products stay near one, and their sum is the likelihood ratio.
    ratios = _INITIAL_LENGTH_PENALTY ** np.abs(unit_shapes - 1).sum(axis=1)
    for iteration in progress(range(_N_ITERATIONS), "aligning", _N_ITERATIONS):
        odds = 0.0 if iteration < _N_ITERATIONS_WITHOUT_NOISE else 1.0
        expect = partial(_expected_counts, lattices, ratios, weights, odds, log_ratios)
        counts = sum(ordered_map(expect, tasks, threads), np.zeros(len(ratios)))
        ratios = (counts + 1e-30) / (counts.sum() + 1e-30) / noise

    chosen = np.full(len(sources.symbols), -1, np.int32)
    ends = np.zeros(len(sources.symbols), np.int64)
    _best_paths(lattices, ratios, chosen, ends)
    paths, unit_sources, unit_targets = _read_paths(sources, targets, chosen, ends, unit_shapes)
    return Segmentation(
        paths=paths, sources=unit_sources, targets=unit_targets, log_ratios=log_ratios
    )


def _expected_counts(
    lattices: Lattices,
    ratios: Float64s,
    weights: Float64s,
    noise_odds: float,
    log_ratios: Float64s,
    pairs: tuple[int, int],
) -> Float64s:
    counts = np.zeros(len(ratios))
    _add_counts(lattices, pairs, ratios, weights, noise_odds, counts, log_ratios)
    return counts


@kernel
def _add_counts(
    lattices: Lattices,
    pairs: tuple[int, int],
    ratios: Float64s,
    weights: Float64s,
    noise_odds: float,
    counts: Float64s,
    log_ratios: Float64s,
) -> None:
    """The E-step, on a range of pairs.

    A pair counts by its probability of not being noise, whose prior odds are `noise_odds`.
    """
    source_starts, target_starts, shapes, edge_starts, edges = lattices
    n_shapes = len(shapes)
    for pair in range(pairs[0], pairs[1]):
        width = target_starts[pair + 1] - target_starts[pair] + 1
        n_cells = (source_starts[pair + 1] - source_starts[pair] + 1) * width
        forward, backward = np.zeros(n_cells), np.zeros(n_cells)
        backward[-1] = 1.0
        for cell in range(n_cells - width - 1, -1, -1):
            total = 0.0
            for shape in range(n_shapes):
                unit = edges[edge_starts[pair] + cell * n_shapes + shape]
                if unit >= 0:
                    total += (
                        ratios[unit] * backward[cell + shapes[shape, 0] * width + shapes[shape, 1]]
                    )
            backward[cell] = total
        log_ratios[pair] = np.log(backward[0])
        if not 1e-290 < backward[0] < 1e290:
            continue
        forward[0] = weights[pair] / (backward[0] + noise_odds)
        for cell in range(n_cells - width):
            if forward[cell] * backward[cell] > 1e-9 * weights[pair]:
                for shape in range(n_shapes):
                    unit = edges[edge_starts[pair] + cell * n_shapes + shape]
                    if unit >= 0:
                        to = cell + shapes[shape, 0] * width + shapes[shape, 1]
                        forward[to] += forward[cell] * ratios[unit]
                        counts[unit] += forward[cell] * ratios[unit] * backward[to]


@kernel
def _best_paths(lattices: Lattices, ratios: Float64s, chosen: Int32s, places: Int64s) -> None:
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
