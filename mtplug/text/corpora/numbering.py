"""Lines that start with their number, as `nl`, `cat -n` and several shared tasks write them."""

import logging
import re
from collections.abc import Iterator, Sequence

from mtplug.text.lines import Text, as_file, line_error, name_of, read_lines

REMEDY = "--skip-line-numbers (in Python, mtplug.TextFile(path, skip_line_numbers=True))"
_BEFORE_TAB = re.compile(r" *\d+(?:\t| *$)(.*)", re.DOTALL)
_BEFORE_SPACE = re.compile(r" *\d+(?:[ \t]|$)(.*)", re.DOTALL)
_IN_TAG = re.compile(r"<s snum=\d+>(.*)</s>\s*", re.DOTALL)  # The 2003 and 2005 shared tasks'.
_FIRST_NUMBER = re.compile(r" *0*[01] ")
_N_LINES_TO_JUDGE = 100  # Set by judgement: no prose starts so many lines with a number and a tab.
_MAX_TABS = 8  # A row of CoNLL-U has more, and starts with its word's number.
_log = logging.getLogger(__name__)


def skips_numbers(text: object) -> bool:
    """Whether the user asked for the numbers of this text's lines to be skipped."""
    file = as_file(text)
    return file is not None and file.skip_line_numbers


def without_numbers(text: object, lines: Iterator[str]) -> Iterator[str]:
    """The lines of `text`, less their numbers if the user asked for that and it has any."""
    return _stripped(text, lines) if skips_numbers(text) else lines


def read_sentences(text: Text) -> list[str]:
    """One side of parallel text, whole. Its numbers are skipped if that was asked, or warned of."""
    lines = list(without_numbers(text, read_lines(text)))
    warn_of_numbers([(text, lines[:_N_LINES_TO_JUDGE])])
    return lines


def _stripped(text: object, lines: Iterator[str]) -> Iterator[str]:
    """The first line that is not blank shows how the file is numbered."""
    pattern = None
    for number, line in enumerate(lines, 1):
        if not line.strip():
            yield line
            continue
        pattern = pattern or _pattern_of(line) or (_FIRST_NUMBER.match(line) and _BEFORE_SPACE)
        if pattern is None:
            yield line
            yield from lines
            return
        match = pattern.fullmatch(line)
        if match is None:
            raise line_error(text, number, "does not start with a number, as the lines above do")
        yield match[1]


def _pattern_of(line: str) -> re.Pattern[str] | None:
    return next((pattern for pattern in (_BEFORE_TAB, _IN_TAG) if pattern.fullmatch(line)), None)


def _are_numbered(lines: Sequence[str]) -> bool:
    """Whether each of a text's first lines has a number and a tab before its words."""
    filled = [line for line in lines if line.strip()]
    if any(line.count("\t") > _MAX_TABS for line in filled):
        return False
    return all(map(_pattern_of, filled)) and any(not line.strip().isdigit() for line in filled)


def warn_of_numbers(heads: Sequence[tuple[object, Sequence[str]]]) -> None:
    """One warning for all texts with numbers that are not skipped. Each has its first lines."""
    texts = [text for text, lines in heads if not skips_numbers(text) and _are_numbered(lines)]
    if texts:
        _log.warning(
            "the lines of %s start with a number, which is read as a word and shifts every link; "
            "to skip it, give %s",
            *(" and ".join(dict.fromkeys(map(name_of, texts))), REMEDY),
        )
