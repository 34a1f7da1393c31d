"""From lines to their unknown words, each with a probability and ranked spellings."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mtplug._facade import unwrap
from mtplug.oov import casing
from mtplug.oov.context import ContextModel, Option, rough_tokens
from mtplug.oov.escaping import unescape
from mtplug.oov.finding import Finder, Spot, position_of, token_spans
from mtplug.oov.inputs import Line
from mtplug.oov.names import suspects, was_spelled
from mtplug.oov.results import OovWord
from mtplug.oov.spellings import Speller, Spelling
from mtplug.text.normalize import normalize
from mtplug.transliteration.ranking import Candidate
from mtplug.ttt.identifier import Identifier

_UNSEEN = ("<unk>",)


class _Choice(NamedTuple):
    spelling: Spelling
    form: str | None  # As the language model holds it, if it does.

    def option(self) -> Option:
        return Option(tuple(self.form.split()) if self.form else _UNSEEN, self.spelling.score)


@dataclass(frozen=True)
class Scorer:
    speller: Speller
    context: ContextModel | None
    identifier: Identifier | None
    case: str

    def score(
        self, lines: Sequence[Line], finder: Finder, n: int, threads: int | None
    ) -> list[list[OovWord]]:
        found = [finder.spots(line) for line in lines]
        in_source = self.term_probabilities([line.source or [] for line in lines])
        for line, spots, probabilities in zip(lines, found, in_source, strict=True):
            spots += list(suspects(line, probabilities, spots))
        spellings = self.speller.spell((s.word for spots in found for s in spots), n, threads)
        found = [
            sorted(
                s for s in spots if s.kind != "translated" or not was_spelled(line, s, spellings)
            )
            for line, spots in zip(lines, found, strict=True)
        ]
        terms = self._terms(lines, found, in_source)
        return [
            self._words(line, spots, probabilities, spellings, n) if spots else []
            for line, spots, probabilities in zip(lines, found, terms, strict=True)
        ]

    def term_probabilities(self, sentences: Sequence[Sequence[str]]) -> list[list[float]]:
        """The identifier's probability for each token; with no identifier, none."""
        if self.identifier is None or not any(sentences):
            return [[] for _ in sentences]
        plain = [[unescape(token) for token in sentence] for sentence in sentences]
        return unwrap(self.identifier).term_probabilities(plain)

    def alone(self, word: str, spellings: Sequence[Spelling], n: int) -> list[Candidate]:
        """The best spellings with no context, for a decoder that will supply its own."""
        choices = _choices(spellings)
        options = [choice.option() for choice in choices]
        scores = [option.score for option in options]
        if options and self.context is not None:
            (scores,) = self.context.best_lines([_UNSEEN] * 2, [options])
        candidates, _ = self._ranked(choices, scores, word, casing.Place())
        return candidates[:n]

    def _terms(
        self, lines: Sequence[Line], found: Sequence[list[Spot]], in_source: Sequence[list[float]]
    ) -> list[list[float]]:
        """Each spot as the identifier judges it: in the source, or else where it stands."""
        if self.identifier is None:
            return [[] for _ in lines]
        origins = list(map(_origins, lines, found))
        in_output = [
            _in_output(line.text, spots) if None in own else ([], [])
            for line, spots, own in zip(lines, found, origins, strict=True)
        ]
        guesses = self.term_probabilities([tokens for tokens, _ in in_output])
        return [
            [guessed[places[k]] if i is None else known[i] for k, i in enumerate(own)]
            for own, known, (_, places), guessed in zip(
                origins, in_source, in_output, guesses, strict=True
            )
        ]

    def _words(
        self,
        line: Line,
        spots: Sequence[Spot],
        terms: Sequence[float],
        spellings: Mapping[str, list[Spelling]],
        n: int,
    ) -> list[OovWord]:
        gaps, spans = _gaps(line.text, spots), token_spans(line.text)
        choices = [_choices(spellings[spot.word]) for spot in spots]
        slots = [[one.option() for one in own] or [Option(_UNSEEN, 0.0)] for own in choices]
        if self.context is None:
            scores = [[option.score for option in slot] for slot in slots]
        else:
            scores = self.context.best_lines(list(map(self.context.words, gaps)), slots)
        is_lower, words = casing.is_lower_cased(gaps), []
        for index, (start, end, word, kind, _) in enumerate(spots):
            place = casing.Place(casing.opens_sentence(line.text, start), is_lower)
            ranked, sureness = self._ranked(choices[index], scores[index], word, place)
            probability = terms[index] if terms else sureness
            position = position_of(spans, start)
            words.append(
                OovWord(line.number, position, word, probability, kind, start, end, ranked[:n])
            )
        return words

    def _ranked(
        self, choices: list[_Choice], scores: list[float], word: str, place: casing.Place
    ) -> tuple[list[Candidate], float]:
        """The candidates, and how sure they are: the share of known words and of the best other."""
        if not choices:
            return [], 0.0
        best: dict[str, tuple[float, Spelling, str | None]] = {}
        top = max(scores)
        for index in sorted(range(len(choices)), key=scores.__getitem__, reverse=True):
            spelling, form = choices[index]
            best.setdefault(spelling.text, (math.exp(scores[index] - top), spelling, form))
        total = sum(odds for odds, _, _ in best.values())
        candidates = [
            Candidate(self._cased(spelling.text, form, word, place), odds / total)
            for odds, spelling, form in best.values()
        ]
        known = sum(odds for odds, spelling, _ in best.values() if spelling.is_known)
        other = next((odds for odds, spelling, _ in best.values() if not spelling.is_known), 0.0)
        return candidates, min((known + other) / total, 1.0)

    def _cased(self, text: str, form: str | None, word: str, place: casing.Place) -> str:
        # It may have no case, or have been copied or looked up with its own.
        if text == word or not text.islower() or self.case == "lower":
            return text
        if self.case == "title":
            return casing.title(text)
        liked = form if self.speller.knows_case and form and form.lower() == text else None
        return casing.restore(text, liked, word, place)


def _gaps(text: str, spots: Sequence[Spot]) -> list[str]:
    """The text before each spot, and after the last."""
    starts, ends = [0, *(spot.end for spot in spots)], [*(spot.start for spot in spots), len(text)]
    return [text[start:end] for start, end in zip(starts, ends, strict=True)]


def _origins(line: Line, spots: Sequence[Spot]) -> list[int | None]:
    """Where in the source each spot's word is, if it is there."""
    keys = [normalize(unescape(token)) for token in line.source or ()] if spots else []
    words = [normalize(spot.word) for spot in spots]
    return [
        keys.index(word) if spot.origin is None and word in keys else spot.origin
        for spot, word in zip(spots, words, strict=True)
    ]


def _in_output(text: str, spots: Sequence[Spot]) -> tuple[list[str], list[int]]:
    """The line's tokens with each spot's word among them, and the places of those."""
    first, *gaps = _gaps(text, spots)
    tokens, places = rough_tokens(first), []
    for spot, gap in zip(spots, gaps, strict=True):
        places.append(len(tokens))
        tokens += [spot.word or "<unk>", *rough_tokens(gap)]
    return tokens, places


def _choices(spellings: Sequence[Spelling]) -> list[_Choice]:
    return [_Choice(one, form) for one in spellings for form in one.forms or (None,)]
