"""Pieces of messages."""

from collections.abc import Iterable


def counted(number: int, noun: str) -> str:
    """A number with a regular noun: "1 pair", "1,302 pairs"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(words: Iterable[str], conjunction: str = "and") -> str:
    """Words as a sentence lists them: "a, b and c"."""
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last
