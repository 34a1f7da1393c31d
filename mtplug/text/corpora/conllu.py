"""Sentences from CoNLL-U or from tokenised text, whichever a file holds."""

import logging
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from mtplug.text.corpora.numbering import without_numbers
from mtplug.text.corpora.parallel import split_tokens
from mtplug.text.lines import Text, is_live, line_error, name_of, read_lines

NO_TAG = "_"
_N_COLUMNS = 10
_ID = re.compile(r"[0-9]+([-.][0-9]+)?")
_FIRST_ROW = re.compile(r"[01]([-.][0-9]+)?(\t[^\t]*){5}")
_LIKE_A_FIRST_ROW = re.compile(r"1\s\S+(\s\S+)*\s_(\s|$)|1\t\S+\t\S+\t|ID\sFORM")
_log = logging.getLogger(__name__)


class Sentence(NamedTuple):
    """A sentence's words. `tags`, `lines` and `rows` are empty for tokenised text.

    `lines[rows[i]]` is the row of word i: ranges such as 1-2 and empty nodes are not words.
    Blank lines and comments with no words after them make a sentence without words.
    """

    words: list[str]
    tags: Sequence[str] = ()
    lines: Sequence[str] = ()
    rows: Sequence[int] = ()
    line_number: int = 0

    @property
    def is_tagged(self) -> bool:
        return any(tag != NO_TAG for tag in self.tags)

    @property
    def is_padding(self) -> bool:
        """Whether this is CoNLL-U that holds no word. An empty line of text is a sentence."""
        return bool(self.lines) and not self.words

    def misc(self, key: str) -> list[str | None]:
        """Each word's value for `key` in the MISC column."""
        cells = (self.lines[row].rpartition("\t")[2].strip().split("|") for row in self.rows)
        return [dict(item.partition("=")[::2] for item in cell).get(key) for cell in cells]


def read_sentences(text: Text) -> Iterator[Sentence]:
    """The first line that is neither blank nor a comment decides the format for the whole text."""
    lines, head, first = read_lines(text), list[str](), 1
    for line in lines:
        if is_live(text) and not head and not line.strip():  # Both formats answer it alike.
            yield Sentence([], line_number=first)
            first += 1
            continue
        head.append(line)
        may_be_comment = line.startswith("# " if is_live(text) else "#")
        if line.strip() and not may_be_comment:
            break
    if head and _FIRST_ROW.match(head[-1]):
        yield from _blocks(text, chain(head, lines), first)
    else:
        if head and _LIKE_A_FIRST_ROW.match(head[-1]):
            _log.warning(
                "%s is read as tokenised text; CoNLL-U has 10 tab-separated columns and no header",
                name_of(text),
            )
        for number, line in enumerate(without_numbers(text, chain(head, lines)), first):
            yield Sentence(split_tokens(line), line_number=number)


def _blocks(text: Text, lines: Iterable[str], first: int) -> Iterator[Sentence]:
    block: list[str] = []
    for line in lines:
        block.append(line if line.strip() else "")
        if not block[-1]:
            yield _parse(text, block, first)
            block, first = [], first + len(block)
    if block:
        yield _parse(text, block, first)


def _parse(text: Text, lines: list[str], first: int) -> Sentence:
    words, tags, rows = [], [], []
    for row, line in enumerate(lines):
        if not line or line.startswith("#"):
            continue
        lines[row] = line.rstrip(" \t")
        cells = lines[row].split("\t")
        if len(cells) != _N_COLUMNS:
            problem = f"expected the 10 tab-separated columns of CoNLL-U, but found {len(cells)}"
            raise line_error(text, first + row, problem)
        if not _ID.fullmatch(cells[0]):
            raise line_error(text, first + row, f"expected a word's number, not {cells[0][:50]!r}")
        if cells[0].isdigit():
            words.append(cells[1])
            tags.append(cells[3])
            rows.append(row)
    return Sentence(words=words, tags=tags, lines=lines, rows=rows, line_number=first)


def with_misc(lines: Sequence[str], rows: Sequence[int], key: str, values: list[str]) -> list[str]:
    """The lines, with `key=value` in each word's MISC column in place of any earlier value."""
    marked = list(lines)
    for row, value in zip(rows, values, strict=True):
        rest, _, cell = lines[row].rpartition("\t")
        kept = [item for item in cell.split("|") if item.partition("=")[0] not in (key, "_")]
        marked[row] = rest + "\t" + "|".join([*kept, f"{key}={value}"])
    return marked
