"""From lines to their unknown words, each with a probability and ranked spellings."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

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

_Choice = tuple[Spelling, str | None]  # With the form in which the language model saw it.
_UNSEEN = ("<unk>",)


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
        return [row.tolist() for row in self.identifier._score(plain)]

    def alone(self, word: str, spellings: Sequence[Spelling], n: int) -> list[Candidate]:
        """The best spellings with no context, for a decoder that will supply its own."""
        choices, scores = _choices(spellings), []
        if choices:
            scores = [option.score for option in map(_option, choices)]
            if self.context is not None:
                scores = self.context.best_lines([_UNSEEN] * 2, [list(map(_option, choices))])[0]
        return self._ranked(choices, scores, word, False, False)[0][:n]

    def _terms(
        self, lines: Sequence[Line], found: Sequence[list[Spot]], in_source: Sequence[list[float]]
    ) -> list[list[float]]:
        """Each spot as the identifier judges it: in the source, or else where it stands."""
        if self.identifier is None:
            return [[] for _ in lines]
        sentences: list[list[str]] = []
        places: list[list[tuple[bool, int]]] = []
        for line, spots in zip(lines, found, strict=True):
            keys = [normalize(unescape(token)) for token in line.source or ()] if spots else []
            tokens: list[str] = []
            places.append([])
            for spot, gap in zip(spots, _gaps(line.text, spots), strict=False):
                tokens += [*rough_tokens(gap), spot.word or "<unk>"]
                key = normalize(spot.word)
                origin = keys.index(key) if spot.origin is None and key in keys else spot.origin
                places[-1].append((False, len(tokens) - 1) if origin is None else (True, origin))
            is_needed = not all(is_in_source for is_in_source, _ in places[-1])
            sentences.append(tokens + rough_tokens(line.text[spots[-1].end :]) if is_needed else [])
        rows = zip(self.term_probabilities(sentences), in_source, strict=True)
        return [[row[side][i] for side, i in own] for row, own in zip(rows, places, strict=True)]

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
        slots = [list(map(_option, own)) or [Option(_UNSEEN, 0.0)] for own in choices]
        if self.context is None:
            scores = [[option.score for option in slot] for slot in slots]
        else:
            scores = self.context.best_lines(list(map(self.context.words, gaps)), slots)
        is_lower, words = casing.is_lower_cased(line.text, gaps), []
        for index, (start, end, word, kind, _) in enumerate(spots):
            is_first = casing.opens_sentence(line.text, start)
            ranked, sureness = self._ranked(choices[index], scores[index], word, is_first, is_lower)
            probability = terms[index] if terms else sureness
            position = position_of(spans, start)
            words.append(
                OovWord(line.number, position, word, probability, kind, start, end, ranked[:n])
            )
        return words

    def _ranked(
        self, choices: list[_Choice], scores: list[float], word: str, is_first: bool, is_lower: bool
    ) -> tuple[list[Candidate], float]:
        """The candidates, and how sure they are: the share of known words and of the best other."""
        if not choices:
            return [], 0.0
        best: dict[str, tuple[float, Spelling, str | None]] = {}
        top = max(scores)
        for index in sorted(range(len(choices)), key=scores.__getitem__, reverse=True):
            best.setdefault(
                choices[index][0].text, (math.exp(scores[index] - top), *choices[index])
            )
        total = sum(odds for odds, _, _ in best.values())
        candidates = [
            Candidate(self._cased(spelling.text, form, word, is_first, is_lower), odds / total)
            for odds, spelling, form in best.values()
        ]
        known = sum(odds for odds, spelling, _ in best.values() if spelling.is_known)
        other = next((odds for odds, spelling, _ in best.values() if not spelling.is_known), 0.0)
        return candidates, min((known + other) / total, 1.0)

    def _cased(self, text: str, form: str | None, word: str, is_first: bool, is_lower: bool) -> str:
        if text == word or not text.islower() or self.case == "lower":
            return text
        if self.case == "title":
            return casing.title(text)
        liked = form if self.speller.knows_case and form and form.lower() == text else None
        return casing.restore(text, liked, word, is_first, is_lower)


def _gaps(text: str, spots: Sequence[Spot]) -> list[str]:
    """The text before each spot, and after the last."""
    starts, ends = [0, *(spot.end for spot in spots)], [*(spot.start for spot in spots), len(text)]
    return [text[start:end] for start, end in zip(starts, ends, strict=True)]


def _choices(spellings: Sequence[Spelling]) -> list[_Choice]:
    return [(spelling, form) for spelling in spellings for form in spelling.forms or (None,)]


def _option(choice: _Choice) -> Option:
    spelling, form = choice
    return Option(tuple(form.split()) if form else _UNSEEN, spelling.score)
