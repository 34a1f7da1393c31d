"""Word pairs that match in spelling, and the counts that they add (Sajjad 2012, equation 6.3).

The equation is t(f | e) = (c(e, f) + lambda * p_ti(f | e)) / (c(e) + lambda). Here p_ti comes from
the miner's probability that a pair is a transliteration, and sums to less than 1 where that is
low: a word with no likely transliteration gets nothing added to the numerator or the denominator.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Float32s, Float64s, Int32s, Int64s
from mtplug.alignment.corpus.counts import Counts
from mtplug.alignment.corpus.language import Language, WordFeatures, at_ids
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.mining.lattice.alphabet import EncodedWords, encode_words
from mtplug.mining.lattice.forward_backward import PairBlock
from mtplug.mining.mixture.model import Mixture, posteriors
from mtplug.mining.pairs import WordPairs, identical_words, usable_pairs

# A match has the probability sigmoid(_SLOPE * log likelihood ratio + _BIAS). Few words that
# share a sentence are each other's transliteration, and the miner's ratios are overconfident.
# Both were chosen on the development sets of docs/benchmarks.md.
_SLOPE, _BIAS = 0.7, -7.5
_MIN_PROBABILITY = 0.01  # This and the next two save time, and were set by judgement.
# A word this frequent is aligned well without help, so it is not compared with all around it.
_FREQUENT_COUNT, _FREQUENT_SHARE = 50, 1e-4
_MAX_LOG_RATIO = 100  # Keeps the ratio finite.


class MatchSearch(NamedTuple):
    """What it takes to find the matches in a shard."""

    mixture: Mixture
    source_words: EncodedWords  # The whole vocabulary, like the target's.
    target_words: EncodedWords
    source_is_candidate: Bools
    target_is_candidate: Bools

    @classmethod
    def of(
        cls, mixture: Mixture, words: tuple[list[str], list[str]], is_candidate: Sequence[Bools]
    ) -> "MatchSearch":
        return cls(
            mixture=mixture,
            source_words=encode_words(words[0], mixture.source_alphabet),
            target_words=encode_words(words[1], mixture.target_alphabet),
            source_is_candidate=is_candidate[0],
            target_is_candidate=is_candidate[1],
        )

    def log_ratios(self, source: Int32s, target: Int32s, threads: int | None = 1) -> Float32s:
        """The miner's log likelihood ratios of pairs of words, given by their numbers."""
        block = PairBlock(self.source_words, self.target_words, source=source, target=target)
        return self.mixture.encoded_log_ratios(block, workers=threads)

    def likely_pairs(self, source: Int32s, target: Int32s, threads: int | None = 1) -> Counts:
        """As the function of this name."""
        return _likely(source, target, _probabilities(self.log_ratios(source, target, threads)))


@dataclass(frozen=True, eq=False)
class Matches:
    """Pairs with p_ti in each direction, and the miner that found them, if there is one."""

    pairs: Counts
    mixture: Mixture | None = None

    def counts(self, weight: float) -> Counts:
        """lambda * p_ti, with `weight` for lambda."""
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
        features: tuple[WordFeatures, WordFeatures],
        languages: tuple[Language, Language],
        weight: float,
    ) -> SoftLinks:
        """The counts of matches that training never saw, negated: inference subtracts them."""
        source_is_candidate, target_is_candidate = map(find_candidates, languages, features)
        cells = candidate_cells(
            shard, np.ones(len(words[0]), np.bool_), np.ones(len(words[1]), np.bool_)
        )
        source, target = shard.source[cells[0]], shard.target[cells[1]]
        same = identical_words(*words)[source] == target
        probabilities = same.astype(np.float32)
        if self.mixture is not None:
            rows = np.flatnonzero(source_is_candidate[source] & target_is_candidate[target] & ~same)
            probabilities[rows] = match_probabilities(
                self.mixture, WordPairs(*words, source[rows], target[rows])
            )
        rows = np.flatnonzero(probabilities > _MIN_PROBABILITY)
        codes = features[0].ids[source[rows]].astype(np.int64) << 32 | features[1].ids[target[rows]]
        rows = rows[self._codes[np.searchsorted(self._codes, codes)] != codes]
        return SoftLinks.from_tokens(
            shard, cells[0][rows], cells[1][rows], probabilities[rows] * np.float32(-weight)
        )


