"""Where a span of source tokens belongs in the translation.

Each target token gains by its links into the span and loses by its links to other words. The place
is the run of tokens with the highest sum, so one stray link does not stretch it over half the
sentence, while a word that the aligner missed in the middle of a name is taken in.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from mtplug.projection.pairs import LinkedPair, is_mark

# Both were chosen on 350 model-labelled names in news, from English to Russian, Chinese and Hindi.
_OUTSIDE_COST = 0.5  # Of a token that is linked to a word outside the span.
_TOKEN_COST = 0.2  # Of any token, so that a weak link alone does not bring it in.

_PAIRED_MARKS = ("«»", "“”", "„“", "‘’", "()", "[]", "「」", "『』", "《》", "（）", '""')


class Place(NamedTuple):
    """A run of target tokens, and how well the links support it, from 0 to 1."""

    tokens: range
    confidence: float


class SpanToPlace(NamedTuple):
    """A run of source tokens. `bonuses` adds to each target token's gain, whatever its links."""

    tokens: range
    bonuses: Sequence[float] | None = None


def find_place(pair: LinkedPair, span: SpanToPlace, free: Collection[int]) -> Place | None:
    """The best run of `free` target tokens for a span, or None if none is linked to it."""
    inside, outside = _link_weights(pair, span.tokens)
    gains = [
        weight - _OUTSIDE_COST * other - _TOKEN_COST + bonus
        for weight, other, bonus in zip(
            inside, outside, span.bonuses or [0.0] * len(inside), strict=True
        )
    ]
    # A span begins and ends with a word, unless it has punctuation at an edge in the source.
    words = [pair.source.texts[i] for i in span.tokens]
    has_marks = bool(words) and (is_mark(words[0]) or is_mark(words[-1]))
    may_be_edge = [
        not is_mark(text) or (has_marks and weight > 0)
        for text, weight in zip(pair.target.texts, inside, strict=True)
    ]
    run = best_run(gains, [weight > 0 for weight in inside], may_be_edge, free)
    if run is None:
        return None
    return Place(
        tokens=_with_partner_marks(pair.target.texts, run, free),
        confidence=_confidence(pair, span.tokens, run),
    )


def place_apart(
    pair: LinkedPair, spans: Sequence[SpanToPlace], within: range, threshold: float
) -> list[Place | None]:
    """Places that do not overlap. The surest span chooses first, and the others from what is left.

    Of two that are as sure, the longer is first. A place under the threshold is given too, but it
    takes no tokens from another span.
    """
    free = set(within)
    places = [find_place(pair, span, free) for span in spans]
    waiting = {index: place for index, place in enumerate(places) if place}
    while waiting:
        index = max(waiting, key=lambda at: (waiting[at].confidence, len(spans[at].tokens)))
        place = waiting.pop(index)
        if not free.issuperset(place.tokens):
            places[index] = other = find_place(pair, spans[index], free)
            if other:
                waiting[index] = other
        elif place.confidence >= threshold:
            free.difference_update(place.tokens)
    return places


def best_run(
    gains: Sequence[float],
    is_linked: Sequence[bool],
    may_be_edge: Sequence[bool],
    free: Collection[int],
) -> range | None:
    """The run of free tokens with the highest sum among those that hold a linked token."""
    best: tuple[float, range] | None = None
    # The sum and the start of the best run that ends here: of any, and of one with a link.
    any_run: tuple[float, int] | None = None
    linked_run: tuple[float, int] | None = None
    for j, gain in enumerate(gains):
        if j not in free:
            any_run = linked_run = None
            continue
        if may_be_edge[j] and (any_run is None or any_run[0] <= 0):
            any_run = (0.0, j)
        any_run = any_run and (any_run[0] + gain, any_run[1])
        linked_run = linked_run and (linked_run[0] + gain, linked_run[1])
        if is_linked[j]:
            linked_run = any_run
        if linked_run and may_be_edge[j] and (best is None or linked_run[0] > best[0]):
            best = linked_run[0], range(linked_run[1], j + 1)
    return best[1] if best else None


def _link_weights(pair: LinkedPair, span: range) -> tuple[list[float], list[float]]:
    """For each target token, its best link into the span and its best link to any other word."""
    inside, outside = [0.0] * len(pair.target.texts), [0.0] * len(pair.target.texts)
    for i, j, probability in pair.links:
        weights = inside if i in span else outside
        weights[j] = max(weights[j], probability)
    return inside, outside


def _confidence(pair: LinkedPair, span: range, run: range) -> float:
    """The mean, over the words of both sides, of each word's best link to the other side."""
    sources, targets = dict.fromkeys(span, 0.0), dict.fromkeys(run, 0.0)
    for i, j, probability in pair.links:
        if i in span and j in run:
            sources[i], targets[j] = max(sources[i], probability), max(targets[j], probability)
    weights = [
        weight
        for side, best_links in ((pair.source, sources), (pair.target, targets))
        for at, weight in best_links.items()
        if weight or not is_mark(side.texts[at])
    ]
    return sum(weights) / len(weights)


def _with_partner_marks(target: Sequence[str], run: range, free: Collection[int]) -> range:
    """Take in a quote or bracket beside the run if its partner is inside, as in: банк «Восток»."""
    start, stop = run.start, run.stop
    for opening, closing in map(tuple, _PAIRED_MARKS):
        inner = target[start:stop]
        surplus = inner.count(opening) - inner.count(closing)
        is_odd = opening == closing and inner.count(opening) % 2 == 1
        if (surplus > 0 or is_odd) and stop in free and target[stop] == closing:
            stop += 1
        elif (surplus < 0 or is_odd) and start - 1 in free and target[start - 1] == opening:
            start -= 1
    return range(start, stop)
