"""A batch of sentences as flat arrays."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Bools, Int32s, Int64s
from mtplug.ngram.counts import starts_of
from mtplug.text.corpora.conllu import Sentence
from mtplug.text.normalize import MAX_WORD_LENGTH, Normalizer, normalize
from mtplug.text.scripts import script_of
from mtplug.text.vocabulary import Vocabulary

# The universal parts of speech. Saved models number them in this order; any other tag is X.
TAGS = (
    *("_", "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN"),
    *("NUM", "PART", "PRON", "PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X"),
)
UNTAGGED, PROPER = TAGS.index("_"), TAGS.index("PROPN")
_TAG_NUMBERS = {tag: number for number, tag in enumerate(TAGS)}


class Tokens(NamedTuple):
    words: list[str]  # Distinct and normalised.
    ids: Int32s  # Each token's place in `words`.
    tags: Int32s  # Each token's place in `TAGS`.
    is_tagged: Bools  # For each token, whether its sentence has tags.
    starts: Int64s  # Each sentence's first token, and the end.

    @classmethod
    def of(cls, sentences: Sequence[Sentence], normalize: Normalizer = normalize) -> "Tokens":
        vocabulary = Vocabulary(normalize=normalize)
        ids = vocabulary.add_tokens([word for sentence in sentences for word in sentence.words])
        starts = starts_of(len(sentence.words) for sentence in sentences)
        tags, is_tagged = np.zeros(len(ids), np.int32), np.zeros(len(ids), bool)
        for index, sentence in enumerate(sentences):
            if sentence.is_tagged:
                span = slice(starts[index], starts[index + 1])
                tags[span] = [_TAG_NUMBERS.get(tag, _TAG_NUMBERS["X"]) for tag in sentence.tags]
                is_tagged[span] = True
        return cls(words=vocabulary.words, ids=ids, tags=tags, is_tagged=is_tagged, starts=starts)

    @property
    def counts(self) -> Int64s:
        return np.bincount(self.ids, minlength=len(self.words))

    def chosen(self, is_chosen: Bools) -> list[str]:
        """The words for which a mask over `words` holds."""
        return [self.words[index] for index in np.flatnonzero(is_chosen).tolist()]

    def before(self, values: NDArray[Any], edge: float) -> NDArray[Any]:
        """For each token the value of the one before it, or `edge` at a sentence's start."""
        shifted = np.roll(values, 1)
        shifted[self.starts[self.starts < len(values)]] = edge
        return shifted

    def after(self, values: NDArray[Any], edge: float) -> NDArray[Any]:
        """As `before`, for the next token."""
        shifted = np.roll(values, -1)
        shifted[self.starts[self.starts > 0] - 1] = edge
        return shifted

    def in_scripts(self, scripts: Sequence[str]) -> Bools:
        """Which words could be transliterated at all: not numbers, punctuation or other scripts."""
        return np.array(
            [len(word) <= MAX_WORD_LENGTH and script_of(word) in scripts for word in self.words],
            bool,
        )
