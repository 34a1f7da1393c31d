"""Capitals, where Python's own methods are wrong for a language.

Turkish and Azerbaijani pair İ with i, and I with ı. Georgian has no case, though Unicode counts its
letters as lower case, and its headline style, Mtavruli, as their capitals.
"""

import re
from collections.abc import Sequence

# Romanian is also typed with ş, so that letter counts only beside one that Romanian lacks.
_TURKISH_WORD = re.compile("[ıİğĞəƏ]|^(?=.*[şŞ]).*[kKyYçÇöÖüÜ]")
_WORD = re.compile(r"\S+")
_MIN_TURKISH_SHARE = 0.05  # Of words with ı or İ. Fewer may be foreign names. Set by judgement.
_GEORGIAN = re.compile("[\u10d0-\u10ff\u1c90-\u1cbf]+")
_NOT_GEORGIAN = re.compile("[^\u10d0-\u10ff]+")


def is_turkish(words: Sequence[str]) -> bool:
    """Whether the words are in a language that tells i from ı."""
    return sum("ı" in word or "İ" in word for word in words) > _MIN_TURKISH_SHARE * len(words)


def lower(text: str, *, turkish: bool = False) -> str:
    """İ becomes i. I becomes ı if the language is `turkish`, or the word's letters show that."""
    if turkish:
        text = text.replace("I\u0307", "İ").replace("I", "ı")
    elif "I" in text and not text.isascii():
        text = _WORD.sub(_with_dotless_i, text.replace("I\u0307", "İ"))
    return text.lower().replace("i\u0307", "i")


def _with_dotless_i(word: re.Match[str]) -> str:
    return word[0].replace("I", "ı") if _TURKISH_WORD.search(word[0]) else word[0]


def upper(text: str, *, turkish: bool = False) -> str:
    """The text in capitals."""
    return _NOT_GEORGIAN.sub(lambda run: run[0].upper(), _dotted(text, turkish))


def capitalize(text: str, *, turkish: bool = False) -> str:
    """The text with a capital as its first character, and the rest as it is."""
    return _dotted(text[:1], turkish).title() + text[1:]  # Georgian has no title case.


def _dotted(text: str, turkish: bool) -> str:
    return text.replace("i", "İ") if turkish else text


def has_case(text: str) -> bool:
    """Whether any letter of the text is from a script with capitals."""
    rest = _GEORGIAN.sub("", text)
    return rest.lower() != rest.upper()
