"""Picking the words out of raw text, for mining."""

from functools import cache

import regex

from mtplug.text.data_files import read_table

# Soft hyphen, joiners and direction marks: invisible, and no break in a word.
JOINERS = r"\xad\u061c\u200c-\u200f\u2060"


def letter_runs(line: str) -> list[str]:
    """The runs of letters in a line, as written, with their marks, joiners and geresh.

    A run ends where a script with case meets one without, as in a Latin name with a Hindi suffix.
    """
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
    cased, uncased = (rf"[\p{{{kind}}}\p{{Lm}}\p{{M}}{JOINERS}]*+" for kind in ("LC", "Lo"))
    return regex.compile(rf"\p{{LC}}{cased}|\p{{L}}{uncased}(?:{word_mark_pattern()}{uncased})*+")
