"""The identifier's probability for each source word, as a feature of its transliterations."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from mtplug._facade import unwrap
from mtplug.decoder.search.stack_decoder import Arcs, TranslationOption
from mtplug.decoder.text.tokenizer import TaggedToken, TokenKind

if TYPE_CHECKING:
    from mtplug.ttt.identifier import Identifier

_TRANSLITERATED_ORIGINS = ("transliteration", "both")


def term_values(
    identifier: "Identifier", sentences: Sequence[Sequence[TaggedToken]]
) -> list[list[float]]:
    """For each token, from -1 if it is surely to be translated to 1 if surely transliterated."""
    words = [
        [token.text for token in tokens if token.kind is not TokenKind.LAYOUT]
        for tokens in sentences
    ]
    values = []
    for tokens, found in zip(sentences, unwrap(identifier).term_probabilities(words), strict=True):
        rest = iter(found)
        values.append(
            [0.0 if token.kind is TokenKind.LAYOUT else 2 * next(rest) - 1 for token in tokens]
        )
    return values


def with_terms(arcs: Arcs, values: Sequence[float], weight: float) -> Arcs:
    """`arcs`, with each word's value added to the options that transliterate it."""

    def shifted(option: TranslationOption, value: float) -> TranslationOption:
        if option.origin not in _TRANSLITERATED_ORIGINS:
            return option
        gain = weight * value
        return option._replace(
            estimate=option.estimate + gain, score=option.score + gain, term=value
        )

    return [
        [
            (start, sorted((shifted(one, value) for one in options), key=lambda one: -one.estimate))
            for start, options in arriving
        ]
        for arriving, value in zip(arcs, values, strict=True)
    ]
