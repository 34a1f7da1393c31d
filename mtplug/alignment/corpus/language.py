"""What the text of one side says about its words, before any alignment."""

from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Float64s, Int32s, Int64s
from mtplug.text.vocabulary import UNKNOWN, Vocabulary

# Jumps depend on word classes. The most frequent words each have a class, and the others go by
# their last letter. The two numbers are round ones that fit in `kernels.jumps.N_CLASSES`.
_N_WORD_CLASSES = 100
_N_ENDING_CLASSES = 100
_OTHER_CLASS, _FIRST_CLASS = 1, 2


class WordFeatures(NamedTuple):
    """What a `Language` knows of each of some words. An unseen word or key is UNKNOWN."""

    ids: Int32s
    keys: Int32s  # [level of back-off, word]: the word itself, its prefixes and its shape.
    classes: Int32s  # The word classes that jumps depend on.
    is_punctuation: Bools


class Language:
    """A vocabulary with its counts: [frequency, at the start of a clause, at its end] by word.

    A saved model holds only these, so what is derived from them is part of its format.
    """

    def __init__(self, vocabulary: Vocabulary, counts: Int64s, *, backs_off: bool) -> None:
        self.vocabulary = vocabulary
        self.counts: Float64s = counts.astype(np.float64)
        self.frequencies: Float64s = self.counts[0]
        self.n_tokens = max(float(self.frequencies.sum()), 1.0)
        words = vocabulary.words
        # Prefixes are short where words are, as in Chinese.
        self._prefix_lengths = (5, 3) if sum(map(len, words)) >= 4 * len(words) else (2, 1)
        self._keys: list[dict[str, int]] = [{}, {}, {}] if backs_off else []
        keys = [np.arange(len(words), dtype=np.int32)]
        if backs_off:
            long, short = self._prefix_lengths
            keys.append(_number([word[:long] for word in words], self._keys[0]))
            keys.append(_number([key[:short] for key in self._keys[0]], self._keys[1])[keys[1]])
            keys.append(_number(_shapes(words), self._keys[2]))
        self.keys: Int32s = np.stack(keys)
        self.n_keys = [len(vocabulary), *map(len, self._keys)]

    @classmethod
    def counted(
        cls, vocabulary: Vocabulary, texts: Iterable[tuple[Int32s, Int64s]], *, backs_off: bool
    ) -> "Language":
        """Count shards of tokens, each with its sentences' starts."""
        is_punctuation = find_punctuation(vocabulary.words)
        counts = np.zeros((3, len(vocabulary)), np.int64)
        for tokens, starts in texts:
            # Item k is for the gap before token k.
            opens, closes = (
                np.append(True, is_punctuation[tokens]),
                np.append(is_punctuation[tokens], True),
            )
            opens[starts] = closes[starts] = True
            for row, chosen in zip(
                counts, (tokens, tokens[opens[:-1]], tokens[closes[1:]]), strict=True
            ):
                np.add.at(row, chosen, 1)
        return cls(vocabulary, counts, backs_off=backs_off)

    def __len__(self) -> int:
        return len(self.vocabulary)

    @cached_property
    def features(self) -> WordFeatures:
        """The features of the whole vocabulary."""
        words = self.vocabulary.words
        return WordFeatures(
            ids=self.keys[0],
            keys=self.keys,
            classes=self._classes(words),
            is_punctuation=find_punctuation(words),
        )

    @cached_property
    def closing_rate(self) -> float:
        """The share of words that end a clause."""
        frequency, _, closing = self.counts[:, ~self.features.is_punctuation].sum(axis=1)
        return float(closing / max(frequency, 1))

    def features_of(self, words: Sequence[str]) -> WordFeatures:
        """The features of any normalised words, seen or not."""
        keys = [self.vocabulary.find_all(words).tolist()]
        if self._keys:
            prefixes = ([word[:length] for word in words] for length in self._prefix_lengths)
            for level, known in zip((*prefixes, _shapes(words)), self._keys, strict=True):
                keys.append([known.get(key, UNKNOWN) for key in level])
        matrix = np.array(keys, np.int32)
        return WordFeatures(
            ids=matrix[0],
            keys=matrix,
            classes=self._classes(words),
            is_punctuation=find_punctuation(words),
        )

    def _classes(self, words: Sequence[str]) -> Int32s:
        by_word, by_ending = self._class_tables
        classes = [by_word.get(word) or by_ending.get(word[-1], _OTHER_CLASS) for word in words]
        return np.array(classes, np.int32)

    @cached_property
    def _class_tables(self) -> tuple[dict[str, int], dict[str, int]]:
        words = self.vocabulary.words
        ranked = np.argsort(-self.frequencies, kind="stable")
        frequent, others = ranked[:_N_WORD_CLASSES].tolist(), ranked[_N_WORD_CLASSES:]
        by_word = {words[word]: _FIRST_CLASS + rank for rank, word in enumerate(frequent)}
        last_letters = np.array([ord(word[-1]) for word in words], np.int32)
        letter_counts = np.bincount(last_letters[others], self.frequencies[others])
        letters = np.flatnonzero(letter_counts)
        letters = letters[np.argsort(-letter_counts[letters], kind="stable")[:_N_ENDING_CLASSES]]
        first = _FIRST_CLASS + _N_WORD_CLASSES
        return by_word, {chr(letter): first + rank for rank, letter in enumerate(letters.tolist())}


def find_punctuation(words: Sequence[str]) -> Bools:
    """Which words have neither letter nor digit."""
    return np.array(
        [not (word[0].isalnum() or any(map(str.isalnum, word))) for word in words], np.bool_
    )


def at_ids(values: Float64s, ids: Int32s) -> Float64s:
    """`values[ids]`, with 0 for UNKNOWN."""
    return np.where(ids < 0, 0.0, values.take(ids)) if len(values) else np.zeros(len(ids))


def _number(keys: list[str], numbers: dict[str, int]) -> Int32s:
    """Fill `numbers` in the order of first appearance, and give each key's."""
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int32)


def _shapes(words: Sequence[str]) -> list[str]:
    """The last level of back-off: what kind of character begins a word, and its rough length."""
    return [_shape(word[0], len(word)) for word in words]


@cache
def _shape(first: str, length: int) -> str:
    kind = "a" if first.isalpha() else "0" if first.isdigit() else "."
    return kind * (5 if length > 7 else 1 + length // 2)
