"""Scoring a transliterator's ranked candidates."""

import logging
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from mtplug._checks import check_count
from mtplug._errors import InputError
from mtplug._wording import counted
from mtplug.evaluation.ratios import percent
from mtplug.text.lines import check_one_stdin, name_of
from mtplug.text.normalize import Normalizer, normalize
from mtplug.text.wordlists.reader import Columns, WordList, read_pairs

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class WordScores:
    """Percentages over the gold's distinct source words; `n_missing` of them had no candidate."""

    top_1: float
    top_n: float
    mrr: float
    character_f: float
    n: int
    n_words: int
    n_missing: int

    def __str__(self) -> str:
        top_n = f"top-{self.n} {self.top_n:.2f}  " if self.n > 1 else ""
        return (
            f"top-1 {self.top_1:.2f}  {top_n}MRR {self.mrr:.2f}  character F {self.character_f:.2f}"
            f"  ({counted(self.n_words, 'word')}, {self.n_missing:,} with no candidate)"
        )


def evaluate_words(
    gold: WordList,
    hypothesis: WordList,
    *,
    n: int = 10,
    columns: Columns = None,
    keep_case: bool = False,
) -> WordScores:
    """Score each word's first `n` candidates against all of its references.

    Both lists have a row per word and spelling, the hypothesis with the best first. `columns`
    picks the gold's columns. Words are compared in normalised form, or with `keep_case` as they
    are written, in NFC.
    """
    check_count("n", n)
    check_one_stdin(gold, hypothesis)
    form: Normalizer = partial(unicodedata.normalize, "NFC") if keep_case else normalize
    references = _by_word(read_pairs(gold, columns=columns), form)
    if not references:
        raise InputError(f"there are no pairs in the gold, {name_of(gold)}")
    candidates = _by_word(read_pairs(hypothesis), form)
    answered = [
        (candidates[word][:n], references[word]) for word in references if word in candidates
    ]
    if not candidates:
        _log.warning("the hypothesis, %s, is empty", name_of(hypothesis))
    elif not answered:
        _log.warning("no gold word has a candidate; does the gold need --columns 2,1?")
    ranks = [rank for found, right in answered if (rank := _rank(found, right))]
    n_words = len(references)
    return WordScores(
        top_1=percent(ranks.count(1), n_words),
        top_n=percent(len(ranks), n_words),
        mrr=percent(sum(1 / rank for rank in ranks), n_words),
        character_f=percent(
            sum(_character_f(found[0], right) for found, right in answered), n_words
        ),
        n=n,
        n_words=n_words,
        n_missing=n_words - len(answered),
    )


def _by_word(pairs: Iterable[tuple[str, str]], form: Normalizer) -> dict[str, list[str]]:
    spellings: dict[str, dict[str, None]] = {}
    for word, spelling in pairs:
        spellings.setdefault(form(word), {})[form(spelling)] = None
    return {word: list(distinct) for word, distinct in spellings.items()}


def _rank(candidates: Sequence[str], references: Sequence[str]) -> int | None:
    return next((rank for rank, found in enumerate(candidates, 1) if found in references), None)


def _character_f(candidate: str, references: Sequence[str]) -> float:
    """F-score of the longest common subsequence, with the reference that gives the highest."""
    return max(
        2 * _common_length(candidate, reference) / (len(candidate) + len(reference))
        for reference in references
    )


def _common_length(one: str, other: str) -> int:
    """The length of the longest common subsequence, with a table row held in an integer's bits."""
    places: dict[str, int] = {}
    for at, character in enumerate(one):
        places[character] = places.get(character, 0) | 1 << at
    row = all_ones = (1 << len(one)) - 1  # A zero marks where the length steps up.
    for character in other:
        matches = row & places.get(character, 0)
        row = ((row + matches) | (row - matches)) & all_ones
    return len(one) - row.bit_count()
