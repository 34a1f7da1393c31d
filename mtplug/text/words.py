"""Picking the words out of raw text, for mining."""

from functools import cache

import regex

from mtplug.text.tables import read_table

# Soft hyphen and the joiners: invisible, and no break in a word.
JOINERS = r"\xad\u200c\u200d\u2060"


def letter_runs(line: str) -> list[str]:
    """The runs of letters in a line, as written, with their marks, joiners and geresh."""
    return _letter_run().findall(line)


@cache
def word_mark_pattern() -> str:
    """A pattern for the punctuation that is part of a word where it stands."""
    rules = read_table("word_marks.tsv")
    any_mark = "|".join(mark for _, mark, _, _ in rules)  # Most places fail on this at once.
    in_context = "|".join(f"(?<={before}){mark}(?={after})" for before, mark, after, _ in rules)
    return f"(?={any_mark})(?:{in_context})"


@cache
def _letter_run() -> regex.Pattern[str]:
    rest = rf"[\p{{L}}\p{{M}}{JOINERS}]*+"
    return regex.compile(rf"\p{{L}}{rest}(?:{word_mark_pattern()}{rest})*+")
