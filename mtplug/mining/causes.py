"""Why nothing was mined from words that are no more alike than by chance, for a warning."""

from collections.abc import Sequence

import numpy as np

from mtplug._wording import counted
from mtplug.mining.pairs import WordPairs
from mtplug.mining.spans.text import Spacing
from mtplug.text.tokens.raw import is_unsegmented

Sentences = Sequence[tuple[str, str]]

# These limits were set by judgement. They only choose the advice.
_SHORT_LIST, _SHORT_TEXT = 500, 20  # In pairs, and in lines.
# The lengths of sentences and their translations have a correlation of about 0.9.
_MIN_CORRELATION = 0.5
_MIN_SENTENCE_LENGTH = 30  # In characters. The lengths of titles tell little.


def why_no_words(pairs: WordPairs, sentences: Sentences) -> str:
    """For pairs of whole words. If they come from raw text, `sentences` is its first lines."""
    for side, words in (("source", pairs.source_words), ("target", pairs.target_words)):
        if is_unsegmented(words):
            return (
                f"the {side} words are whole clauses in a script without spaces; "
                "give the source and the target as two files, with no links"
            )
    cause = f"the two sides of {counted(len(pairs), 'word pair')} are no more alike than by chance"
    if sentences:
        return f"{cause}; {_advice(sentences)}"
    if len(pairs) < _SHORT_LIST:
        return f"{cause}; so short a list may need a seed or a saved model"
    return f"{cause}; check that the sides are in step, or give a seed"


def why_no_spans(
    spans: tuple[Sequence[str], Sequence[str]], spacings: Sequence[Spacing], sentences: Sentences
) -> str:
    """For raw text in a script without spaces, given the distinct spans of each side."""
    for side, words, spacing in zip(("source", "target"), spans, spacings, strict=True):
        if not words:
            return f"the {side} text has no words{' in kana' if spacing.is_japanese else ''}"
    what = "the words of the two sides"
    if any(spacing.is_japanese for spacing in spacings):
        what = "the kana and the words of the other side"
    return f"{what} are no more alike than by chance; {_advice(sentences)}"


def _advice(sentences: Sentences) -> str:
    """The lengths of the lines show whether they are in step, whatever their scripts."""
    if len(sentences) < _SHORT_TEXT:
        return f"a text of {counted(len(sentences), 'line')} needs a seed or a saved model"
    lengths = np.array([[len(one), len(other)] for one, other in sentences]).T
    if lengths.mean(axis=1).max() < _MIN_SENTENCE_LENGTH or not lengths.std(axis=1).all():
        return "check that the sides are in step, or give a seed"
    if np.corrcoef(np.sqrt(lengths))[0, 1] < _MIN_CORRELATION:
        return "the lengths of the lines disagree too, so check that the sides are in step"
    return (
        "the lines seem to be in step, but have too few transliterations to learn from, "
        "so give more text, a seed or a saved model"
    )
