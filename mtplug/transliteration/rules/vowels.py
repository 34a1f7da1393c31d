"""A generator for a source script that leaves vowels out, as Urdu's does.

The rules can only say where a vowel may stand. For a listed word the list says which it is, and for
any other the letter sequences of the listed words do.
"""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property, lru_cache
from heapq import nsmallest
from operator import itemgetter

import numpy as np
import regex

from mtplug.text.normalize import VOWEL_MARKS
from mtplug.transliteration.generator import CandidatePool
from mtplug.transliteration.rules.rewriting import RewritingModel

# All of these were chosen on the names and rare words of the Hindi-Urdu development text.
ORDER = 4
PRIOR_COUNT = 8.0  # What the next lower order counts for, in each context.
LETTER_WEIGHT = 0.8  # Of the letter model, beside the rules' costs.
LETTER_BONUS = 1.0  # Without it, the spelling with the fewest vowels would always win.
_BEAM = 8
_MAX_RULE_COST = 3.5  # A dearer spelling of a piece is tried only on the way to a listed word.
# The cost of the lexicon's first spelling of a lemma, and what a later one adds for each nat of its
# weight. A generated form may be one that nobody uses, so a common word can outweigh it.
_LEMMA_COST, _FORM_COST, _LEXICON_SCALE = -9.0, -2.0, 2.0
_MALFORMED_ROW = "{MALFORMED}"  # The name of the row whose pattern no spelling may hold.


class VowelRestoringModel(RewritingModel):
    """Spells by rules that offer every vowel. A word's own vowel marks overrule the lexicon."""

    method = "vowels"

    def generate(self, words: Sequence[str], size: int) -> CandidatePool:
        lists = [nsmallest(size, self._costs(word).items(), key=itemgetter(1)) for word in words]
        return CandidatePool(
            counts=np.array(list(map(len, lists)), np.int64),
            texts=[text for found in lists for text, _ in found],
            features=np.array([-cost for found in lists for _, cost in found]).reshape(-1, 1),
        )

    def _costs(self, word: str) -> dict[str, float]:
        pieces = self._cached_pieces(word)
        costs = self._listed(pieces)
        spellings = self._lexicon.spellings(word) if self._lexicon else {}
        if any(mark in VOWEL_MARKS for mark in word[:-1]):
            spellings = {text: w for text, w in spellings.items() if _can_spell(pieces, text)}
        for text, weight in spellings.items():
            cost = self._lexicon_cost(word) - _LEXICON_SCALE * math.log(weight)
            costs[text] = min(cost, costs.get(text, cost))
        if not spellings:
            costs = {**self._plausible(pieces), **costs}
        return {text: cost for text, cost in costs.items() if text and text == text.strip()}

    def _lexicon_cost(self, word: str) -> float:
        assert self._lexicon is not None
        key, lemma = self._lexicon.variants.key, self._lexicon.readings(word)[0].entry.lemma
        return _LEMMA_COST if key(lemma) == key(word) else _FORM_COST

    def _plausible(self, pieces: Sequence[Sequence[tuple[str, float]]]) -> dict[str, float]:
        """The spellings that look most like words. The best keeps the cost that its rules have."""
        start, letter_cost = "^" * (ORDER - 1), self._letter_model.cost
        beam = [(0.0, start, 0.0)]  # The whole cost, the text, and the cost of the rules.
        for spellings in [*pieces, [("$", 0.0)]]:
            limit = max(_MAX_RULE_COST, min(cost for _, cost in spellings))
            longer = [
                (total + extra + letter_cost(head[1 - ORDER :], tail), head + tail, cost + extra)
                for tail, extra in spellings
                if extra <= limit
                for total, head, cost in beam
            ]
            beam = sorted(longer)[:_BEAM]
        best, _, least = beam[0]
        return {text[len(start) : -1]: total - best + least for total, text, _ in reversed(beam)}

    @cached_property
    def _letter_model(self) -> "LetterModel":
        rows = dict(row.split("\t") for row in self._rows)
        return LetterModel(self._words, rows.get(_MALFORMED_ROW, "(?!)"))


class LetterModel:
    """Letter n-grams of a word list, each order smoothed by a Dirichlet prior on the one below.

    It only counts, which is quick enough to do at each start. Words begin with ^ and end with $.
    """

    def __init__(self, words: Sequence[str], malformed: str) -> None:
        start = "^" * (ORDER - 1)
        text = start + f"${start}".join(words) + "$"
        longest = Counter([text[at : at + ORDER] for at in range(len(text) - ORDER + 1)])
        self._counts: dict[str, int] = {}
        self._context_counts: dict[str, int] = {}
        level = {ngram: count for ngram, count in longest.items() if ngram[-1] != "^"}
        for _ in range(ORDER):
            self._counts |= level
            shorter: dict[str, int] = {}
            for ngram, count in level.items():
                context = ngram[:-1]
                self._context_counts[context] = self._context_counts.get(context, 0) + count
                shorter[ngram[1:]] = shorter.get(ngram[1:], 0) + count
            level = shorter
        self._is_malformed = regex.compile(malformed).search
        self.cost = lru_cache(1 << 17)(self._cost)
        self._probability = lru_cache(1 << 17)(self._find_probability)

    def _cost(self, context: str, letters: str) -> float:
        """What it costs to write `letters` after the last letters of a word so far."""
        total = 100.0 * bool(self._is_malformed(context[-1] + letters))
        for letter in letters.replace(" ", "$"):
            total -= LETTER_WEIGHT * math.log(self._probability(context, letter)) + LETTER_BONUS
            context = "^" * len(context) if letter == "$" else context[1:] + letter
        return total

    def _find_probability(self, context: str, letter: str) -> float:
        lower = self._probability(context[1:], letter) if context else 1 / 100
        seen = self._counts.get(context + letter, 0) + PRIOR_COUNT * lower
        return seen / (self._context_counts.get(context, 0) + PRIOR_COUNT)


def _can_spell(pieces: Sequence[Sequence[tuple[str, float]]], text: str) -> bool:
    places = {0}
    for spellings in pieces:
        places = {
            at + len(one) for at in places for one, _ in spellings if text.startswith(one, at)
        }
    return len(text) in places
