"""From lines to their unknown words, each with a probability and ranked spellings."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mtplug.oov import casing
from mtplug.oov.context import ContextModel, SlotOption, rough_tokens
from mtplug.oov.finding import OovFinder, OovSpan, position_of, token_spans
from mtplug.oov.inputs import OutputLine
from mtplug.oov.names import translated_terms, was_transliterated
from mtplug.oov.results import OovWord
from mtplug.oov.spellings import ScoredSpelling, SpellingGenerator
from mtplug.oov.subwords import SubwordLine
from mtplug.text.casing import lower
from mtplug.text.normalize import normalize
from mtplug.text.tokens.escaping import unescape
from mtplug.transliteration.ranking import Candidate
from mtplug.ttt.tagger import TermTagger

_UNSEEN = ("<unk>",)


class _CasedSpelling(NamedTuple):
    """A spelling in one of its casings, which the language model scores separately."""

    spelling: ScoredSpelling
    form: str | None  # As the language model holds it, if it does.

    def option(self) -> SlotOption:
        return SlotOption(
            words=tuple(self.form.split()) if self.form else _UNSEEN, score=self.spelling.score
        )


@dataclass(frozen=True)
class OovScorer:
    """Ranks the spellings of unknown words. `tagger` is the model inside an `Identifier`."""

    generator: SpellingGenerator
    context: ContextModel | None
    tagger: TermTagger | None
    case: str

    def score(
        self, lines: Sequence[OutputLine], finder: OovFinder, n: int, threads: int | None
    ) -> list[list[OovWord]]:
        """The unknown and the translated words of each line, with up to `n` candidates each."""
        found = [finder.find(line) for line in lines]
        in_source = self.term_probabilities([line.source or [] for line in lines])
        for line, oovs, probabilities in zip(lines, found, in_source, strict=True):
            oovs += list(translated_terms(line, probabilities, oovs))
        spellings = self.generator.spell((s.word for oovs in found for s in oovs), n, threads)
        found = [
            sorted(
                s
                for s in oovs
                if s.kind != "translated"
                or not was_transliterated(line, s, spellings, self.generator.normalize)
            )
            for line, oovs in zip(lines, found, strict=True)
        ]
        terms = self._term_probabilities_of(lines, found, in_source)
        return [
            self._words(line, oovs, probabilities, spellings, n) if oovs else []
            for line, oovs, probabilities in zip(lines, found, terms, strict=True)
        ]

    def term_probabilities(self, sentences: Sequence[Sequence[str]]) -> list[list[float]]:
        """The identifier's probability for each token; with no identifier, none."""
        if self.tagger is None or not any(sentences):
            return [[] for _ in sentences]
        plain = [[unescape(token) for token in sentence] for sentence in sentences]
        return self.tagger.term_probabilities(plain)

    def rank_without_context(
        self, word: str, spellings: Sequence[ScoredSpelling], n: int
    ) -> list[Candidate]:
        """The best spellings with no context, for a decoder that will supply its own."""
        choices = _choices(spellings)
        options = [choice.option() for choice in choices]
        scores = [option.score for option in options]
        if options and self.context is not None:
            (scores,) = self.context.best_lines([_UNSEEN] * 2, [options])
        candidates, _ = self._ranked(choices, scores, word, casing.CaseContext())
        return candidates[:n]

    def _term_probabilities_of(
        self,
        lines: Sequence[OutputLine],
        found: Sequence[list[OovSpan]],
        in_source: Sequence[list[float]],
    ) -> list[list[float]]:
        """Each word's probability of being a term, judged in the source or else in the output."""
        if self.tagger is None:
            return [[] for _ in lines]
        origins = list(map(_origins, lines, found))
        in_output = [
            _in_output(line.text, oovs) if None in own else ([], [])
            for line, oovs, own in zip(lines, found, origins, strict=True)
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
        line: OutputLine,
        oovs: Sequence[OovSpan],
        terms: Sequence[float],
        spellings: Mapping[str, list[ScoredSpelling]],
        n: int,
    ) -> list[OovWord]:
        subwords, spans = SubwordLine(line.text), token_spans(line.text)
        joined = [
            oov._replace(start=subwords.in_joined(oov.start), end=subwords.in_joined(oov.end))
            for oov in oovs
        ]
        gaps = _gaps(subwords.joined, joined)
        choices = [_choices(spellings[oov.word]) for oov in oovs]
        slots = [
            [one.option() for one in own] or [SlotOption(words=_UNSEEN, score=0.0)]
            for own in choices
        ]
        if self.context is None:
            scores = [[option.score for option in slot] for slot in slots]
        else:
            scores = self.context.best_lines(list(map(self.context.words, gaps)), slots)
        is_lower, words = casing.is_lower_cased(gaps), []
        for index, (start, end, word, kind, _) in enumerate(oovs):
            is_inside_word = gaps[index][-1:].isalpha() and line.text[start - 1] == " "
            place = casing.CaseContext(
                opens_sentence=casing.opens_sentence(subwords.joined, joined[index].start),
                is_in_lower_case=is_lower or is_inside_word,
            )
            ranked, confidence = self._ranked(choices[index], scores[index], word, place)
            probability = terms[index] if terms else confidence
            position = position_of(spans, start)
            words.append(
                OovWord(
                    line=line.number,
                    position=position,
                    word=word,
                    probability=probability,
                    kind=kind,
                    start=start,
                    end=end,
                    candidates=ranked[:n],
                )
            )
        return words

    def _ranked(
        self,
        choices: list[_CasedSpelling],
        scores: list[float],
        word: str,
        place: casing.CaseContext,
    ) -> tuple[list[Candidate], float]:
        """The candidates, best first, and the confidence in them.

        The confidence is the probability of all known spellings, plus that of the best unknown one.
        """
        if not choices:
            return [], 0.0
        best: dict[str, tuple[float, ScoredSpelling, str | None]] = {}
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

    def _cased(self, text: str, form: str | None, word: str, place: casing.CaseContext) -> str:
        # Leave text that has no case, or that was copied or looked up with its own capitals.
        if text == word or not text.islower() or self.case == "lower":
            return text
        turkish = self.generator.is_turkish
        if self.case == "title":
            return casing.title(text, turkish=turkish)
        is_same = form and text in (form.lower(), lower(form, turkish=turkish))
        preferred = form if self.generator.knows_case and is_same else None
        return casing.restore(text, preferred, word, place, turkish=turkish)


