"""Mining by iterative filtering (Sajjad 2012, chapter 4).

Each round trains a joint character model on the list and drops the 5% of pairs that score
lowest. A trial on half of the list finds the round to stop at. It is the round whose remaining
pairs train the transliterator that does best on the other half.
"""

import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import TypeAlias

import numpy as np

from mtplug._arrays import Bools, Float64s, Int64s
from mtplug._progress import progress
from mtplug.mining.lattice.alphabet import alphabets_of, table_shape
from mtplug.mining.lattice.forward_backward import (
    MAX_NODES,
    Lattice,
    PairBlock,
    ratios,
    unit_counts,
)
from mtplug.mining.mixture.model import encode_pairs
from mtplug.mining.mixture.unsupervised import initial_counts
from mtplug.mining.pairs import WordPairs, usable_pairs

# A function that trains on the pairs, and returns the best transliteration of each of the words.
TrainAndTransliterate: TypeAlias = Callable[
    [Sequence[tuple[str, str]], Sequence[str]], Sequence[str]
]

# These three are the thesis's.
_N_ROUNDS = 100
_KEPT_SHARE = 0.95
_WINDOW = 9  # The number of rounds over which the median of the matches is taken.
# These were set by judgement.
_N_PASSES = 3  # The passes of EM in each round.
_MIN_PAIRS = 10  # Filtering ends when fewer pairs are left.
_MIN_MATCHES = 3  # If no round reproduces this many held-out pairs, nothing is accepted.


def filter_pairs(pairs: WordPairs, transliterate: TrainAndTransliterate) -> tuple[Float64s, Bools]:
    """Each pair's probability per character in its last round, and whether it survived."""
    scores, accepted = np.zeros(len(pairs)), np.zeros(len(pairs), np.bool_)
    usable = np.flatnonzero(usable_pairs(pairs))
    words = pairs.select(usable).compact()
    matches = _held_out_matches(words, transliterate)
    if max(matches, default=0) >= _MIN_MATCHES:
        for rows, found in islice(rounds(words), stopping_round(matches) + 1):
            scores[usable[rows]] = found
        accepted[usable[rows]] = True
    return scores, accepted


def rounds(pairs: WordPairs) -> Iterator[tuple[Int64s, Float64s]]:
    """Algorithm 1: the rows that are left before each round, and their scores."""
    alphabets = alphabets_of(pairs.source_words, pairs.target_words)
    block, rows = encode_pairs(pairs, *alphabets), np.arange(len(pairs))
    shape = table_shape(*alphabets)
    while len(rows) >= _MIN_PAIRS:
        left = block.select(rows)
        scores = _joint_scores(left, initial_counts(left, shape))
        yield rows, scores
        best = np.argsort(-scores, kind="stable")[: int(_KEPT_SHARE * len(rows))]
        rows = rows[np.sort(best)]


def _joint_scores(block: PairBlock, counts: Float64s) -> Float64s:
    """Train by EM, then give each pair's joint probability to the power 1 / mean length."""

    def joint(counts: Float64s) -> Lattice:
        return Lattice(
            units=counts / counts.sum(), endings=np.ones((1, 1)), scales=np.ones(2 * MAX_NODES)
        )

    for _ in range(_N_PASSES):
        counts = unit_counts(joint(counts + 1e-6), block, np.ones(len(block.source)))
    lengths = block.source_words.lengths[block.source] + block.target_words.lengths[block.target]
    scores: Float64s = ratios(joint(counts + 1e-6), block) ** (2 / lengths)
    return scores


def _held_out_matches(pairs: WordPairs, transliterate: TrainAndTransliterate) -> list[int]:
    """Algorithm 2: for each round, how many held-out pairs the transliterator reproduces."""
    is_held_out = held_out_half(pairs)
    training, references = pairs.select(~is_held_out).compact(), defaultdict(set)
    for source, target in pairs.select(is_held_out).words():
        references[source].add(target)
    matches = []
    for rows, _ in progress(islice(rounds(training), _N_ROUNDS), "filtering", _N_ROUNDS):
        outputs = transliterate(training.select(rows).words(), list(references))
        checked = zip(outputs, references.values(), strict=True)
        matches.append(sum(output in targets for output, targets in checked))
    return matches


def held_out_half(pairs: WordPairs) -> Bools:
    """Which pairs are held out.

    Pairs that share their first two letters on both sides fall in the same half, so that a word's
    inflected forms cannot be on both sides of the split.
    """
    clusters = (f"{source[:2]}\t{target[:2]}" for source, target in pairs.words())
    hashes = [zlib.crc32(cluster.encode(errors="replace")) for cluster in clusters]
    return np.array([value >> 16 & 1 for value in hashes], np.bool_)


def stopping_round(matches: Sequence[int]) -> int:
    """The round with the best median of nine; among equals, that with the most matches."""
    radius = _WINDOW // 2
    medians = [
        np.median(matches[max(0, at - radius) : at + radius + 1]) for at in range(len(matches))
    ]
    return max(range(len(matches)), key=lambda at: (medians[at], matches[at]))
