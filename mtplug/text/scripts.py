"""Which script a word is written in."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import cache

import regex

from mtplug.text.data_files import read_table


def script_of(word: str) -> str | None:
    """The Unicode script of most of a word's letters, such as "Devanagari"; None with no letter."""
    if word.isascii():
        return "Latin" if word.lower() != word.upper() else None
    scripts = [script for script in map(_letter_script, word) if script]
    return max(dict.fromkeys(scripts), key=scripts.count, default=None)


def scripts_in(word: str) -> set[str]:
    """The scripts of all of a word's letters."""
    return {script for script in map(_letter_script, word) if script}


def main_script(words: Iterable[str]) -> str | None:
    """The script that most of the words are in."""
    counts = Counter(filter(None, map(script_of, words)))
    return counts.most_common(1)[0][0] if counts else None


@cache
def _letter_script(character: str) -> str | None:
    """None for what is no letter, or is shared among scripts as the tatweel is."""
    if not character.isalpha() or regex.match(r"\p{Script=Common}", character):
        return None
    match = _script_pattern().match(character)
    # The name of a rarer script's letter starts with that of the script.
    return match.lastgroup if match else unicodedata.name(character, "Unknown").split()[0].title()


@cache
def _script_pattern() -> regex.Pattern[str]:
    names = [name for (row,) in read_table("scripts.txt") for name in row.split()]
    return regex.compile("|".join(rf"(?P<{name}>\p{{Script={name}}})" for name in names))
