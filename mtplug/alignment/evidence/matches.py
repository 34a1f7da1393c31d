"""Word pairs that match in spelling, and the counts that they add (Sajjad 2012, equation 6.3).

The equation is t(f | e) = (c(e, f) + lambda * p_ti(f | e)) / (c(e) + lambda). Here p_ti comes from
the miner's belief that a pair is a transliteration, and sums to less than 1 where that is weak:
a word with no likely transliteration gets nothing added, above or below the line.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Float32s, Float64s, Int32s, Int64s
from mtplug._jit import lean_kernel
from mtplug.alignment.corpus.counts import Counts
from mtplug.alignment.corpus.language import Description, Language, at_ids
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.mining.mixture.model import Mixture
from mtplug.mining.pairs import WordPairs, identical_words

# The belief in a pair is sigmoid(_SHARPNESS * log likelihood ratio + _BIAS). Few words that share
# a sentence are each other's transliteration, and the miner's ratios are overconfident.
_SHARPNESS, _BIAS = 0.7, -7.5
_MIN_BELIEF = 0.01
# A word this frequent is aligned well without help, so it is not compared with all around it.
_FREQUENT_COUNT, _FREQUENT_SHARE = 50, 1e-4


class Search(NamedTuple):
    """What it takes to find the matches in a shard."""

    mixture: Mixture
    source_words: Sequence[str]
    target_words: Sequence[str]
    source_is_candidate: Bools
    target_is_candidate: Bools


@dataclass(frozen=True, eq=False)
class Matches:
    """Pairs with p_ti in each direction, and the miner that found them, if there is one."""

    pairs: Counts
    mixture: Mixture | None = None

    def counts(self, weight: float) -> Counts:
        scale = np.float32(weight)
        return self.pairs._replace(
            forward=self.pairs.forward * scale, reverse=self.pairs.reverse * scale
        )

    @cached_property
    def _codes(self) -> Int64s:
        return np.append(np.sort(self.pairs.codes()), np.iinfo(np.int64).max)

    def new_links(
        self,
        shard: Shard,
        words: tuple[Sequence[str], Sequence[str]],
        described: tuple[Description, Description],
        languages: tuple[Language, Language],
        weight: float,
    ) -> SoftLinks:
        """The counts of matches that training never saw, negated: inference subtracts them."""
        source_is_candidate, target_is_candidate = map(find_candidates, languages, described)
        cells = candidate_cells(
            shard, np.ones(len(words[0]), np.bool_), np.ones(len(words[1]), np.bool_)
        )
        source, target = shard.source[cells[0]], shard.target[cells[1]]
        same = identical_words(*words)[source] == target
        beliefs = same.astype(np.float32)
        if self.mixture is not None:
            rows = np.flatnonzero(source_is_candidate[source] & target_is_candidate[target] & ~same)
            beliefs[rows] = belief(self.mixture, WordPairs(*words, source[rows], target[rows]))
        rows = np.flatnonzero(beliefs > _MIN_BELIEF)
        codes = (
            described[0].ids[source[rows]].astype(np.int64) << 32 | described[1].ids[target[rows]]
        )
        rows = rows[self._codes[np.searchsorted(self._codes, codes)] != codes]
        return SoftLinks.from_tokens(
            shard, cells[0][rows], cells[1][rows], beliefs[rows] * np.float32(-weight)
        )


def belief(mixture: Mixture, pairs: WordPairs) -> Float32s:
    """That two words of one sentence pair are each other's transliteration."""
    log_odds = np.maximum(mixture.log_ratios(pairs, workers=1) * _SHARPNESS + _BIAS, -30)
    return np.asarray(1 / (1 + np.exp(-log_odds)), np.float32)


def likely_pairs(mixture: Mixture, pairs: WordPairs) -> Counts:
    """The pairs that may be transliterations, with that belief in both columns."""
    beliefs = belief(mixture, pairs)
    return Counts(pairs.source, pairs.target, beliefs, beliefs).select(beliefs > _MIN_BELIEF)


def search_shard(search: Search, shard: Shard) -> Counts:
    """`likely_pairs` of the candidates that share a sentence pair."""
    sources, targets = candidate_cells(
        shard, search.source_is_candidate, search.target_is_candidate
    )
    pairs = WordPairs(
        search.source_words, search.target_words, shard.source[sources], shard.target[targets]
    )
    return distinct(likely_pairs(search.mixture, pairs))


def distinct(pairs: Counts) -> Counts:
    """The first entry of each pair."""
    return pairs.select(np.unique(pairs.codes(), return_index=True)[1])


def conditional(beliefs: Counts) -> Counts:
    """p_ti: a word's beliefs, scaled down if they sum to more than 1."""

    def shares(words: Int32s) -> Float32s:
        sums: Float64s = np.maximum(np.bincount(words, beliefs.forward), 1.0)
        return (beliefs.forward / sums[words]).astype(np.float32)

    return beliefs._replace(forward=shares(beliefs.source), reverse=shares(beliefs.target))


def identical_pairs(source_words: Sequence[str], target_words: Sequence[str]) -> Counts:
    """The words that both sides have, each a certain match."""
    targets = identical_words(source_words, target_words)
    sources = np.flatnonzero(targets >= 0).astype(np.int32)
    return Counts(sources, targets[sources], *np.ones((2, len(sources)), np.float32))


def find_candidates(language: Language, words: Description) -> Bools:
    """Which words are compared with every such word of the other sentence."""
    most = max(_FREQUENT_COUNT, _FREQUENT_SHARE * language.n_tokens)
    return ~words.is_sign & (at_ids(language.frequencies, words.ids) <= most)


def candidate_cells(shard: Shard, source_is_candidate: Bools, target_is_candidate: Bools) -> Int32s:
    """[side, cell]: the tokens of each two candidates that share a sentence pair."""
    sources = np.flatnonzero(source_is_candidate[shard.source])
    targets = np.flatnonzero(target_is_candidate[shard.target])
    source_starts = np.searchsorted(sources, shard.source_starts)
    target_starts = np.searchsorted(targets, shard.target_starts)
    cells = np.empty((2, int(np.diff(source_starts) @ np.diff(target_starts))), np.int32)
    _cross(sources, source_starts, targets, target_starts, cells)
    return cells


@lean_kernel
def _cross(
    sources: Int64s, source_starts: Int64s, targets: Int64s, target_starts: Int64s, cells: Int32s
) -> None:
    at = 0
    for sentence in range(len(source_starts) - 1):
        for i in range(source_starts[sentence], source_starts[sentence + 1]):
            for j in range(target_starts[sentence], target_starts[sentence + 1]):
                cells[0, at], cells[1, at] = sources[i], targets[j]
                at += 1
