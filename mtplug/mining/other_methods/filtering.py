"""Mining by iterative filtering (Sajjad 2012, chapter 4).

Each round trains a joint character model on the list and drops the 5% of pairs that it likes
least. A trial on half of the list finds the round to stop at: that whose survivors teach a
transliterator to spell the other half best.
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
from mtplug.mining.lattice.forward_backward import SIZE, Lattice, PairBlock, ratios, unit_counts
from mtplug.mining.mixture.model import spell_pairs
from mtplug.mining.mixture.unsupervised import first_counts, usable_pairs
from mtplug.mining.pairs import WordPairs

# Train on the pairs, then give the best spelling of each of the words.
Speller: TypeAlias = Callable[[Sequence[tuple[str, str]], Sequence[str]], Sequence[str]]

_N_ROUNDS = 100
_N_PASSES = 3
_KEPT_SHARE = 0.95
_MIN_PAIRS = 10
_MIN_MATCHES = 3
_WINDOW = 9


def filter_pairs(pairs: WordPairs, speller: Speller) -> tuple[Float64s, Bools]:
    """Each pair's probability per character in its last round, and whether it survived."""
    scores, accepted = np.zeros(len(pairs)), np.zeros(len(pairs), np.bool_)
    usable = np.flatnonzero(usable_pairs(pairs))
    words = pairs.select(usable).compact()
    matches = _trial(words, speller)
    if max(matches, default=0) >= _MIN_MATCHES:
        for rows, found in islice(rounds(words), stopping_round(matches) + 1):
            scores[usable[rows]] = found
        accepted[usable[rows]] = True
    return scores, accepted


def rounds(pairs: WordPairs) -> Iterator[tuple[Int64s, Float64s]]:
    """Algorithm 1: the rows that are left before each round, and their scores."""
    alphabets = alphabets_of(pairs.source_words, pairs.target_words)
    shard, rows = spell_pairs(pairs, *alphabets), np.arange(len(pairs))
    shape = table_shape(*alphabets)
    while len(rows) >= _MIN_PAIRS:
        left = shard.select(rows)
        scores = _joint_scores(left, first_counts(left, shape))
        yield rows, scores
        best = np.argsort(-scores, kind="stable")[: int(_KEPT_SHARE * len(rows))]
        rows = rows[np.sort(best)]


def _joint_scores(shard: PairBlock, counts: Float64s) -> Float64s:
    """Train by EM, then give each pair's joint probability to the power 1 / mean length."""

    def joint(counts: Float64s) -> Lattice:
        return Lattice(counts / counts.sum(), np.ones((1, 1)), np.ones(2 * SIZE))

    for _ in range(_N_PASSES):
        counts = unit_counts(joint(counts + 1e-6), shard, np.ones(len(shard.source)))
    lengths = shard.source_words.lengths[shard.source] + shard.target_words.lengths[shard.target]
    scores: Float64s = ratios(joint(counts + 1e-6), shard) ** (2 / lengths)
    return scores


def _trial(pairs: WordPairs, speller: Speller) -> list[int]:
    """Algorithm 2: for each round, how many held-out pairs the transliterator reproduces."""
    is_held_out = held_out_half(pairs)
    training, references = pairs.select(~is_held_out).compact(), defaultdict(set)
    for source, target in pairs.select(is_held_out).words():
        references[source].add(target)
    matches = []
    for rows, _ in progress(islice(rounds(training), _N_ROUNDS), "filtering", _N_ROUNDS):
        spellings = speller(training.select(rows).words(), list(references))
        checked = zip(spellings, references.values(), strict=True)
        matches.append(sum(spelling in targets for spelling, targets in checked))
    return matches


def held_out_half(pairs: WordPairs) -> Bools:
    """Pairs that share two first letters on both sides stay together, as a word's forms must."""
    clusters = (f"{source[:2]}\t{target[:2]}" for source, target in pairs.words())
    hashes = [zlib.crc32(cluster.encode(errors="replace")) for cluster in clusters]
    return np.array([value >> 16 & 1 for value in hashes], np.bool_)


def stopping_round(matches: Sequence[int]) -> int:
    """The round with the best median of nine; among equals, that with the most matches."""
    reach = _WINDOW // 2
    medians = [
        np.median(matches[max(0, at - reach) : at + reach + 1]) for at in range(len(matches))
    ]
    return max(range(len(matches)), key=lambda at: (medians[at], matches[at]))
