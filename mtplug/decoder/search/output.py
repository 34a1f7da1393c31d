"""Reading the text and the feature values off the decoder's paths."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from mtplug._arrays import Float64s
from mtplug.decoder.models.components import TranslatorModels
from mtplug.decoder.models.settings import FEATURES
from mtplug.decoder.search.stack_decoder import Hypothesis, SearchPath, TranslationOption, paths
from mtplug.decoder.text.finishing import OutputPhrase
from mtplug.decoder.text.tokenizer import TaggedToken
from mtplug.text import casing

_LM, _TERM = FEATURES.index("lm"), FEATURES.index("term")


def text_of(models: TranslatorModels, option: TranslationOption, token: TaggedToken) -> str:
    """What is written for an option whose span starts with `token`."""
    if option.text is None:
        return token.text
    if option.origin in ("glossary", "letters"):
        return option.text
    # The typing is corrected this late because most options are never shown.
    text = models.detokenizer.properly_typed(option.text)
    is_name = option.origin == "transliteration" and token.text[0].isupper()
    return casing.capitalize(text, turkish=models.detokenizer.is_turkish) if is_name else text


def line_of(models: TranslatorModels, tokens: Sequence[TaggedToken], path: SearchPath) -> str:
    phrases = [
        OutputPhrase(start, end, text_of(models, one, tokens[start]), one.origin == "glossary")
        for start, end, one in path.choices()
    ]
    return models.detokenizer.detokenize(tokens, phrases)


def distinct_paths(last_stack: Sequence[Hypothesis], limit: int) -> Iterator[SearchPath]:
    """Of the `limit` best paths, those whose words no better one has."""
    seen = set()
    for path in islice(paths(last_stack), limit):
        texts = [option.text for option in path.options()]
        words = " ".join([text or "\0" for text in texts if text != ""])  # None is a copy.
        if words not in seen:
            seen.add(words)
            yield path


def features_of(models: TranslatorModels, path: SearchPath) -> Float64s:
    options = path.options()
    rows = [np.zeros(len(models.features)), *(option.features[option.row] for option in options)]
    totals: Float64s = np.add.reduce(rows)
    totals[_LM] += path.score - sum(option.score for option in options)
    totals[_TERM] = sum(option.term for option in options)
    return totals
