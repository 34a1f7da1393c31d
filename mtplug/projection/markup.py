"""Putting a line's inline tags into its translation.

The elements inside a parent are placed apart from each other, within the parent's place, so the
result nests as the source does. A lone tag goes to the gap between tokens that the fewest links
cross. A pair that finds no place goes there too, with nothing between its tags.
"""

import re
from collections.abc import Sequence
from itertools import accumulate

from mtplug.projection.formats.inline_tags import InlineElement, TaggedLine
from mtplug.projection.outcomes import LinkedLine
from mtplug.projection.pairs import LinkedPair
from mtplug.projection.placement import Place, SpanToPlace, place_apart
from mtplug.projection.results import ProjectedSpan
from mtplug.text.documents.markup.tags import TAG_PATTERN
from mtplug.text.tokens.raw import CharacterSpan

# By judgement, a link to the word that a lone tag touches counts as this many others.
_NEIGHBOUR_WEIGHT = 3
_UNBREAKABLE = re.compile(rf"&#?\w+;|{TAG_PATTERN}")  # Tokens may end inside these: AT&amp;T.


class TagPlacer:
    """Places the tags of one line. `outcomes` has a record for each pair of tags around words."""

    def __init__(self, source: TaggedLine, line: LinkedLine, threshold: float) -> None:
        self._source, self._line, self._pair = source, line, line.pair
        self._threshold = threshold
        self._spans: dict[InlineElement, CharacterSpan] = {source.root: (0, len(line.text))}
        self.outcomes: list[ProjectedSpan] = []
        self._place_children(source.root, range(len(line.pair.target.texts)))

    def tagged(self) -> str:
        """The translation with the tags in it."""
        # Whatever moved, halves of pairs keep their order, so none closes before it opens.
        strays = iter([one.opening for one in self._source.root.descendants() if one.is_stray])
        text = self._line.text
        ends = {
            at: match.end()
            for match in _UNBREAKABLE.finditer(text)
            for at in range(match.start() + 1, match.end())
        }
        spans = {one: [ends.get(at, at) for at in span] for one, span in self._spans.items()}

        def write(element: InlineElement) -> str:
            pieces = [next(strays) if element.is_stray else element.opening]
            position, end = spans[element]
            for child in sorted(element.children, key=self._spans.__getitem__):
                pieces += text[position : spans[child][0]], write(child)
                position = spans[child][1]
            return "".join([*pieces, text[position:end], element.closing])

        return write(self._source.root)

    def _run_of(self, element: InlineElement) -> range:
        return self._pair.source.covering(element.start, element.end)

    def _place_children(self, parent: InlineElement, within: range) -> None:
        pairs = [child for child in parent.children if self._run_of(child)]
        runs: dict[InlineElement, range] = {}
        for child, place in zip(pairs, self._places(parent, pairs, within), strict=True):
            words = self._source.text[child.start : child.end]
            outcome = self._line.outcome(
                child.opening, words, self._run_of(child), place, self._threshold
            )
            self.outcomes.append(outcome)
            if place and not outcome.reason:
                runs[child] = place.tokens
                self._spans[child] = outcome.start, outcome.end
        for child in parent.children:
            if child not in runs:
                offset = self._offset(child, parent, within, list(runs.values()))
                self._spans[child] = offset, offset
            self._place_children(child, runs.get(child, range(0)))

    def _places(
        self, parent: InlineElement, pairs: Sequence[InlineElement], within: range
    ) -> list[Place | None]:
        runs = [self._run_of(child) for child in pairs]
        if within and runs == [self._run_of(parent)]:  # It holds all that its parent holds.
            return [Place(tokens=within, confidence=1.0)]
        return place_apart(self._pair, list(map(SpanToPlace, runs)), within, self._threshold)

    def _offset(
        self, element: InlineElement, parent: InlineElement, within: range, taken: list[range]
    ) -> int:
        """Where a tag that holds no words goes, in characters of the translation."""
        first, last = self._spans[parent]
        text = self._source.text
        before, after = text[parent.start : element.start], text[element.start : parent.end]
        if not within or not before.strip():
            return first
        if not after.strip():
            return last
        leans_back = not before[-1].isspace()
        n_before = self._pair.source.covering(0, element.start).stop
        costs = _crossings(self._pair, n_before, n_before - leans_back)
        diagonal = n_before * len(self._pair.target.texts) / len(self._pair.source.texts)
        gap = min(
            (
                gap
                for gap in range(within.start, within.stop + 1)
                if not any(run.start < gap < run.stop for run in taken)
            ),
            key=lambda gap: (round(costs[gap], 1), abs(gap - diagonal)),
        )
        # In the gap, it touches the word on the side where it did in the source.
        spans = self._pair.target.spans
        if gap == within.stop or (leans_back and gap > within.start):
            return spans[gap - 1][1]
        return spans[gap][0]


def _crossings(pair: LinkedPair, source_gap: int, neighbour: int) -> list[float]:
    """For each gap in the target, the weight of the links that would cross a line between them."""
    changes = [0.0] * (len(pair.target.texts) + 1)
    for i, j, probability in pair.links:
        weight = probability * (_NEIGHBOUR_WEIGHT if i == neighbour else 1)
        if i < source_gap:  # It crosses as long as its target is after the gap.
            changes[0] += weight
        changes[j + 1] += -weight if i < source_gap else weight
    return list(accumulate(changes))
