"""Which script a character, a word or a text is written in. All of mtplug asks this module."""

import unicodedata
from collections import defaultdict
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


def script_shares(weighted_words: Iterable[tuple[str, float]]) -> dict[str, float]:
    """Each script's share of a text, commonest first, from its words and their frequencies.

    Words with no letter are not counted. Of two equal scripts, the one met first comes first.
    """
    totals: defaultdict[str, float] = defaultdict(float)
    for word, weight in weighted_words:
        if script := script_of(word):
            totals[script] += weight
    whole = sum(totals.values()) or 1.0
    ranked = sorted(totals, key=totals.__getitem__, reverse=True)
    return {script: totals[script] / whole for script in ranked}


def main_script(words: Iterable[str]) -> str | None:
    """The script that most of the words are in."""
    return next(iter(script_shares((word, 1) for word in words)), None)


def script_class(scripts: Iterable[str]) -> str:
    """A character class for `regex` that matches the characters of one or more scripts."""
    return "[" + "".join(rf"\p{{Script={script}}}" for script in scripts) + "]"


def is_in_script(character: str, script: str) -> bool:
    """Whether Unicode names a character after a script.

    Unlike `script_of`, this also holds for the script's marks, digits and punctuation. Unicode's
    Script property would miss some of those, such as the danda, which several scripts share.
    """
    return unicodedata.name(character, "").startswith(script.upper())


@cache
def _letter_script(character: str) -> str | None:
    """None for a character that is not a letter, or that scripts share, such as the tatweel."""
    if not character.isalpha() or regex.match(r"\p{Script=Common}", character):
        return None
    match = _script_pattern().match(character)
    # The data file lists only the commoner scripts. A letter of any other is named after its own.
    return match.lastgroup if match else unicodedata.name(character, "Unknown").split()[0].title()


@cache
def _script_pattern() -> regex.Pattern[str]:
    names = [name for (row,) in read_table("scripts.txt") for name in row.split()]
    return regex.compile("|".join(f"(?P<{name}>{script_class([name])})" for name in names))
