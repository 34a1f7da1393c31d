"""All that is known about a word apart from its context."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Float64s
from mtplug.ngram.model import checked
from mtplug.storage.folder import Part
from mtplug.text.vocabulary import Vocabulary
from mtplug.transliteration.storing import engine_from_part
from mtplug.ttt.regression import sigmoid
from mtplug.ttt.spelling import LetterModels, Matcher, PieceWeights
from mtplug.ttt.tokens import PROPER, Tokens

N_FEATURES = 14
IS_SEEN, GUESS = 0, 1  # The columns of `describe` that the context model also reads.
_WELL_KNOWN = 10  # A word with this many labels is judged without spelling it.
_MAX_FITTED_WORDS = 100_000
_INNER = "speller_"  # Before the names of what the matcher's transliterator stores.


class Spellings(NamedTuple):
    """What pairs of words teach: the terms on their source side, and a matcher."""

    listed: frozenset[str] = frozenset()
    matcher: Matcher | None = None


def match_gain(log_match: Float64s, log_native: Float64s) -> Float64s:
    """How much better the target lexicon explains a word than native spelling does, from 0 up."""
    return np.clip(log_match - log_native + 4, 0, 20)


@dataclass(frozen=True, eq=False)
class Evidence:
    """`memory` has a row per word of `vocabulary`, and a last one of zeros for unseen words.

    Its columns count the word's labelled tokens, the terms among them, and its uses under a part
    of speech other than a proper noun's.
    """

    vocabulary: Vocabulary
    memory: Float64s
    letters: LetterModels
    pieces: PieceWeights
    spellings: Spellings

    @classmethod
    def fit(
        cls, tokens: Tokens, labels: Float64s, weights: Float64s, spellings: Spellings
    ) -> "Evidence":
        """Learn from the tokens that have any weight."""
        is_common = (tokens.tags != PROPER) & tokens.is_tagged
        columns = weights, weights * labels, weights * is_common
        memory = np.column_stack([np.bincount(tokens.ids, c, len(tokens.words)) for c in columns])
        seen = np.flatnonzero(memory[:, 0])
        words, memory = [tokens.words[index] for index in seen.tolist()], memory[seen]
        shares = np.minimum(memory[:, 1] / memory[:, 0], 1)
        some = slice(None, None, len(words) // _MAX_FITTED_WORDS + 1)
        return cls(
            Vocabulary(words),
            np.vstack([memory, np.zeros(3)]),
            LetterModels.fit(words, shares, sorted(spellings.listed.difference(words))),
            PieceWeights.fit(words[some], shares[some], np.minimum(memory[some, 0], 1)),
            spellings,
        )

    def describe(self, words: Sequence[str], threads: int | None) -> Float64s:
        """A row of `N_FEATURES` numbers for each word, all of them around 1 in size."""
        n_labels, n_terms, n_common = self.memory[self.vocabulary.find_all(words)].T
        log_native, trigram_gain, letter_gain = self.letters.looks(words)
        logits = self.pieces.logits(words)
        log_match = np.full(len(words), -np.inf)
        if self.spellings.matcher is not None:
            rare = np.flatnonzero(n_labels < _WELL_KNOWN)
            log_match[rare] = self.spellings.matcher.log_probs(
                [words[i] for i in rare.tolist()], threads
            )
        guess = (n_terms + 0.3 * sigmoid(logits)) / (n_labels + 0.3)
        return np.column_stack(
            [
                n_labels > 0,
                guess,
                np.log((guess + 1e-3) / (1 - guess + 1e-3)) / 3,
                np.log1p(n_labels) / 3,
                n_common / np.maximum(n_labels, 1),
                np.clip(logits, -9, 9) / 3,
                np.clip(trigram_gain, -15, 15) / 5,
                np.clip(letter_gain, -10, 10) / 3,
                np.maximum(log_native, -40) / 5 + 3,
                np.clip(
                    (log_native + trigram_gain) / [len(word) + 1 for word in words] + 2.5, -2, 2
                ),
                np.isfinite(log_match),
                match_gain(log_match, log_native) / 5,
                [word in self.spellings.listed for word in words],
                np.log([len(word) / 5 for word in words]),
            ]
        )

    def to_part(self) -> Part:
        settings: dict[str, object] = {"intercept": self.pieces.intercept}
        arrays: dict[str, NDArray[Any]] = {
            "memory": self.memory,
            "alphabet": self.letters.alphabet,
            "terms": self.letters.terms,
            "native": self.letters.native,
            "letter_gains": self.letters.letter_gains,
            "pieces": np.array(list(self.pieces.weights.values()), np.float64),
        }
        words: dict[str, Sequence[str]] = {
            "memory": self.vocabulary.words,
            "pieces": list(self.pieces.weights),
            "listed": sorted(self.spellings.listed),
        }
        if (matcher := self.spellings.matcher) is None:
            return Part(settings, arrays, words)
        inner = matcher.transliterator.to_part()
        return Part(
            {**settings, "speller": inner.settings},
            arrays | {_INNER + name: array for name, array in inner.arrays.items()},
            words
            | {_INNER + name: texts for name, texts in inner.words.items()}
            | {"lexicon": sorted(matcher.lexicon)},
        )

    @classmethod
    def from_part(cls, part: Part) -> "Evidence":
        arrays, words, matcher = part.arrays, part.words, None
        if "speller" in part.settings:
            inner = Part(
                part.settings["speller"],
                {k.removeprefix(_INNER): v for k, v in arrays.items() if k.startswith(_INNER)},
                {k.removeprefix(_INNER): v for k, v in words.items() if k.startswith(_INNER)},
            )
            matcher = Matcher(engine_from_part(inner), words["lexicon"])
        vocabulary, size = Vocabulary(words["memory"]), len(arrays["alphabet"]) + 1
        return cls(
            vocabulary,
            arrays["memory"].reshape(len(vocabulary) + 1, 3),
            LetterModels(
                arrays["alphabet"],
                checked(arrays["terms"], size),
                checked(arrays["native"], size),
                arrays["letter_gains"].reshape(size),
            ),
            PieceWeights(
                dict(zip(words["pieces"], arrays["pieces"].tolist(), strict=True)),
                float(part.settings["intercept"]),
            ),
            Spellings(frozenset(words["listed"]), matcher),
        )
