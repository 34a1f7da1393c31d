"""Choosing links with the two networks, and saving and loading them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from mtplug._arrays import Float32s
from mtplug.alignment.decoding.attachment import WordRoles
from mtplug.alignment.decoding.settings import MIN_THRESHOLD, Decoding
from mtplug.alignment.supervised.evidence import ShardEvidence, find_candidates
from mtplug.alignment.supervised.features import (
    N_ENCODER_FEATURES,
    N_FEATURES,
    Inputs,
    Neighbourhood,
    evidence_features,
    word_keys,
)
from mtplug.alignment.supervised.grid import Grid, WeightedCells
from mtplug.alignment.supervised.network import LinkNetwork
from mtplug.storage.folder import Part

PART_NAME = "gold"
N_PASSES = 2  # A third gained nothing on the `learn.gold` lines.


def judge_cells(
    evidence: ShardEvidence, passes: Sequence[Callable[[Inputs], Float32s]]
) -> WeightedCells:
    """The cells that may be links, with the mean of their probabilities in the passes.

    The first pass sees the posteriors around a cell. Each later one sees the probabilities of the
    pass before, and looks only at the cells that were left a chance. The mean was 0.2 points
    of AER better than the last pass alone, which overfits a small gold.
    """
    grid = Grid(evidence.shard)
    tokens, known = find_candidates(evidence, grid), evidence.posteriors()
    features = evidence_features(evidence, grid, tokens)
    keys = word_keys(evidence, grid, 0), word_keys(evidence, grid, 1)
    sums = np.zeros(len(tokens[0]), np.float32)
    for number, judge in enumerate(passes):
        if number:
            rows = np.flatnonzero(known.values >= MIN_THRESHOLD)
            tokens, sums = known.select(rows).tokens, sums[rows]
            features = {name: values[rows] for name, values in features.items()}
        around = Neighbourhood(grid, known, tokens)
        inputs = Inputs(
            tokens=tokens,
            features=features | around.features(),
            word_keys=keys,
            pattern_keys=around.pattern_keys(keys),
        )
        known = WeightedCells(tokens=tokens, values=judge(inputs))
        sums += known.values
    return WeightedCells(tokens=tokens, values=sums / np.float32(len(passes)))


def select_links(
    cells: WeightedCells,
    evidence: ShardEvidence,
    decoding: Decoding,
    roles: tuple[WordRoles, WordRoles],
) -> WeightedCells:
    """Without attaching, a function word keeps only the links that the statistical model gave."""
    links = cells.select(cells.values >= decoding.threshold)
    if decoding.attach:
        return links
    shard, grid = evidence.shard, Grid(evidence.shard)
    is_own = grid.spread(evidence.posteriors())[grid.places(links.tokens)] >= decoding.threshold
    source, target = shard.source[links.tokens[0]], shard.target[links.tokens[1]]
    leans = (roles[0].head_offsets[source] != 0) | (roles[1].head_offsets[target] != 0)
    return links.select(is_own | ~leans)


@dataclass(frozen=True, eq=False)
class LinkClassifier:
    """What was learned from the gold."""

    networks: list[LinkNetwork]  # By pass.

    def choose(
        self, evidence: ShardEvidence, decoding: Decoding, roles: tuple[WordRoles, WordRoles]
    ) -> WeightedCells:
        """A shard's links, with their probabilities."""
        cells = judge_cells(evidence, [network.probabilities for network in self.networks])
        return select_links(cells, evidence, decoding, roles)

    def to_part(self) -> Part:
        arrays = {
            f"pass{number}_{name}": array
            for number, network in enumerate(self.networks)
            for name, array in network.to_arrays().items()
        }
        return Part(arrays=arrays)

    @classmethod
    def from_part(cls, part: Part, *, has_encoder: bool) -> "LinkClassifier":
        n_features = N_FEATURES + N_ENCODER_FEATURES * has_encoder
        prefixes = (f"pass{number}_" for number in range(N_PASSES))
        return cls([LinkNetwork.from_arrays(part.arrays, one, n_features) for one in prefixes])
