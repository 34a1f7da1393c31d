"""The tokens of both sides of a shard, and which of them are written as names."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Float64s, Int8s, Int32s, Int64s
from mtplug.alignment.corpus.language import Language, WordFeatures, at_ids
from mtplug.alignment.corpus.ranges import ranges
from mtplug.alignment.corpus.shards import Shard
from mtplug.mining.pairs import WordPairs
from mtplug.text.vocabulary import CAPITALIZED, LOWER_CASE, UPPER_CASE

# A more frequent word has counts enough. From 20 to 500 scored alike on the `learn.gold` lines.
_MAX_NAME_FREQUENCY = 20


class SideWords(NamedTuple):
    """The words by which one side of a shard is numbered."""

    forms: Sequence[str]  # Normalised.
    frequencies: Float64s  # In the training text, and at least 1.
    is_punctuation: Bools

    @classmethod
    def of(cls, forms: Sequence[str], features: WordFeatures, language: Language) -> "SideWords":
        frequencies = np.maximum(at_ids(language.frequencies, features.ids), 1)
        return cls(forms=forms, frequencies=frequencies, is_punctuation=features.is_punctuation)


class ShardTokens:
    """A shard's source tokens and then its target tokens, numbered as one list.

    A rule about a name can thus be written once, whichever side the name is on.
    """

    def __init__(self, shard: Shard, words: tuple[SideWords, SideWords], cases: Int8s) -> None:
        self.n_source, self._n_pairs = len(shard.source), shard.n_sentences
        self._forms = words[0].forms, words[1].forms
        self._ids: Int32s = np.concatenate([shard.source, shard.target])
        self._starts = np.append(shard.source_starts[:-1], shard.target_starts + self.n_source)
        self._sentences = np.repeat(np.arange(2 * self._n_pairs), np.diff(self._starts))
        self.frequencies: Float64s = np.append(
            words[0].frequencies[shard.source], words[1].frequencies[shard.target]
        )
        self.is_word: Bools = ~np.append(
            words[0].is_punctuation[shard.source], words[1].is_punctuation[shard.target]
        )

        is_first = np.diff(self._sentences, prepend=-1) != 0
        self.is_lower_case: Bools = cases == LOWER_CASE
        self.is_capitalized: Bools = cases >= CAPITALIZED
        # A capital says nothing at the start of a sentence.
        self.has_telling_capital: Bools = self.is_capitalized & ~is_first
        self.is_acronym: Bools = cases == UPPER_CASE

        self.is_rare: Bools = self.is_word & (self.frequencies <= _MAX_NAME_FREQUENCY)
        is_caseless = np.tile(~self.pairs_with(self.is_capitalized), 2)[self._sentences]
        self.is_name: Bools = self.is_rare & self.has_telling_capital
        # At the start of a sentence, and in text with no capitals, only spelling shows a name.
        self.may_be_name: Bools = self.is_rare & (self.is_capitalized | is_caseless)

    def __len__(self) -> int:
        return len(self._ids)

    @property
    def is_last(self) -> Bools:
        """Which tokens end their sentences."""
        return np.asarray(np.diff(self._sentences, append=-1) != 0)

    def pairs_with(self, is_marked: Bools) -> Bools:
        """Which sentence pairs have one of the marked tokens."""
        has_one = np.zeros(self._n_pairs, np.bool_)
        has_one[self._sentences[is_marked] % max(self._n_pairs, 1)] = True
        return has_one

    def forms(self, tokens: Int64s) -> list[str]:
        """The normalised words."""
        numbered = zip((tokens >= self.n_source).tolist(), self._ids[tokens].tolist(), strict=True)
        return [self._forms[side][word] for side, word in numbered]

    def distinct_forms(self, tokens: Int64s) -> tuple[list[str], Int32s]:
        """The distinct words of some tokens of one side, and each token's number among them."""
        _, firsts, ids = np.unique(self._ids[tokens], return_index=True, return_inverse=True)
        return self.forms(tokens[firsts]), ids.astype(np.int32)

    def of_side(self, side: int) -> Int64s:
        """The source tokens (0) or the target tokens (1)."""
        return np.arange(self.n_source, len(self)) if side else np.arange(self.n_source)

    def word_pairs(self, sources: Int64s, targets: Int64s) -> WordPairs:
        return WordPairs(*self._forms, self._ids[sources], self._ids[targets])

    def neighbours(self, tokens: Int64s, step: int) -> tuple[Int64s, Int64s]:
        """Those tokens that have a word `step` places on in their sentence, and those words."""
        others = np.clip(tokens + step, 0, len(self) - 1)
        exists = (others != tokens) & (self._sentences[others] == self._sentences[tokens])
        exists &= self.is_word[others]
        return tokens[exists], others[exists]

    def opposite(self, tokens: Int64s) -> tuple[Int64s, Int64s]:
        """Each token with each word of the other sentence of its pair."""
        sentences = (self._sentences[tokens] + self._n_pairs) % max(2 * self._n_pairs, 1)
        rows, others = ranges(self._starts[sentences], np.diff(self._starts)[sentences])
        return tokens[rows[self.is_word[others]]], others[self.is_word[others]]
