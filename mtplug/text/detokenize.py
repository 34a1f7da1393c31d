"""Joining tokens into finished text.

sacremoses decides the spaces around quotes, clitics and currency signs. It does not know other
scripts' punctuation, so it sees ASCII stand-ins, and only its spaces are taken over.
"""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

from mtplug.text.tables import read_table
from mtplug.text.tokenize import TAG

JOINING_HYPHEN = "@-@"  # Moses' token for a hyphen with no space on either side.
_TAG = re.compile(TAG)
_FIRST_UNSPACED = "\u2e80"  # Chinese and Japanese, which Moses joins without spaces, start here.


def detokenize(tokens: Sequence[str], *, language: str | None = None) -> str:
    """Join tokens with the spaces that a writer would put. No token is changed but `@-@`."""
    tokens = [token for token in tokens if token]
    present = set(tokens)
    stand_ins = [_stand_in(token, present) for token in tokens]
    if stand_ins[-1:] == ['"']:  # It closes, even if an earlier line opened it.
        stand_ins[-1] = ")"
    if set(stand_ins) <= set("a.()"):
        before = zip(["(", *stand_ins], stand_ins, strict=False)
        spaces = [left != "(" and right not in ".)" for left, right in before]
    else:
        spaces = _moses_spaces(stand_ins, language or "en")
    pieces = []
    for at, token in enumerate(tokens):
        is_joined = JOINING_HYPHEN in tokens[max(at - 1, 0) : at + 1]
        pieces.append(" " * (spaces[at] and not is_joined))
        pieces.append("-" if token == JOINING_HYPHEN else token)
    return "".join(pieces)


def _stand_in(token: str, present: set[str]) -> str:
    """What Moses sees: "a" for any ordinary word."""
    if token in _punctuation():
        return _punctuation()[token]
    if token[0] == "<" and _TAG.fullmatch(token):
        name = re.split(r"[\s>]", token[1:])[0]
        return ")" if name[0] == "/" else "(" if f"</{name}>" in present else "a"
    is_clitic = "'" in (token[0], token[-1]) and token.replace("'", "").isalpha()
    if is_clitic and token[0] < "\u0250":
        return token
    if token[0].isalnum() or token == JOINING_HYPHEN or len(token.split()) != 1:
        return token[0] if token[0] >= _FIRST_UNSPACED and token[0].isalpha() else "a"
    return token if len(token) == 1 else "." if not token.strip(".") else "a"


def _moses_spaces(stand_ins: Sequence[str], language: str) -> list[bool]:
    """Whether a space comes before each token."""
    text = _moses(language).detokenize(stand_ins, unescape=False)
    spaces, at = [], 0
    for stand_in in stand_ins:
        spaces.append(text.startswith(" ", at))
        at += spaces[-1] + len(stand_in)
    return spaces


@cache
def _punctuation() -> dict[str, str]:
    rows = read_table("punctuation.tsv")
    return {mark: stand_in for stand_in, marks in rows for mark in marks.split()}


@cache
def _moses(language: str) -> Any:
    from sacremoses import MosesDetokenizer

    return MosesDetokenizer(language)
