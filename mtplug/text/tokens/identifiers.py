"""Telling a program's identifier, such as HttpClient, from a name with a capital inside it."""

import re
from functools import cache

from mtplug.text.data_files import read_table

_INNER_CAPITAL = re.compile(r"[a-z][A-Z]|[A-Z]{2}[a-z]{2}")
_PREFIXED = re.compile(r"([A-Za-z][a-z]+)[A-Z][a-z]+")
# Set by judgement. OneDrive and AstraZeneca are above it, and ArrayList and toString below.
_MIN_BRAND_FREQUENCY = 2e-7


def is_camel_case_code(word: str) -> bool:
    """Whether a word has an inner capital, and is neither like McDonald nor known, like YouTube."""
    if not (word.isascii() and _INNER_CAPITAL.search(word)):
        return False
    if (name := _PREFIXED.fullmatch(word)) and name[1].lower() in _name_prefixes():
        return False
    from wordfreq import word_frequency

    return word_frequency(word, "en") < _MIN_BRAND_FREQUENCY


@cache
def _name_prefixes() -> frozenset[str]:
    return frozenset(word for (row,) in read_table("name_prefixes.txt") for word in row.split())
