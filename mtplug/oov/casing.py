"""Restoring capitals, since transliterators write only lower case."""

import re
from typing import NamedTuple

from mtplug.text.casing import capitalize, has_case, upper
from mtplug.text.tokens.tokenize import TAG

CASES = ("auto", "lower", "title")
_SENTENCE_END = re.compile(r"""(?:^|[.!?])(?:\s|["“„«‘(\[¿¡—–-]|&quot;|<[^<>]*>)*$""")
_PART_START = re.compile(r"(?:^|(?<=[ -]))\w")
_MARKUP = re.compile(rf"{TAG}|&#?\w{{1,8}};")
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
    opening, *rest = (_MARKUP.sub("", gap) for gap in gaps)
    return next(filter(str.isalpha, opening), "").islower() and "".join([opening, *rest]).islower()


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
