"""The tokens that raw text is aligned by, and where they stand in their line.

They are those of `tokenize`, cut further where two words share one: in a script without spaces,
and at an apostrophe. None holds white space, so joined by spaces they are tokenised text for any
aligner. A model for raw text knows its words in this form, so a change needs a new format version.
"""

import logging
from collections.abc import Iterable, Sequence
from functools import cache
from typing import TypeAlias

import regex

from mtplug.text.data_files import read_table
from mtplug.text.tokens.segmentation import has_unspaced
from mtplug.text.tokens.tokenize import split_text

CharacterSpan: TypeAlias = tuple[int, int]

# Both were set by judgement. Few words of any script without spaces are longer, and most clauses.
_MAX_WORD_LENGTH = 15
_N_CHECKED_TOKENS = 500

_log = logging.getLogger(__name__)


def split_raw(line: str) -> list[str]:
    """The tokens of a line of raw text. Between them they hold every character but white space."""
    if "'" not in line and "’" not in line:
        return _split(line)
    # The tokenizer knows the clitics of English by their straight apostrophe.
    plain = _curly_apostrophe().sub("'", line)
    tokens: list[str] = []
    for index, part in enumerate(_elision().split(plain)):
        tokens += [part] if index % 2 else _split(part)
    return [line[start:end] for start, end in spans_of(tokens, plain)]


def spans_of(tokens: Iterable[str], line: str) -> list[CharacterSpan]:
    """Where each token of a line starts and ends, in code points."""
    spans, end = [], 0
    for token in tokens:
        start = line.index(token, end)
        spans.append((start, end := start + len(token)))
    return spans


def is_unsegmented(tokens: Sequence[str]) -> bool:
    """Whether the first tokens of what should be tokenised text are mostly whole clauses."""
    checked = tokens[:_N_CHECKED_TOKENS]
    long_tokens = [token for token in checked if len(token) > _MAX_WORD_LENGTH]
    return 2 * sum(map(len, long_tokens)) > sum(map(len, checked)) and (
        2 * sum(map(has_unspaced, long_tokens)) > len(long_tokens)
    )


def warn_if_unsegmented(side: str, tokens: Sequence[str]) -> None:
    """Warn if `is_unsegmented`."""
    if is_unsegmented(tokens):
        _log.warning(
            "the %s text is in a script without spaces and is not cut into words, so whole "
            "clauses are linked; add --raw",
            side,
        )


def _split(line: str) -> list[str]:
    tokens = split_text(line, split_unspaced=True)
    return " ".join(tokens).split() if "<" in line else tokens  # A tag may hold spaces.


@cache
def _curly_apostrophe() -> regex.Pattern[str]:
    return regex.compile(r"’(?<=[\p{Latin}\p{M}]’)(?=\p{Latin})")


@cache
def _elision() -> regex.Pattern[str]:
    """An elided word before a vowel. D'Angelo and M'Bala, with two capitals, are names."""
    words = "|".join(word for (row,) in read_table("elisions.txt") for word in row.split())
    vowel = r"(?i:[aeiouyhàâèéêëìíîïòóôùúûœ])"
    return regex.compile(rf"(?<![\w'/.@-])(?![DMNT]'\p{{Lu}}\p{{Ll}})((?i:{words})')(?={vowel})")
