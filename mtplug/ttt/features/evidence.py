"""All that is known about a word apart from its context."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mtplug._arrays import Float64s
from mtplug.ngram.trie import checked
from mtplug.storage.folder import Part
from mtplug.text.vocabulary import Vocabulary
from mtplug.transliteration.storing import engine_from_part
from mtplug.ttt.features.spelling import LetterModels, LexiconMatcher, NgramRegression
from mtplug.ttt.regression import sigmoid
from mtplug.ttt.tokens import PROPER, Tokens

N_FEATURES = 14
IS_SEEN, GUESS = 0, 1  # The columns of `features` that the context model also reads.
# The constants and scales here were set by judgement. Saved weights depend on them.
_ENOUGH_LABELS = 10  # A word with this many labels is judged without transliterating it.
_PRIOR_COUNT = 0.3  # The regression on a word's n-grams counts as this many labels.
_MAX_FITTED_WORDS = 100_000
_MATCHER_PREFIX = "speller_"  # It marks the saved parts of the matcher's transliterator.


class PairEvidence(NamedTuple):
    """What pairs of words teach: the terms on their source side, and a matcher."""

    listed: frozenset[str] = frozenset()
    matcher: LexiconMatcher | None = None


def match_gain(log_match: Float64s, log_native: Float64s) -> Float64s:
    """How much better the target lexicon explains a word than native spelling does, from 0 up."""
    return np.clip(log_match - log_native + 4, 0, 20)


@dataclass(frozen=True, eq=False)
class WordEvidence:
    """Gives the features of words.

    `label_counts` has a row per word of `vocabulary`, and a last one of zeros for unseen words.
    Its columns count the word's labelled tokens, the terms among them, and its uses under a part
    of speech other than a proper noun's.
    """

    vocabulary: Vocabulary
    label_counts: Float64s
    letters: LetterModels
    regression: NgramRegression
    pair_evidence: PairEvidence

    @classmethod
    def fit(
        cls, tokens: Tokens, labels: Float64s, weights: Float64s, pair_evidence: PairEvidence
    ) -> "WordEvidence":
        """Learn from the tokens that have any weight."""
        is_common = (tokens.tags != PROPER) & tokens.is_tagged
        columns = weights, weights * labels, weights * is_common
        label_counts = np.column_stack(
            [np.bincount(tokens.ids, c, len(tokens.words)) for c in columns]
        )
        seen = np.flatnonzero(label_counts[:, 0])
        words, label_counts = [tokens.words[index] for index in seen.tolist()], label_counts[seen]
        shares = np.minimum(label_counts[:, 1] / label_counts[:, 0], 1)
        some = slice(None, None, len(words) // _MAX_FITTED_WORDS + 1)
        return cls(
            vocabulary=Vocabulary(words),
            label_counts=np.vstack([label_counts, np.zeros(3)]),
            letters=LetterModels.fit(words, shares, sorted(pair_evidence.listed.difference(words))),
            regression=NgramRegression.fit(
                words[some], shares[some], np.minimum(label_counts[some, 0], 1)
            ),
            pair_evidence=pair_evidence,
        )

    def features(self, words: Sequence[str], threads: int | None) -> Float64s:
        """A row of `N_FEATURES` numbers for each word, all of them around 1 in size."""
        n_labels, n_terms, n_common = self.label_counts[self.vocabulary.find_all(words)].T
        log_native, trigram_gain, letter_gain = self.letters.letter_scores(words)
        logits = self.regression.logits(words)
        log_match = np.full(len(words), -np.inf)
        if self.pair_evidence.matcher is not None:
            rare = np.flatnonzero(n_labels < _ENOUGH_LABELS)
            log_match[rare] = self.pair_evidence.matcher.log_probs(
                [words[i] for i in rare.tolist()], threads
            )
        guess = (n_terms + _PRIOR_COUNT * sigmoid(logits)) / (n_labels + _PRIOR_COUNT)
        log_term_per_letter = (log_native + trigram_gain) / [len(word) + 1 for word in words]
        columns: dict[str, ArrayLike] = {  # Saved weights are in this order.
            "is seen": n_labels > 0,
            "guess": guess,
            "log odds of the guess": np.log((guess + 1e-3) / (1 - guess + 1e-3)) / 3,
            "log count": np.log1p(n_labels) / 3,
            "share of uses as a common word": n_common / np.maximum(n_labels, 1),
            "log odds by n-grams": np.clip(logits, -9, 9) / 3,
            "trigram gain": np.clip(trigram_gain, -15, 15) / 5,
            "letter gain": np.clip(letter_gain, -10, 10) / 3,
            "log probability as a native word": np.maximum(log_native, -40) / 5 + 3,
            "log probability per letter as a term": np.clip(log_term_per_letter + 2.5, -2, 2),
            "has a match in the lexicon": np.isfinite(log_match),
            "gain of that match": match_gain(log_match, log_native) / 5,
            "is among the pairs": [word in self.pair_evidence.listed for word in words],
            "log length": np.log([len(word) / 5 for word in words]),
        }
        return np.column_stack(list(columns.values()))

    def to_part(self) -> Part:
        settings: dict[str, object] = {"intercept": self.regression.intercept}
        arrays: dict[str, NDArray[Any]] = {
            "memory": self.label_counts,
            "alphabet": self.letters.alphabet,
            "terms": self.letters.terms,
            "native": self.letters.native,
            "letter_gains": self.letters.letter_gains,
            "pieces": np.array(list(self.regression.weights.values()), np.float64),
        }
        words: dict[str, Sequence[str]] = {
            "memory": self.vocabulary.words,
            "pieces": list(self.regression.weights),
            "listed": sorted(self.pair_evidence.listed),
        }
        if (matcher := self.pair_evidence.matcher) is None:
            return Part(settings, arrays, words)
        inner = matcher.transliterator.to_part()
        return Part(
            {**settings, "speller": inner.settings},
            arrays | {_MATCHER_PREFIX + name: array for name, array in inner.arrays.items()},
            words
            | {_MATCHER_PREFIX + name: texts for name, texts in inner.words.items()}
            | {"lexicon": sorted(matcher.lexicon)},
        )

    @classmethod
    def from_part(cls, part: Part) -> "WordEvidence":
        arrays, words, matcher = part.arrays, part.words, None
        if "speller" in part.settings:
            inner = Part(
                part.settings["speller"],
                {
                    k.removeprefix(_MATCHER_PREFIX): v
                    for k, v in arrays.items()
                    if k.startswith(_MATCHER_PREFIX)
                },
                {
                    k.removeprefix(_MATCHER_PREFIX): v
                    for k, v in words.items()
                    if k.startswith(_MATCHER_PREFIX)
                },
            )
            matcher = LexiconMatcher(engine_from_part(inner), words["lexicon"])
        vocabulary, size = Vocabulary(words["memory"]), len(arrays["alphabet"]) + 1
        return cls(
            vocabulary=vocabulary,
            label_counts=arrays["memory"].reshape(len(vocabulary) + 1, 3),
            letters=LetterModels(
                alphabet=arrays["alphabet"],
                terms=checked(arrays["terms"], size),
                native=checked(arrays["native"], size),
                letter_gains=arrays["letter_gains"].reshape(size),
            ),
            regression=NgramRegression(
                weights=dict(zip(words["pieces"], arrays["pieces"].tolist(), strict=True)),
                intercept=float(part.settings["intercept"]),
            ),
            pair_evidence=PairEvidence(listed=frozenset(words["listed"]), matcher=matcher),
        )
