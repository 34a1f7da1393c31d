"""Capitals, which transliterators do not write."""

import re

CASES = ("auto", "lower", "title")
_SENTENCE_END = re.compile(r"""(?:^|[.!?])(?:\s|["“„«‘(\[¿¡—–-]|&quot;|<[^<>]*>)*$""")
_PART_START = re.compile(r"(?:^|(?<=[ -]))\w")
_LOOK_BACK = 80


def title(text: str) -> str:
    return _PART_START.sub(lambda match: match[0].title(), text)


def opens_sentence(line: str, start: int) -> bool:
    return _SENTENCE_END.search(line, max(start - _LOOK_BACK, 0), start) is not None


def is_lower_cased(line: str, gaps: list[str]) -> bool:
    """Whether the system writes no capitals: it had a sentence to open, and used none."""
    if not "".join(gaps).islower():
        return False
    first = next(character for character in line if character.isalpha())
    return first.islower() and first in gaps[0]


def restore(text: str, form: str | None, word: str, is_first: bool, is_lower: bool) -> str:
    """The spelling `text` of the source `word`, in the case that suits its place.

    `form` is how a language model with capitals best likes it there, if it knows the spelling.
    """
    if not text.islower():  # It has no case, or was copied or looked up with its own.
        return text
    if is_lower:
        return text
    if word.isupper() and len(word) > 1:
        return text.upper()
    if word.lower() != word.upper():
        cased = text if word.islower() else title(text)
    else:
        cased = form or title(text)
    return cased[0].title() + cased[1:] if is_first else cased
