"""Cutting the scripts that are written without spaces into words, with ICU's word breaker.

The breaker looks words up in dictionaries, so it cuts a name that it does not know to pieces:
埃 尔 多 安, エル ドア ン. It is imported only when such text is met.
"""

import re
from functools import cache
from typing import Any

import regex

from mtplug._extras import import_extra
from mtplug.text.data_files import read_table
from mtplug.text.scripts import script_class
from mtplug.text.tokens.words import JOINERS

_WIDE_MARK = re.compile("[\u3001-\u301f\uff01-\uff0f\uff1a-\uff1f]")  # Its glyph holds a space.


def has_unspaced(text: str) -> bool:
    """Whether a text has a letter of a script that is written without spaces."""
    return not text.isascii() and _unspaced_letter().search(text) is not None


def segment(run: str) -> list[str]:
    """The pieces of a run of letters. Joined, they are the run again.

    Whatever is not in a script without spaces is left in one piece, so a word of any other script
    comes back whole.
    """
    if not has_unspaced(run):
        return [run] if run else []
    pieces: list[str] = []
    # Splitting at a group gives other text and unspaced text by turns.
    for index, part in enumerate(_unspaced_run().split(run)):
        # The breaker picks its dictionary by the script, so the locale does not matter.
        pieces += _word_breaker()(part, "en") if index % 2 else [part] if part else []
    return _without_invisible_pieces(pieces)


def needs_no_space(before: str, after: str) -> bool:
    """Whether two words run together, in text that is written without spaces."""
    edges = before[-1:] + after[:1]
    return bool(_WIDE_MARK.search(edges)) or (has_unspaced(before[-4:]) and has_unspaced(after[:1]))


def _without_invisible_pieces(pieces: list[str]) -> list[str]:
    """Join a piece such as a zero-width space to the one before it, or else to the one after."""
    joined: list[str] = []
    for piece in pieces:
        if joined and (_invisible().fullmatch(piece) or _invisible().fullmatch(joined[-1])):
            joined[-1] += piece
        else:
            joined.append(piece)
    return joined


@cache
def _word_breaker() -> Any:
    needed_by = "text in a script without spaces, such as Chinese, Japanese or Thai,"
    return import_extra("icu4py.breakers", extra="segment", needed_by=needed_by).WordBreaker


@cache
def _unspaced_letter() -> regex.Pattern[str]:
    scripts = script_class(row[0] for row in read_table("unspaced_scripts.txt"))
    return regex.compile(rf"(?V1)[{scripts}&&\p{{L}}]")


@cache
def _unspaced_run() -> regex.Pattern[str]:
    letter = _unspaced_letter().pattern.removeprefix("(?V1)")
    # The long vowel mark of katakana is a modifier letter that belongs to no script.
    return regex.compile(rf"(?V1)({letter}[{letter}\p{{Lm}}\p{{M}}{JOINERS}]*+)")


@cache
def _invisible() -> regex.Pattern[str]:
    return regex.compile(r"\p{Cf}+")
