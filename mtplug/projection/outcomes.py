"""Deciding whether a span keeps the place that was found for it, and saying why not."""

from typing import NamedTuple

from mtplug.projection.pairs import LinkedPair, is_mark
from mtplug.projection.placement import Place
from mtplug.projection.results import DOUBTFUL, NO_LINK, OVERLAP, ProjectedSpan


class LinkedLine(NamedTuple):
    """A line of the translation, with its number from 1 and its links."""

    number: int
    text: str
    pair: LinkedPair

    def outcome(
        self, label: str, words: str, span: range, place: Place | None, threshold: float
    ) -> ProjectedSpan:
        """The report on the source tokens `span`, which spell `words`."""
        start = end = 0
        if place is None:
            targets = (self.pair.target.texts[j] for i, j, _ in self.pair.links if i in span)
            reason: str | None = NO_LINK if all(map(is_mark, targets)) else OVERLAP
        else:
            start, end = self.pair.target.characters(place.tokens)
            reason = DOUBTFUL if place.confidence < threshold else None
        return ProjectedSpan(
            line=self.number,
            label=label,
            source=words,
            target=self.text[start:end],
            start=start,
            end=end,
            confidence=place.confidence if place else 0.0,
            reason=reason,
        )
