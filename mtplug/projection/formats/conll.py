"""CoNLL columns: a row for each token, and an empty line after each sentence."""

import logging
import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from mtplug._errors import InputError, UsageError
from mtplug.projection.formats.labelled import LabelledSentence, LabelledTranslation
from mtplug.projection.formats.schemes import OUTSIDE, TagScheme, is_prefixed_tag
from mtplug.text.corpora.parallel import split_tokens
from mtplug.text.lines import line_error, name_of

DOCUMENT_START = "-DOCSTART-"
_NAME_THEM = "name the columns of the token and the tag, as in --columns 1,4"
_RANGE_OR_EMPTY_NODE = re.compile(r"[0-9]+[-.][0-9]+")  # Rows of CoNLL-U that are no words.

_log = logging.getLogger(__name__)


class _ConllRow(NamedTuple):
    line_number: int
    cells: list[str]


class _ConllColumns(NamedTuple):
    token: int
    tag: int


class ConllFile:
    """Reads the tokens and one column of tags. Comments and other columns describe the source."""

    has_tokens = True

    def __init__(
        self, source: object, lines: Sequence[str], columns: str | None, *, keep_starts: bool
    ) -> None:
        """With `keep_starts`, a row of -DOCSTART- is a sentence. `source` is for messages."""
        blocks = _blocks(lines, keep_starts)
        is_numbered = _is_numbered(blocks)
        if is_numbered:
            blocks = [[row for row in block if _is_word(row)] for block in blocks]
        rows = [row for block in blocks for row in block if row.cells[0] != DOCUMENT_START]
        token, tag = _named(columns) if columns else _guess_columns(source, rows, is_numbered)
        _check_widths(source, rows, max(token, tag) + 1)
        self._scheme = TagScheme.of({row.cells[tag] for row in rows})
        for row in rows:
            if not self._scheme.has(row.cells[tag]):
                problem = f"expected a tag such as B-PER, I-PER or O, not {row.cells[tag][:50]!r}"
                raise line_error(source, row.line_number, f"{problem}; mend it, or {_NAME_THEM}")
        self.sentences = [
            LabelledSentence(text=DOCUMENT_START, spans=[])
            if block[0].cells[0] == DOCUMENT_START
            else LabelledSentence.of_tokens(
                [row.cells[token] for row in block],
                self._scheme.spans([row.cells[tag] for row in block]),
            )
            for block in blocks
        ]

    def write(self, index: int, translation: LabelledTranslation) -> list[str]:
        tokens = translation.tokens.texts
        tags = self._scheme.tags(translation.token_spans(self.sentences[index]), len(tokens))
        return [*map("\t".join, zip(tokens, tags, strict=True)), ""]


def _blocks(lines: Sequence[str], keep_starts: bool) -> list[list[_ConllRow]]:
    """The rows of each sentence."""
    has_tabs = 2 * sum("\t" in line.strip() for line in lines) > sum(
        bool(line.strip()) and not line.startswith("#") for line in lines
    )
    rows = [_ConllRow(number, _cells(line, has_tabs)) for number, line in enumerate(lines, 1)]
    width = next((len(cells) for _, cells in rows if _is_plain(cells)), 2)
    blocks = []
    for kind, group in groupby(rows, lambda row: row.cells and row.cells[0] != DOCUMENT_START):
        block = [row for row in group if row.cells and not _is_comment(row.cells, width, has_tabs)]
        if block and (kind or keep_starts):
            blocks += [block] if kind else [[row] for row in block]
    return blocks


def _cells(line: str, has_tabs: bool) -> list[str]:
    """Between tabs, a token may hold a space."""
    line = line.removeprefix("\ufeff")  # Where files were joined.
    if not line.strip():
        return []
    if has_tabs and "\t" in line:
        return [cell.strip(" ") for cell in line.rstrip(" \t").split("\t")]
    return split_tokens(line)


def _is_plain(cells: list[str]) -> bool:
    return bool(cells) and not cells[0].startswith("#") and cells[0] != DOCUMENT_START


def _is_comment(cells: list[str], width: int, has_tabs: bool) -> bool:
    """A token may start with # too. Its row is as wide as the others, and has a tag."""
    if not cells[0].startswith("#"):
        return False
    is_tagged = any(map(is_prefixed_tag, cells[1:])) or (cells[0] != "#" and cells[-1].isupper())
    return not (len(cells) == width and is_tagged and (has_tabs or "=" not in cells[1:]))


def _is_word(row: _ConllRow) -> bool:
    return not _RANGE_OR_EMPTY_NODE.fullmatch(row.cells[0])


def _is_numbered(blocks: list[list[_ConllRow]]) -> bool:
    """Whether the first column counts each sentence's tokens."""
    return all(
        block[0].cells[0] == DOCUMENT_START
        or (any(map(_is_word, block)) and all(map(_has_number, filter(_is_word, block))))
        for block in blocks
    )


def _has_number(row: _ConllRow) -> bool:
    return len(row.cells) > 2 and row.cells[0].isdecimal()


def _named(columns: str) -> _ConllColumns:
    match = re.fullmatch(r"([1-9][0-9]{0,3}), ?([1-9][0-9]{0,3})", str(columns))
    if match is None or match[1] == match[2]:
        raise UsageError(
            "columns must be the numbers of the token's and the tag's column, such as 1,4, "
            f"not {columns!r}"
        )
    return _ConllColumns(token=int(match[1]) - 1, tag=int(match[2]) - 1)


def _guess_columns(source: object, rows: list[_ConllRow], is_numbered: bool) -> _ConllColumns:
    if not rows:
        return _ConllColumns(token=0, tag=1)
    columns = [
        [row.cells[at] for row in rows if at < len(row.cells)] for at in range(len(rows[0].cells))
    ]
    tagged = [
        at for at, cells in enumerate(columns) if 2 * sum(map(is_prefixed_tag, cells)) > len(cells)
    ]
    if not tagged and OUTSIDE in columns[-1]:
        tagged = [len(columns) - 1]
    if not tagged or len(columns) < 2:
        raise InputError(
            f"{name_of(source)} is not JSON lines, and has no column of tags such as B-PER and O; "
            "for lines with inline tags, add --markup"
        )
    # Entities come after chunks, as in CoNLL-2003, but before a column of nested entities.
    tag = tagged[-1]
    for earlier in reversed(tagged[:-1]):
        labels = _labels(columns[tag])
        if not labels or labels & _labels(columns[earlier]):
            tag = earlier
    token = next(at for at in range(is_numbered, len(columns)) if at != tag)
    if len(tagged) > 1:
        _log.info(
            "%s has several columns of tags; reading it as --columns %d,%d",
            *(name_of(source), token + 1, tag + 1),
        )
    return _ConllColumns(token=token, tag=tag)


def _labels(tags: list[str]) -> set[str]:
    return {tag[2:] for tag in tags if tag != OUTSIDE}


def _check_widths(source: object, rows: list[_ConllRow], n_needed: int) -> None:
    for number, cells in rows:
        if len(cells) < n_needed:
            problem = f"expected {n_needed} columns or more, but found {len(cells)}"
            raise line_error(source, number, f"{problem}; each row needs a token and its tag")