def match_probabilities(mixture: Mixture, pairs: WordPairs) -> Float32s:
    """The probability that two words of one sentence pair are each other's transliteration."""
    return _probabilities(mixture.log_ratios(pairs, workers=1))


def _probabilities(log_ratios: Float32s) -> Float32s:
    log_odds = np.maximum(log_ratios * _SLOPE + _BIAS, -30)
    return np.asarray(1 / (1 + np.exp(-log_odds)), np.float32)


def classify_links(
    mixture: Mixture, linked: WordPairs, *, prior: float, threads: int | None = None
) -> tuple[Float64s, Float64s]:
    """Each linked pair's log likelihood ratio, and its posterior of being a transliteration.

    The posterior is 0 for a pair that the miner does not train on, such as identical tokens.
    """
    log_ratios = mixture.log_ratios(linked, workers=threads).astype(np.float64)
    log_ratios = np.minimum(log_ratios, _MAX_LOG_RATIO)
    return log_ratios, posteriors(np.exp(log_ratios), prior) * usable_pairs(linked)


def likely_pairs(mixture: Mixture, pairs: WordPairs) -> Counts:
    """The pairs that may be transliterations, with that probability in both columns."""
    return _likely(pairs.source, pairs.target, match_probabilities(mixture, pairs))


def _likely(source: Int32s, target: Int32s, probabilities: Float32s) -> Counts:
    rows = np.flatnonzero(probabilities > _MIN_PROBABILITY)
    return Counts.symmetric(source[rows], target[rows], probabilities[rows])


def search_shard(search: MatchSearch, shard: Shard) -> Counts:
    """`likely_pairs` of the candidates that share a sentence pair."""
    sources, targets = candidate_cells(
        shard, search.source_is_candidate, search.target_is_candidate
    )
    return distinct(search.likely_pairs(shard.source[sources], shard.target[targets]))


def distinct(pairs: Counts) -> Counts:
    """The first entry of each pair."""
    return pairs.select(np.unique(pairs.codes(), return_index=True)[1])


def conditional(probabilities: Counts) -> Counts:
    """p_ti: a word's probabilities, scaled down if they sum to more than 1."""

    def shares(words: Int32s) -> Float32s:
        sums: Float64s = np.maximum(np.bincount(words, probabilities.forward), 1.0)
        return (probabilities.forward / sums[words]).astype(np.float32)

    return probabilities._replace(
        forward=shares(probabilities.source), reverse=shares(probabilities.target)
    )


def identical_pairs(source_words: Sequence[str], target_words: Sequence[str]) -> Counts:
    """The words that both sides have, each a certain match."""
    targets = identical_words(source_words, target_words)
    sources = np.flatnonzero(targets >= 0).astype(np.int32)
    return Counts.symmetric(sources, targets[sources], np.ones(len(sources), np.float32))


def find_candidates(language: Language, words: WordFeatures) -> Bools:
    """Which words are compared with every such word of the other sentence."""
    most = max(_FREQUENT_COUNT, _FREQUENT_SHARE * language.n_tokens)
    return ~words.is_punctuation & (at_ids(language.frequencies, words.ids) <= most)


def candidate_cells(shard: Shard, source_is_candidate: Bools, target_is_candidate: Bools) -> Int32s:
    """[side, cell]: the tokens of each two candidates that share a sentence pair."""
    sources = np.flatnonzero(source_is_candidate[shard.source])
    targets = np.flatnonzero(target_is_candidate[shard.target])
    source_starts = np.searchsorted(sources, shard.source_starts)
    target_starts = np.searchsorted(targets, shard.target_starts)
    n_partners = np.repeat(np.diff(target_starts), np.diff(source_starts))
    first_partners = np.repeat(target_starts[:-1], np.diff(source_starts))
    shifts = np.repeat(first_partners - (np.cumsum(n_partners) - n_partners), n_partners)
    partners = targets.take(np.arange(len(shifts)) + shifts)
    return np.array([np.repeat(sources, n_partners), partners], np.int32)
