"""Cutting raw text into tokens, each of them an exact piece of the line.

sacremoses decides about abbreviations and clitics in scripts with case, as for English. The rest is
cut here, because it breaks words at joiners and at a geresh, leaves digits and full stops stuck
to Urdu words, takes addresses apart and drops control characters. It is also slow to import and
to run, so only a word with a full stop or an apostrophe reaches it, and only once.
"""

import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

import regex

from mtplug.text.normalize import MAX_WORD_LENGTH
from mtplug.text.tokens.segmentation import has_unspaced, segment
from mtplug.text.tokens.words import JOINERS, word_mark_pattern

TAG = r"</?[A-Za-z][A-Za-z0-9:_.-]*(?:\s[^<>=]{0,200}=[^<>]{0,2000}| ?/)?>|<!--[^<>]{0,2000}-->"
_CHUNK = re.compile(r"\S+")
_CHUNK_OR_TAG = re.compile(rf"(?:{TAG}|\S)+")

_HOST = r"[A-Za-z0-9-]{1,63}(?:\.[A-Za-z0-9-]{1,63}){0,8}"
_PATH = r"""(?:[/?\#](?:\([^\s()]{0,99}\)|[\w/=\#%&+~@$*-]|[.,;:!?']{1,3}(?=[\w/]))*(?<!\?))"""
VERBATIM = (
    rf"{TAG}"
    rf"|(?i:[a-z]{{3,6}}://|www\.){_HOST}(?::[0-9]+)?{_PATH}?"
    rf"|[A-Za-z0-9][A-Za-z0-9._%+-]{{0,63}}@{_HOST}"
    rf"|[A-Za-z0-9-]{{1,63}}\.{_HOST}(?<=\.[a-z]{{2,6}})(?=/){_PATH}"
    r"|&(?:[A-Za-z]{2,10}|\#[0-9]{1,7}|\#x[0-9A-Fa-f]{1,6});"
    r"|\{\{\w{1,50}\}\}|\$?\{\w{1,50}\}|%(?:[0-9]\$|\(\w{1,50}\))?[sd]\b"
    r"|[@\#][A-Za-z][A-Za-z0-9_]*"
)
_NUMBER = r"\d+(?:[.,:/\u060c\u066b\u066c]\d+)*"
# Any character, flag or emoji sequence. \X would take quadratic time on a row of flags.
_SYMBOL = r"(?:\p{RI}{2}|(?s:.))(?:[\p{M}\p{Emoji_Modifier}]|\u200d\p{So})*+"


class Token(NamedTuple):
    """`line[start:end]` is `text`. Only a markup tag can hold a space."""

    text: str
    start: int
    end: int


def tokenize(
    line: str, *, split_hyphens: bool = False, split_unspaced: bool = False
) -> list[Token]:
    """The tokens of a line. Between them they hold every character but white space.

    With `split_hyphens`, a hyphen between letters is a token. With `split_unspaced`, scripts that
    are written without spaces are cut into words.
    """
    split = _segment_chunk if split_unspaced and has_unspaced(line) else _split_chunk
    tokens = []
    for chunk in (_CHUNK_OR_TAG if "<" in line else _CHUNK).finditer(line):
        start = chunk.start()
        for text in split(chunk[0], split_hyphens):
            tokens.append(Token(text, start, start := start + len(text)))
    return tokens


def split_text(
    line: str, *, split_hyphens: bool = False, split_unspaced: bool = False
) -> list[str]:
    """The texts of `tokenize`'s tokens. This is faster, since it works out no offsets."""
    split = _segment_chunk if split_unspaced and has_unspaced(line) else _split_chunk
    chunks = _CHUNK_OR_TAG.findall(line) if "<" in line else line.split()
    return [text for chunk in chunks for text in split(chunk, split_hyphens)]


def is_verbatim(token: str) -> bool:
    """Whether a token is a number, an address, a handle, markup or a placeholder."""
    return _verbatim().fullmatch(token) is not None


