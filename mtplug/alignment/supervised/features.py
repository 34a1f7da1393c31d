"""The inputs of a network: numbers that describe a cell, and keys that name its words.

A saved network has a weight for each of them, so what they mean is part of a model's format.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from mtplug._arrays import Float32s, Int32s, Int64s
from mtplug.alignment.supervised.evidence import ShardEvidence
from mtplug.alignment.supervised.grid import Grid, RowSummary, WeightedCells
from mtplug.alignment.supervised.words import ENDING, LAST_LETTER, WORD, Hashes, look_up
from mtplug.text.vocabulary import CAPITALIZED

Features: TypeAlias = dict[str, Float32s]  # By name, a value for each cell.
Tokens: TypeAlias = tuple[Int64s, Int64s]

N_FEATURES, N_ENCODER_FEATURES = 79, 14  # A test holds the code to these.

_SIDES = ("source", "target")
_CROSS = ((-1, 0), (1, 0), (0, -1), (0, 1))
_AROUND = (*_CROSS, (-1, -1), (1, 1), (-1, 1), (1, -1), (-2, 0), (2, 0), (0, -2), (0, 2))
_TRAITS_OF_NEIGHBOURS = ("frequency", "null rate", "closing rate")
_LINKED = 0.4  # A cell with this probability counts as a link when its neighbours are described.
_MAX_DISTANCE = 4  # Keys do not tell greater distances apart.
_MIXER = np.uint32(0x9E3779B1)


class Inputs(NamedTuple):
    """What a network is given for some cells."""

    tokens: Tokens
    features: Features
    word_keys: tuple[Hashes, Hashes]  # [token, kind] for each side. Each key has an embedding.
    pattern_keys: Hashes  # [kind, cell]. Each key has a weight.


def evidence_features(evidence: ShardEvidence, grid: Grid, tokens: Tokens) -> Features:
    """The features that are the same in both passes."""
    shard, soft, places = evidence.shard, evidence.soft, grid.places(tokens)
    kept = soft.tokens(shard)
    features = {
        name: np.sqrt(grid.spread(WeightedCells(kept, values))[places])
        for name, values in (("forward", soft.forward), ("reverse", soft.reverse))
    }
    features["plain link"] = grid.spread(WeightedCells.of_links(shard, evidence.plain))[places]
    source, target = (
        ((axis.positions + 0.5) / axis.lengths).astype(np.float32)[chosen]
        for axis, chosen in zip(grid.axes, tokens, strict=True)
    )
    features["off the diagonal"] = np.sqrt(np.abs(source - target))
    for side in (0, 1):
        features |= _token_features(evidence, grid, side, tokens[side])
    for trait in ("frequency", "length", "punctuation", "capital"):
        difference = features[f"source {trait}"] - features[f"target {trait}"]
        features[f"difference in {trait}"] = np.abs(difference)
    features |= _pair_features(evidence, grid, tokens)
    similar = evidence.encoder_probabilities()
    if evidence.similarities is not None and similar is not None:
        cosines = similar._replace(values=evidence.similarities.cosines)
        features["cosine"] = grid.spread(cosines)[places]
        for name, own in zip(_SIDES, similar.tokens, strict=True):
            shares = similar._replace(values=evidence.similarities.shares(own))
            features[f"encoder {name} share"] = grid.spread(shares)[places]
        around = Neighbourhood(grid, similar, tokens).near_features(_CROSS)
        features |= {f"encoder {name}": values for name, values in around.items()}
    return features


def _token_features(evidence: ShardEvidence, grid: Grid, side: int, tokens: Int64s) -> Features:
    shard, soft = evidence.shard, evidence.soft
    words = (shard.source, shard.target)[side]
    by_token = {name: values[words] for name, values in evidence.words[side].traits.items()}
    for name in _TRAITS_OF_NEIGHBOURS:
        for step in (-1, 1):
            by_token[f"{name} {step:+}"] = grid.axes[side].beside(by_token[name], step, -0.5)
    by_token["null posterior"] = np.sqrt((soft.source_nulls, soft.target_nulls)[side])
    cases = np.split(evidence.cases, [len(shard.source)])[side]
    by_token["capital"] = (cases >= CAPITALIZED).astype(np.float32)
    return {f"{_SIDES[side]} {name}": values[tokens] for name, values in by_token.items()}


def _pair_features(evidence: ShardEvidence, grid: Grid, tokens: Tokens) -> Features:
    """How often the two words were linked in all the text, and how alike they are spelled."""
    shard, pairs, left_out = evidence.shard, evidence.pairs, evidence.left_out
    words = shard.source[tokens[0]], shard.target[tokens[1]]
    new_counts = np.zeros(len(tokens[0]), np.float32)
    if left_out is not None:
        new_cells = WeightedCells(left_out.tokens(shard), np.maximum(-left_out.forward, 0))
        new_counts = grid.spread(new_cells)[grid.places(tokens)]
    features = {}
    for level, table in enumerate(pairs.link_counts):
        source, target = (evidence.words[side].keys[level][words[side]] for side in (0, 1))
        counts = look_up(table, source, target) + new_counts
        features[f"count {level}"] = np.log1p(counts)
        for side, name in enumerate(_SIDES):
            frequencies = evidence.words[side].key_frequencies[level][words[side]]
            features[f"{name} share {level}"] = np.sqrt(counts / (frequencies + 1))
        if level == 0:
            features["spelling"] = np.minimum(
                look_up(pairs.spellings, source, target) + new_counts, 1
            )
    return features


class Neighbourhood:
    """What the probabilities of all cells say about some of them."""

    def __init__(self, grid: Grid, known: WeightedCells, tokens: Tokens) -> None:
        self._grid, self._tokens = grid, tokens
        self._matrices = grid.spread(known)
        self._places, self._widths = grid.places(tokens), grid.widths[tokens[0]]
        self._own = self._matrices[self._places]
        self._rows = [RowSummary.of(grid, known, side) for side in (0, 1)]

    def _at(self, steps: tuple[int, int]) -> Float32s:
        return np.asarray(self._matrices[self._places + (steps[0] * self._widths + steps[1])])

    def _rivals(self, side: int) -> Float32s:
        """The sum of the token's other cells."""
        return np.asarray(np.maximum(self._rows[side].totals[self._tokens[side]] - self._own, 0))

    def _distances(self, side: int) -> Int64s:
        """How far the cell is from its token's best one, or 0 if that is unlikely as well."""
        rows, here = self._rows[side], self._tokens[side]
        return (self._tokens[1 - side] - rows.partners[here]) * (rows.highest > _LINKED / 2)[here]

    def near_features(self, neighbours: tuple[tuple[int, int], ...]) -> Features:
        """The cell's own value, those of its neighbours, and those of its row and column."""
        features = {"value": np.sqrt(self._own)}
        features |= {f"value {i:+} {j:+}": np.sqrt(self._at((i, j))) for i, j in neighbours}
        for side, name in enumerate(_SIDES):
            highest = self._rows[side].highest[self._tokens[side]]
            features[f"{name} rivals"] = np.sqrt(self._rivals(side))
            features[f"{name} highest"] = np.sqrt(highest)
            features[f"{name} ratio"] = np.sqrt(self._own / (highest + np.float32(1e-4)))
        return features

    def features(self) -> Features:
        """`near_features`, and how the cell fits the order of the links around it."""
        features = self.near_features(_AROUND)
        features["fewer rivals"] = np.minimum(features["source rivals"], features["target rivals"])
        for side, name in enumerate(_SIDES):
            axis, here = self._grid.axes[side], self._tokens[side]
            features[f"{name} distance"] = _squashed(self._distances(side))
            for step in (-1, 1):
                totals = axis.beside(np.sqrt(self._rows[side].totals), step, -0.5)
                features[f"{name} links {step:+}"] = totals[here]
                jumps = self._tokens[1 - side] - self._next_partners(side, step)[here]
                features[f"{name} jump {step:+}"] = _squashed(jumps)
            before, after = (np.abs(features[f"{name} jump {step:+}"]) for step in (-1, 1))
            features[f"{name} shorter jump"] = np.minimum(before, after)
        return features

    def _next_partners(self, side: int, step: int) -> Int64s:
        """The partner of the nearest linked token after (1) or before (-1) each token.

        Where the sentence has none, it is the place just beyond the other sentence.
        """
        axis, rows = self._grid.axes[side], self._rows[side]
        is_linked = rows.highest > _LINKED
        partners = np.where(
            axis.beside(is_linked, step, False),
            axis.beside(rows.partners, step, 0),
            self._grid.axes[1 - side].beyond(step)[axis.sentences],
        )
        is_known = axis.beside(is_linked, step, True)
        known = np.flatnonzero(is_known)
        return np.asarray(partners[known[np.cumsum(is_known) - (is_known if step > 0 else 1)]])

    def pattern_keys(self, word_keys: tuple[Hashes, Hashes]) -> Hashes:
        """Keys that join a word or an ending with the links around it, or with the other word."""
        keys = []
        hashes = [word_keys[side][self._tokens[side]].T for side in (0, 1)]
        for side in (0, 1):
            word, ending, _, before, after = hashes[side]
            has_rival = self._rivals(side) > _LINKED
            shape = 2 * has_rival.astype(np.uint32) + (self._own > _LINKED)
            for steps in _CROSS[2 * side : 2 * side + 2]:
                shape = 2 * shape + (self._at(steps) > _LINKED)
            distances = np.clip(self._distances(1 - side), -_MAX_DISTANCE, _MAX_DISTANCE)
            place = (2 * (distances + _MAX_DISTANCE) + has_rival).astype(np.uint32)
            keys += [word, word + 1 + shape, word + 17 + place]
            keys += [ending + shape, before + shape, after + shape]
            keys.append(word * _MIXER + hashes[1 - side][1])
        keys.append(hashes[0][0] * _MIXER + hashes[1][0])
        return np.array(keys, np.uint32)


def word_keys(evidence: ShardEvidence, grid: Grid, side: int) -> Hashes:
    """[token, kind]: hashes of its word, ending and last letter, and of the words beside it."""
    words: Int32s = (evidence.shard.source, evidence.shard.target)[side]
    hashes = evidence.words[side].hashes[:, words]
    kinds = [hashes[WORD], hashes[ENDING], hashes[LAST_LETTER]]
    kinds += [grid.axes[side].beside(hashes[WORD], step, 0) for step in (-1, 1)]
    salts = (np.arange(len(kinds), dtype=np.uint32) + side * len(kinds)) * _MIXER
    return np.asarray(np.stack(kinds, axis=1) + salts, np.uint32)


def _squashed(distances: Int64s) -> Float32s:
    values = distances.astype(np.float32)
    return np.copysign(np.log1p(np.abs(values)), values)
