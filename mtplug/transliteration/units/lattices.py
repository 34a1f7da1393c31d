"""The lattices of many-to-many character alignment.

A unit is a run of source characters with a run of target characters, and its shape is their two
lengths. In a pair's lattice, cell (i, j) stands after i source and j target characters, and each
edge is a unit. The miner's lattice has three fixed shapes and a dense table, which makes it fast
on millions of pairs; this one takes any shapes, and numbers only the units that occur.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float64s, Int32s, Int64s
from mtplug._jit import kernel
from mtplug.ngram.counts import Sequences, starts_of


class Lattices(NamedTuple):
    """The lattices of many pairs, laid end to end."""

    source_starts: Int64s
    target_starts: Int64s
    shapes: Int64s  # [shape, side]
    edge_starts: Int64s
    edges: Int32s  # Each pair's [i, j, shape]: the unit that leaves that cell, or -1.


class _Chunks(NamedTuple):
    """Every run of characters on one side, numbered."""

    numbers: Int32s  # [length, position]
    log_probs: Float64s  # Of each run, under a unigram model of characters.


class _ShapeChunks(NamedTuple):
    """The chunks that the units of one shape are made of."""

    source_chunks: Int32s  # The chunk that starts at each source position.
    target_chunks: Int32s  # The chunk that starts at each target position.
    places: Int64s  # The source positions, sorted by their chunk.


def build_lattices(
    sources: Sequences, targets: Sequences, shapes: Sequence[tuple[int, int]]
) -> tuple[Lattices, Float64s, Int64s]:
    """The lattices, each unit's log probability as noise, and each unit's shape."""
    edge_starts = starts_of(sources.lengths * (targets.lengths + 1) * len(shapes))
    edges = np.full(edge_starts[-1], -1, np.int32)
    lattices = Lattices(
        source_starts=sources.starts,
        target_starts=targets.starts,
        shapes=np.array(shapes),
        edge_starts=edge_starts,
        edges=edges,
    )
    source = _number_chunks(sources, int(lattices.shapes[:, 0].max()))
    target = _number_chunks(targets, int(lattices.shapes[:, 1].max()))
    pair_at = np.repeat(np.arange(len(sources.lengths)), sources.lengths)
    most = min(len(lattices.edges), len(source.log_probs) * len(target.log_probs))
    units = np.empty((most, 3), np.int32)  # Source chunk, target chunk and shape.
    n_units = 0
    for shape, (n_source, n_target) in enumerate(lattices.shapes):
        chunks = source.numbers[n_source, :-1]
        shape_chunks = _ShapeChunks(
            source_chunks=chunks,
            target_chunks=target.numbers[n_target],
            places=np.argsort(chunks, kind="stable"),
        )
        latest = np.full(len(target.log_probs), -1, np.int32)
        n_units = _number_units(lattices, shape, shape_chunks, pair_at, latest, units, n_units)
    source_chunk, target_chunk, shape_numbers = units[:n_units].T
    log_noise = source.log_probs[source_chunk] + target.log_probs[target_chunk]
    return lattices, log_noise, lattices.shapes[shape_numbers]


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
    return _Chunks(numbers=numbers, log_probs=np.concatenate(log_probs))


@kernel
def _number_units(
    lattices: Lattices,
    shape: int,
    chunks: _ShapeChunks,
    pair_at: Int64s,
    latest: Int32s,
    units: Int32s,
    n_units: int,
) -> int:
    """Fill in the edges of one shape, and return the new number of units.

    `chunks.places` visits equal source chunks together, so the `latest` unit with a target chunk
    is the only one that can be met again, and no hash table is needed.
    """
    source_starts, target_starts, shapes, edge_starts, edges = lattices
    source_chunks, target_chunks, places = chunks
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
