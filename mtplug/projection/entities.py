"""Placing labelled spans: once by links alone, and again with the habits that this shows."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mtplug.projection.formats.labelled import LabelledSentence
from mtplug.projection.habits import FirstPlace, SpanHabits
from mtplug.projection.outcomes import LinkedLine
from mtplug.projection.placement import SpanToPlace, place_apart
from mtplug.projection.results import ProjectedSpan

# On model-labelled news, most names that the translation left out were under this, and few others.
DEFAULT_THRESHOLD = 0.25
_LOST_NAME_FACTOR = 0.2  # It puts even a sure link under the default threshold.


class PlacedEntity(NamedTuple):
    run: range | None  # Of target tokens. It is None for a span that is left out.
    outcome: ProjectedSpan


def place_entities(
    sentences: Sequence[LabelledSentence], lines: Sequence[LinkedLine], threshold: float
) -> Iterator[list[PlacedEntity]]:
    """Yield, for each sentence, what became of each of its spans."""
    habits = SpanHabits()
    first_places = [_first_places(*both) for both in zip(sentences, lines, strict=True)]
    for line, places in zip(lines, first_places, strict=True):
        habits.add(line.pair.target.texts, places)
    for sentence, line, places in zip(sentences, lines, first_places, strict=True):
        bonuses = habits.bonuses(line.pair.target.texts, places) if sentence.spans else []
        yield list(_place_again(sentence, line, habits, bonuses, threshold))


def _source_runs(sentence: LabelledSentence, line: LinkedLine) -> list[range]:
    return [line.pair.source.covering(span.start, span.end) for span in sentence.spans]


def _first_places(sentence: LabelledSentence, line: LinkedLine) -> list[FirstPlace]:
    pair, runs = line.pair, _source_runs(sentence, line)
    everywhere = range(len(pair.target.texts))
    places = place_apart(pair, list(map(SpanToPlace, runs)), everywhere, DEFAULT_THRESHOLD)
    return [
        FirstPlace(label=span.label, source=pair.source.words(run), tokens=place.tokens)
        for span, run, place in zip(sentence.spans, runs, places, strict=True)
        if place and place.confidence >= DEFAULT_THRESHOLD
    ]


def _place_again(
    sentence: LabelledSentence,
    line: LinkedLine,
    habits: SpanHabits,
    bonuses: list[float],
    threshold: float,
) -> Iterator[PlacedEntity]:
    pair, runs = line.pair, _source_runs(sentence, line)
    spans = [SpanToPlace(tokens=run, bonuses=bonuses) for run in runs]
    places = place_apart(pair, spans, range(len(pair.target.texts)), threshold)
    for (start, end, label), run, place in zip(sentence.spans, runs, places, strict=True):
        if place and habits.is_no_longer_a_name(
            label, pair.source.words(run), pair.target.words(place.tokens)
        ):
            place = place._replace(confidence=_LOST_NAME_FACTOR * place.confidence)
        outcome = line.outcome(label, sentence.text[start:end], run, place, threshold)
        yield PlacedEntity(
            run=place.tokens if place and not outcome.reason else None, outcome=outcome
        )