def _gaps(text: str, oovs: Sequence[OovSpan]) -> list[str]:
    """The text before each unknown word, and after the last."""
    starts, ends = [0, *(oov.end for oov in oovs)], [*(oov.start for oov in oovs), len(text)]
    return [text[start:end] for start, end in zip(starts, ends, strict=True)]


def _origins(line: OutputLine, oovs: Sequence[OovSpan]) -> list[int | None]:
    """Each unknown word's position in the source, if it is there."""
    keys = [normalize(unescape(token)) for token in line.source or ()] if oovs else []
    words = [normalize(oov.word) for oov in oovs]
    return [
        keys.index(word) if oov.origin is None and word in keys else oov.origin
        for oov, word in zip(oovs, words, strict=True)
    ]


def _in_output(text: str, oovs: Sequence[OovSpan]) -> tuple[list[str], list[int]]:
    """The line's tokens with the unknown words among them, and the positions of those."""
    first, *gaps = _gaps(text, oovs)
    tokens, places = rough_tokens(first), []
    for oov, gap in zip(oovs, gaps, strict=True):
        places.append(len(tokens))
        tokens += [oov.word or "<unk>", *rough_tokens(gap)]
    return tokens, places


def _choices(spellings: Sequence[ScoredSpelling]) -> list[_CasedSpelling]:
    return [_CasedSpelling(one, form) for one in spellings for form in one.forms or (None,)]
