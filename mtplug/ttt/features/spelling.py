"""What terms look like, and whether a word spells a known word of the target language."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float64s, Int32s
from mtplug.ngram.estimate import witten_bell
from mtplug.ngram.model import log_probs
from mtplug.ngram.trie import NgramModel
from mtplug.transliteration.engine import TransliterationEngine
from mtplug.transliteration.letters import code_points, encode
from mtplug.transliteration.pair_scores import score_pairs
from mtplug.ttt.regression import fit_logistic
from mtplug.ttt.rules import ngrams

# These were set by judgement.
_LETTER_ORDER = 3
_LETTER_FLOOR = 0.05  # The probability that is spread evenly over the letters, as smoothing.
_INVERSE_PENALTY = 0.3
_LONGEST_NGRAM = 4
_N_SPELLINGS = 15  # So many spellings of a word are looked up in the lexicon.

_CACHE_SIZE = 1 << 18


class LetterScores(NamedTuple):
    """How each word looks to the character models.

    Attributes:
        log_native: Its log probability as a native word.
        trigram_gain: The log of how much likelier it is as a term, by character trigrams.
        letter_gain: The same by single letters, which carry over better from names to loanwords.
    """

    log_native: Float64s
    trigram_gain: Float64s
    letter_gain: Float64s


@dataclass(frozen=True, eq=False)
class LetterModels:
    """Character models of the terms and of the other, native words."""

    alphabet: Int32s
    terms: NgramModel
    native: NgramModel
    letter_gains: Float64s  # The last is for letters outside the alphabet.

    @classmethod
    def fit(cls, words: Sequence[str], shares: Float64s, listed: Sequence[str]) -> "LetterModels":
        """A word counts as a term by its share, and as native by the rest. `listed` are terms."""
        alphabet = np.unique(code_points("".join([*words, *listed])))
        size, models, log_shares = len(alphabet) + 1, [], []
        for texts, weights in (
            ([*words, *listed], np.append(shares, np.ones(len(listed)))),
            (words, 1 - shares),
        ):
            letters = encode(texts, alphabet)
            models.append(witten_bell(letters, size, _LETTER_ORDER, weights=weights))
            counts = np.bincount(letters.symbols, np.repeat(weights, letters.lengths), size) + 1e-9
            log_shares.append(np.log(counts / counts.sum() + _LETTER_FLOOR / size))
        return cls(
            alphabet=alphabet,
            terms=models[0],
            native=models[1],
            letter_gains=log_shares[0] - log_shares[1],
        )

    def letter_scores(self, words: Sequence[str]) -> LetterScores:
        letters = encode(words, self.alphabet)
        log_native, word_ids = log_probs(self.native, letters), np.arange(len(words))
        gains = self.letter_gains[letters.symbols]
        return LetterScores(
            log_native=log_native,
            trigram_gain=log_probs(self.terms, letters) - log_native,
            letter_gain=np.bincount(np.repeat(word_ids, letters.lengths), gains, len(words)).astype(
                np.float64
            ),
        )


@dataclass(frozen=True, eq=False)
class NgramRegression:
    """Logistic regression on a word's character n-grams."""

    weights: dict[str, float]
    intercept: float

    @classmethod
    def fit(cls, words: Sequence[str], shares: Float64s, weights: Float64s) -> "NgramRegression":
        from scipy.sparse import csr_matrix

        rows = [list(ngrams(word, _LONGEST_NGRAM)) for word in words]
        counts = Counter(ngram for row in rows for ngram in row)
        columns = {ngram: i for i, ngram in enumerate(p for p, n in counts.items() if n > 2)}
        cells = [[columns[ngram] for ngram in row if ngram in columns] for row in rows]
        flat, starts = [i for row in cells for i in row], np.cumsum([0, *map(len, cells)])
        matrix = csr_matrix((np.ones(len(flat)), flat, starts), (len(words), len(columns)))
        matrix.sum_duplicates()
        *fitted, intercept = fit_logistic(
            matrix, shares, weights, inverse_penalty=_INVERSE_PENALTY
        ).tolist()
        return cls(weights=dict(zip(columns, fitted, strict=True)), intercept=intercept)

    def logits(self, words: Sequence[str]) -> Float64s:
        find = self.weights.get
        totals = [sum([find(ngram, 0) for ngram in ngrams(w, _LONGEST_NGRAM)]) for w in words]
        return np.array(totals, np.float64) + self.intercept


class LexiconMatcher:
    """Scores a word as the spelling of any word in a target lexicon."""

    def __init__(self, transliterator: TransliterationEngine, lexicon: Iterable[str]) -> None:
        self.transliterator, self.lexicon = transliterator, frozenset(lexicon)
        self._cache: dict[str, float] = {}

    def log_probs(self, words: Sequence[str], threads: int | None) -> Float64s:
        """The log of the mean of p(word | target) over the lexicon, or -inf with no match."""
        known = self._cache if len(self._cache) < _CACHE_SIZE else {}
        new = [word for word in words if word not in known]
        spellings = self.transliterator.stream(new, _N_SPELLINGS, threads=threads)
        pairs = [
            (word, text)
            for word, candidates in spellings
            for text, probability in candidates
            if probability > 0 and self.transliterator.normalize(text) in self.lexicon
        ]
        totals = dict.fromkeys(new, 0.0)
        scores = score_pairs(self.transliterator, pairs, threads)
        for (word, _), score in zip(pairs, scores, strict=True):
            totals[word] += math.exp(score.log_conditional) / len(self.lexicon)
        known |= {word: math.log(total) if total else -math.inf for word, total in totals.items()}
        self._cache = known
        return np.array([known[word] for word in words], np.float64)
