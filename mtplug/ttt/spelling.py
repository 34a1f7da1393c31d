"""What terms look like, and whether a word spells a known word of the target language."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float64s, Int32s
from mtplug.ngram.estimate import witten_bell
from mtplug.ngram.model import NgramModel, log_probs
from mtplug.text.normalize import normalize
from mtplug.transliteration.engine import TransliterationEngine
from mtplug.transliteration.letters import code_points, encode
from mtplug.transliteration.pair_scores import score_pairs
from mtplug.ttt.regression import fit_logistic
from mtplug.ttt.rules import ngrams

_LETTER_ORDER = 3
_LETTER_FLOOR = 0.05
_LONGEST_PIECE = 4
_N_SPELLINGS = 15
_MAX_REMEMBERED = 1 << 18


class Looks(NamedTuple):
    """For each word, its log probability as a native word, and how much likelier it is as a term:
    by character trigrams, and by single letters, which carry over better from names to loanwords.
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
        """Each word is a term by its share, and each of `listed` wholly."""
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
        return cls(alphabet, models[0], models[1], log_shares[0] - log_shares[1])

    def looks(self, words: Sequence[str]) -> Looks:
        letters = encode(words, self.alphabet)
        log_native, owners = log_probs(self.native, letters), np.arange(len(words))
        gains = self.letter_gains[letters.symbols]
        return Looks(
            log_native,
            log_probs(self.terms, letters) - log_native,
            np.bincount(np.repeat(owners, letters.lengths), gains, len(words)).astype(np.float64),
        )


@dataclass(frozen=True, eq=False)
class PieceWeights:
    """Logistic regression on a word's character n-grams."""

    weights: dict[str, float]
    intercept: float

    @classmethod
    def fit(cls, words: Sequence[str], shares: Float64s, weights: Float64s) -> "PieceWeights":
        from scipy.sparse import csr_matrix

        rows = [list(ngrams(word, _LONGEST_PIECE)) for word in words]
        counts = Counter(piece for row in rows for piece in row)
        columns = {piece: i for i, piece in enumerate(p for p, n in counts.items() if n > 2)}
        cells = [[columns[piece] for piece in row if piece in columns] for row in rows]
        flat, starts = [i for row in cells for i in row], np.cumsum([0, *map(len, cells)])
        matrix = csr_matrix((np.ones(len(flat)), flat, starts), (len(words), len(columns)))
        matrix.sum_duplicates()
        *fitted, intercept = fit_logistic(matrix, shares, weights, freedom=0.3).tolist()
        return cls(dict(zip(columns, fitted, strict=True)), intercept)

    def logits(self, words: Sequence[str]) -> Float64s:
        find = self.weights.get
        totals = [sum([find(piece, 0) for piece in ngrams(w, _LONGEST_PIECE)]) for w in words]
        return np.array(totals, np.float64) + self.intercept


class Matcher:
    """Scores a word as the spelling of any word in a target lexicon."""

    def __init__(self, transliterator: TransliterationEngine, lexicon: Iterable[str]) -> None:
        self.transliterator, self.lexicon = transliterator, frozenset(lexicon)
        self._known: dict[str, float] = {}

    def log_probs(self, words: Sequence[str], threads: int | None) -> Float64s:
        """log of the mean of p(word | target) over the lexicon; -inf if no spelling is in it."""
        known = self._known if len(self._known) < _MAX_REMEMBERED else {}
        new = [word for word in words if word not in known]
        spellings = self.transliterator.stream(new, _N_SPELLINGS, threads=threads)
        pairs = [
            (word, text)
            for word, candidates in spellings
            for text, probability in candidates
            if probability > 0 and normalize(text) in self.lexicon
        ]
        totals = dict.fromkeys(new, 0.0)
        scores = score_pairs(self.transliterator.generator, pairs, threads)
        for (word, _), score in zip(pairs, scores, strict=True):
            totals[word] += math.exp(score.log_conditional) / len(self.lexicon)
        known |= {word: math.log(total) if total else -math.inf for word, total in totals.items()}
        self._known = known
        return np.array([known[word] for word in words], np.float64)
