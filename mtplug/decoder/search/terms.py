"""The identifier's opinion of each source word, as a feature of its transliterations."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from mtplug._facade import unwrap
from mtplug.decoder.search.stack_decoder import Arcs, Option
from mtplug.decoder.text.sentences import Kind, Unit

if TYPE_CHECKING:
    from mtplug.ttt.identifier import Identifier

_SPELLED = ("transliteration", "both")


def term_values(identifier: "Identifier", sentences: Sequence[Sequence[Unit]]) -> list[list[float]]:
    """For each unit, from -1 if it is surely to be translated to 1 if surely transliterated."""
    words = [[unit.text for unit in units if unit.kind is not Kind.LAYOUT] for units in sentences]
    values = []
    for units, found in zip(sentences, unwrap(identifier).term_probabilities(words), strict=True):
        rest = iter(found)
        values.append([0.0 if unit.kind is Kind.LAYOUT else 2 * next(rest) - 1 for unit in units])
    return values


def with_terms(arcs: Arcs, values: Sequence[float], weight: float) -> Arcs:
    """`arcs`, with each word's value added to the options that transliterate it."""

    def shifted(option: Option, value: float) -> Option:
        if option.origin not in _SPELLED:
            return option
        gain = weight * value
        return option._replace(hope=option.hope + gain, score=option.score + gain, term=value)

    return [
        [
            (start, sorted((shifted(one, value) for one in options), key=lambda one: -one.hope))
            for start, options in arriving
        ]
        for arriving, value in zip(arcs, values, strict=True)
    ]
