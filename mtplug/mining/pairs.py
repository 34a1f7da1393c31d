"""Lists of word pairs, held as numbers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import repeat

import numpy as np

from mtplug._arrays import Bools, Float32s, Int32s, Int64s
from mtplug.mining.lattice.alphabet import letters_of
from mtplug.text.normalize import MAX_WORD_LENGTH
from mtplug.text.vocabulary import Vocabulary


@dataclass(frozen=True)
class WordPairs:
    """Pair k is `source_words[source[k]]` with `target_words[target[k]]`.

    The words are normalised. `weights` is positive evidence that a pair's words belong together,
    such as link counts or Dice scores.
    """

    source_words: Sequence[str]
    target_words: Sequence[str]
    source: Int32s
    target: Int32s
    weights: Float32s | None = None

    @classmethod
    def of(cls, pairs: Iterable[tuple[str, str]]) -> "WordPairs":
        """Number pairs of normalised words, keeping their order and any repeats."""
        sources, targets = Vocabulary(), Vocabulary()
        numbered = [(sources.add(source), targets.add(target)) for source, target in pairs]
        source, target = np.array(numbered, np.int32).reshape(-1, 2).T.copy()
        return cls(
            source_words=sources.words, target_words=targets.words, source=source, target=target
        )

    def __len__(self) -> int:
        return len(self.source)

    def select(self, rows: Int64s | Bools | slice) -> "WordPairs":
        """Some of the pairs, over the same words."""
        weights = None if self.weights is None else self.weights[rows]
        return replace(self, source=self.source[rows], target=self.target[rows], weights=weights)

    def compact(self) -> "WordPairs":
        """The same pairs, without the words that none of them uses."""
        source_words, source = _used(self.source_words, self.source)
        target_words, target = _used(self.target_words, self.target)
        return replace(
            self, source_words=source_words, target_words=target_words, source=source, target=target
        )

    def swapped(self) -> "WordPairs":
        """The same pairs, with source and target exchanged."""
        return WordPairs(
            source_words=self.target_words,
            target_words=self.source_words,
            source=self.target,
            target=self.source,
            weights=self.weights,
        )

    def words(self) -> list[tuple[str, str]]:
        """The pairs as strings."""
        numbered = zip(self.source.tolist(), self.target.tolist(), strict=True)
        return [(self.source_words[one], self.target_words[other]) for one, other in numbered]


def identical_words(source_words: Sequence[str], target_words: Sequence[str]) -> Int32s:
    """For each source word, the number of the same target word, or -1."""
    shared = set(source_words).intersection(target_words)
    numbers = {word: number for number, word in enumerate(target_words) if word in shared}
    return np.fromiter(map(numbers.get, source_words, repeat(-1)), np.int32, len(source_words))


def usable_pairs(pairs: WordPairs) -> Bools:
    """Which pairs have two different words. Numbers and copies teach no transliteration."""
    usable = _are_words(pairs.source_words)[pairs.source] & ~_are_copies(pairs)
    usable &= _are_words(pairs.target_words)[pairs.target]
    return usable


def _are_words(words: Sequence[str]) -> Bools:
    """Which have a letter and fit the lattice, where a character is up to three letters."""
    return np.array(
        [
            (word.isalpha() or any(map(str.isalpha, word)))
            and (3 * len(word) <= MAX_WORD_LENGTH or len(letters_of(word)) <= MAX_WORD_LENGTH)
            for word in words
        ],
        np.bool_,
    )


def _are_copies(pairs: WordPairs) -> Bools:
    """Which pairs have the same word on both sides."""
    identical = identical_words(pairs.source_words, pairs.target_words)
    copies: Bools = identical[pairs.source] == pairs.target
    return copies


def _used(words: Sequence[str], ids: Int32s) -> tuple[list[str], Int32s]:
    """The words that `ids` refer to, and `ids` renumbered for that shorter list."""
    if 16 * len(ids) < len(words):  # A tiny batch must not pay for a large vocabulary.
        used = np.unique(ids).astype(np.intp)
        new_ids = np.searchsorted(used, ids).astype(np.int32)
    else:
        is_used = np.zeros(len(words), np.bool_)
        is_used[ids] = True
        used, new_ids = np.flatnonzero(is_used), (np.cumsum(is_used, dtype=np.int32) - 1)[ids]
    return [words[index] for index in used.tolist()], new_ids
