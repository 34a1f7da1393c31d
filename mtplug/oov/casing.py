"""Restoring capitals, since transliterators write only lower case."""

import re
from typing import NamedTuple

from mtplug.text.casing import capitalize, has_case, upper
from mtplug.text.tokens.protected import protected_spans

CASES = ("auto", "lower", "title")
_SENTENCE_END = re.compile(r"""(?:^|[.!?])(?:\s|["“„«‘(\[¿¡—–-]|&quot;|<[^<>]*>)*$""")
_PART_START = re.compile(r"(?:^|(?<=[ -]))\w")
_PLACEHOLDER = "\ufffc"
_LOOK_BACK = 80  # The end of the last sentence is sought this many characters back.


def title(text: str, *, turkish: bool = False) -> str:
    """Give a capital to each part of a name, as separated by spaces or hyphens."""
    return _PART_START.sub(lambda match: capitalize(match[0], turkish=turkish), text)


def opens_sentence(line: str, start: int) -> bool:
    """Whether the word at offset `start` is the first of a sentence."""
    return _SENTENCE_END.search(line, max(start - _LOOK_BACK, 0), start) is not None


def is_lower_cased(gaps: list[str]) -> bool:
    """Whether the system writes no capitals: it had a sentence to open, and used none.

    `gaps` are the line's text around its unknown words.
    """
    opening, *rest = map(_prose_of, gaps)
    first = next((one for one in opening if one.isalpha() or one == _PLACEHOLDER), "")
    return first.islower() and "".join([opening, *rest]).islower()


def _prose_of(gap: str) -> str:
    """The text without markup and escapes. A placeholder may stand for a word with a capital."""
    parts, done = [], 0
    for start, end, kind in protected_spans(gap):
        if kind != "placeholder" or gap[start] in "&\\%{$":
            is_word = kind == "placeholder" and gap[start] in "%{$"
            parts += [gap[done:start], _PLACEHOLDER * is_word]
            done = end
    return "".join([*parts, gap[done:]])


class CaseContext(NamedTuple):
    """What a word's place in the line says about its case."""

    opens_sentence: bool = False
    is_in_lower_case: bool = False  # The system writes no capitals.


def restore(
    text: str, form: str | None, word: str, place: CaseContext, *, turkish: bool = False
) -> str:
    """The lower-case spelling `text` of the source `word`, in the case that suits its place.

    `form` is the casing that a cased language model prefers there, if it knows the spelling.
    """
    if place.is_in_lower_case:
        return text
    if not has_case(word):
        cased = form or title(text, turkish=turkish)
    elif word.isupper() and len(word) > 1:
        return upper(text, turkish=turkish)
    else:
        cased = text if word.islower() else title(text, turkish=turkish)
    return capitalize(cased, turkish=turkish) if place.opens_sentence else cased
