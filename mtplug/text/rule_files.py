"""The one reader of rule files, whether they were typed by hand or saved by a spreadsheet.

The miner's rule tables, the translator's style files and the identifier's n-gram rules all have
one rule on each line. This module cuts the lines into cells, and each format interprets its own.
"""

import re
from collections.abc import Callable, Iterator, Sequence

from mtplug.text.lines import Text, read_lines
from mtplug.text.wordlists.cells import SPACES, split_cells

# The order matters. Decimal commas come with semicolons, and in a file with tabs both a comma and
# a semicolon may be the text of a rule.
_DELIMITERS = "\t;,"
# A comment, or the line on which Excel declares its delimiter.
_NO_RULE = re.compile(r'\s*"?(?:#|sep=\W*$)')


def read_rule_rows(
    text: Text,
    *,
    is_rule: Callable[[list[str]], bool] = lambda _: True,
    allow_spaces: bool = False,
) -> Iterator[tuple[int, list[str]]]:
    """Yield the number and the cells of each line, except for blank lines and # comments.

    Empty cells at the end of a line are dropped. Those at its start are kept.

    Args:
        text: The file, or its lines.
        is_rule: Tells whether the filled cells of a line have the shape of a rule. Where the
            file's main delimiter does not give that shape, the others are tried.
        allow_spaces: Cut a line at its spaces if no delimiter gives the shape of a rule.
    """
    lines = [(n, line) for n, line in enumerate(read_lines(text), 1) if not _NO_RULE.match(line)]
    delimiters = [mark for mark in _DELIMITERS if any(mark in line for _, line in lines)] or ["\t"]
    for number, line in lines:
        cells = _fitting_cells(line, delimiters, is_rule)
        if cells is None:
            cells = split_cells(line, SPACES if allow_spaces else delimiters[0])
        while cells and not cells[-1]:
            cells.pop()
        if cells and not cells[0].lstrip('"').startswith("#"):
            yield number, cells


def _fitting_cells(
    line: str, delimiters: Sequence[str], is_rule: Callable[[list[str]], bool]
) -> list[str] | None:
    """The cells by the first delimiter that makes the line a rule or a blank row, if any does."""
    for delimiter in delimiters:
        cells = split_cells(line, delimiter)
        filled = [cell for cell in cells if cell]
        if not filled or is_rule(filled):
            return cells
    return None
