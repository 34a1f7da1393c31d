"""Keeping the best span: in a line, each word and each piece belongs to one pair at most."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float64s
from mtplug.mining.pairs import WordPairs
from mtplug.mining.spans.search import Texts


class Occurrence(NamedTuple):
    """A pair in a line, with the pieces that it covers on each side as the bits of an integer."""

    pair: int
    source_places: int
    target_places: int


def occurrences_of(texts: Texts, pairs: WordPairs) -> list[list[Occurrence]]:
    """For each line, those of `pairs` that it has."""
    partners: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for pair, (one, other) in enumerate(
        zip(pairs.source.tolist(), pairs.target.tolist(), strict=True)
    ):
        partners[one][other] = pair
    lines = []
    for line in range(len(texts[0].line_starts) - 1):
        sources, targets = (text.places(line) for text in texts)
        lines.append(
            [
                Occurrence(partners[one][other], sources[one], targets[other])
                for one in sources.keys() & partners.keys()
                for other in targets.keys() & partners[one].keys()
            ]
        )
    return lines


def shares_won(lines: list[list[Occurrence]], scores: Float64s) -> Float64s:
    """For each pair, the share of its lines in which no better pair has taken any of its pieces."""
    ranks = np.argsort(np.argsort(-scores, kind="stable")).tolist()
    won, met = [0] * len(ranks), [0] * len(ranks)
    for line in lines:
        source_taken = target_taken = 0
        for pair, source_places, target_places in sorted(line, key=lambda one: ranks[one.pair]):
            met[pair] += 1
            if not (source_places & source_taken or target_places & target_taken):
                source_taken |= source_places
                target_taken |= target_places
                won[pair] += 1
    return np.asarray(np.array(won) / np.maximum(met, 1))