def _segment_chunk(chunk: str, split_hyphens: bool) -> tuple[str, ...]:
    """Such a chunk may be a whole sentence, which will not come again, so it is not cached."""
    texts: list[str] = []
    for text in _split(chunk, split_hyphens):
        texts += segment(text) if has_unspaced(text) and not is_verbatim(text) else [text]
    return tuple(texts)


def _split_chunk(chunk: str, split_hyphens: bool) -> tuple[str, ...]:
    split = _split_short if len(chunk) <= 4 * MAX_WORD_LENGTH else _split
    return split(chunk, split_hyphens)


def _split(chunk: str, split_hyphens: bool) -> tuple[str, ...]:
    texts: list[str] = []
    for match in _token_pattern(split_hyphens).finditer(chunk):
        text = match[0]
        if match["cased"] and ("'" in text or text.endswith(".")):
            texts += _split_by_moses(text)
        elif match["uncased"] and text.endswith("."):
            texts += [text[:-1], "."]
        else:
            texts.append(text)
    return tuple(texts)


_split_short = lru_cache(maxsize=1 << 18)(_split)


def _split_by_moses(word: str) -> list[str]:
    """Take a word's clitics and final full stop off it, where Moses would."""
    moses = _moses()
    stop = []
    is_long = len(word) > MAX_WORD_LENGTH
    if word.endswith(".") and (is_long or " " in moses.handles_nonbreaking_prefixes(word)):
        word, stop = word[:-1], ["."]
    if "'" in word and not is_long and word.replace("'", "").isalpha():
        pieces: list[str] = moses.tokenize(word, escape=False)
        # O'Brien stays whole. A lone apostrophe stands beside a letter that Moses does not know.
        is_name = any(piece[0] == "'" and piece[1:].istitle() and piece[2:] for piece in pieces)
        if "".join(pieces) == word and "'" not in pieces and not is_name:
            return [*pieces, *stop]
    return [word, *stop]


@cache
def _moses() -> Any:
    from sacremoses import MosesTokenizer

    return MosesTokenizer("en")


@cache
def _verbatim() -> regex.Pattern[str]:
    return regex.compile(rf"\p{{Cf}}*(?:{VERBATIM}|{_NUMBER})\p{{Cf}}*")


@cache
def _token_pattern(split_hyphens: bool) -> regex.Pattern[str]:
    """Matches at every position. Invisible characters go with the token that they touch."""
    marks = rf"\p{{M}}\p{{Lm}}{JOINERS}"
    hyphen = "" if split_hyphens else r"\-"
    stop = r"(?:\.(?![.\p{M}]))?"
    # Scripts with case take digits into a word (G20, 5th); the others do not (2019میں).
    letters = rf"[\p{{LC}}\d{marks}]*+"
    cased = (
        rf"(?:(?>{_NUMBER})[{hyphen}_]?)?+\p{{LC}}{letters}"
        rf"(?:(?:[._'’&{hyphen}](?=\p{{LC}})|-(?=\d)|(?<=\d)[.,](?=\d)){letters})*+{stop}"
    )
    letters = rf"[\p{{Lo}}{marks}]*+"
    inside = word_mark_pattern() + ("" if split_hyphens else r"|-(?=\p{Lo})")
    uncased = rf"[\p{{Lo}}\p{{Lm}}]{letters}(?:(?:{inside}){letters})*+{stop}"
    number = rf"{_NUMBER}(?:-{_NUMBER})*"
    return regex.compile(
        rf"\p{{Cf}}*+(?:{VERBATIM}|(?P<cased>{cased})|(?P<uncased>{uncased})|{number}"
        rf"|\.{{2,}}|-{{2,}}|''|``|‘‘|’’|{_SYMBOL})(?:(?<!\.)\p{{Cf}}+)?|\p{{Cf}}+"
    )
