"""Telling the header of a corpus from its first sentence pair. The limits were set by judgement."""

import re
from collections.abc import Sequence

from mtplug.text.scripts import main_script, script_of
from mtplug.text.wordlists.layout import are_numbers, is_column_name
from mtplug.text.wordlists.sides import are_phrases, filled_cells

_NAME = re.compile(r"[^\s.!?]{1,30}(?:[ .][^\s.!?।۔。]{1,30}){0,3}")
_LANGUAGE_CODE = re.compile(r"[a-z]{2,3}(?:[-_][A-Za-z]{2,4})?")
_WORD = re.compile(r"[^\W\d_]+")
_REGION = re.compile(r"(?<=\w) ?[(（][\w -]+[)）]$")  # As in "English (US)".
_CORPUS_WORDS = frozenset({"sentence", "sentences", "sent", "segment", "segments"})

_Rows = Sequence[Sequence[str]]


def is_header(row: Sequence[str], below: _Rows, *, must_be_plain: bool) -> bool:
    """Whether `row` names the columns. With `must_be_plain`, only by the usual words for that."""
    names = [cell.strip() for cell in row if cell.strip()]
    if len(names) < 2 or len(set(names)) < len(names) or not all(map(_NAME.fullmatch, names)):
        return False
    known = [list(map(_is_known, _WORD.findall(_REGION.sub("", name)))) for name in names]
    if all(words and all(words) for words in known):
        return True
    if must_be_plain:
        return False
    columns = [(cell, filled_cells(below, at)) for at, cell in enumerate(row)]
    named = [columns[0], *(column for column in columns[1:] if column[0])]
    if any(not are_numbers([cell]) and are_numbers(cells) for cell, cells in named):
        return True
    if not any(map(any, known)) and not all(map(_LANGUAGE_CODE.fullmatch, names)):
        return False
    is_in_another_script = any(
        cell.isascii() and script_of(cell) and main_script(cells) not in (None, "Latin")
        for cell, cells in columns
    )
    return is_in_another_script or (
        may_be_header(row, below)
        and all(
            any(words) or _LANGUAGE_CODE.fullmatch(n) for words, n in zip(known, names, strict=True)
        )
    )


def may_be_header(row: Sequence[str], below: _Rows) -> bool:
    """Whether `row` has single words, above two columns of sentences."""
    return (
        all(" " not in cell and _NAME.fullmatch(cell) for cell in row if cell)
        and sum(are_phrases(filled_cells(below, at)) for at, cell in enumerate(row) if cell) > 1
    )


def _is_known(word: str) -> bool:
    return is_column_name(word) or word.casefold() in _CORPUS_WORDS
