"""Reading a table of spelling rules, as it is typed or as a spreadsheet saves it."""

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from mtplug._errors import InputError
from mtplug._wording import listed
from mtplug.text.data_files import data_lines
from mtplug.text.lines import Text, as_file, line_error, name_of
from mtplug.text.normalize import normalize
from mtplug.text.rule_files import read_rule_rows
from mtplug.text.wordlists.cells import number_in
from mtplug.text.wordlists.layout import is_column_name

_BUILT_IN = ("he-en", "hi-ur")
_SETTINGS = ("gap_cost", "max_cost", "min_letters")
_NOTHING = "_"
_MAX_RULE_LENGTH = 8


@dataclass(frozen=True)
class RuleTable:
    """The cost of writing a source string as a target string, and the table's three settings.

    Attributes:
        gap_cost: The cost of dropping or inserting a letter where no rule says otherwise.
        max_cost: A pair that costs more is refused.
        min_letters: A word needs this many letters, not counting those that are free to drop.

    The defaults were set by judgement, and allow one gap in a pair.
    """

    costs: dict[tuple[str, str], float]
    gap_cost: float = 0.6
    max_cost: float = 0.6
    min_letters: float = 1


def read_rules(rules: Text) -> RuleTable:
    """Rows of sources, targets and a cost, with alternatives between spaces and `_` for none."""
    costs: dict[tuple[str, str], float] = {}
    settings = {}
    for number, cells in _rows(_resolved(rules)):
        name, *values = " ".join(cells).split()
        if (name := name.lower().replace("-", "_")) in _SETTINGS:
            settings[name] = _amount(" ".join(values), rules, number)
            continue
        if len(cells) not in (2, 3) or not all(cells):
            raise line_error(
                rules,
                number,
                "expected source letters, target letters and perhaps a cost, with tabs between "
                f"them and {_NOTHING} for no letter, but found {cells!r:.80}",
            )
        cost = _amount(cells[2], rules, number) if len(cells) == 3 else 0.0
        sources, targets = (_letters(cell, rules, number) for cell in cells[:2])
        for rule in product(sources, targets):
            if any(rule):
                costs[rule] = min(cost, costs.get(rule, math.inf))
    if not costs:
        raise InputError(f"there are no rules in {name_of(rules)}")
    return RuleTable(costs, **settings)


def _resolved(rules: Text) -> Text:
    """The lines of the built-in table of this name, or else the user's own table."""
    file = as_file(rules)
    if file is not None and file.path in _BUILT_IN:
        return data_lines("mtplug.mining", f"{file.path}.tsv")
    if file is not None and file.path != "-" and not os.path.lexists(file.path):
        raise InputError(
            f"cannot read {name_of(rules)[:200]}: it is neither a file nor a built-in table, "
            f"which are {listed(_BUILT_IN)}"
        )
    return rules


def _rows(rules: Text) -> Iterator[tuple[int, list[str]]]:
    """Each line's number and cells, without any indent. A header is left out."""
    is_first = True
    for number, cells in read_rule_rows(rules):
        # An empty first cell is an indent, unless only one side and a cost follow it.
        while not cells[0] and not (len(cells) == 3 and cells[2][0].isdigit()):
            del cells[0]
        if not (is_first and _is_header(cells)):
            is_first = False
            yield number, cells


def _is_header(cells: list[str]) -> bool:
    """Whether a first row names the columns.

    A language code such as `hi` could also be a rule's letters, so it counts as a name only if a
    word stands in place of the cost.
    """
    if len(cells) == 3:
        return math.isnan(number_in(cells[2])) and all(map(is_column_name, cells[:2]))
    return len(cells) == 2 and all(len(cell) > 3 and is_column_name(cell) for cell in cells)


def _letters(cell: str, rules: Text, line_number: int) -> list[str]:
    alternatives = [normalize(text.replace(_NOTHING, "")) for text in cell.split()]
    if len(longest := max(alternatives, key=len)) > _MAX_RULE_LENGTH:
        problem = f"{longest[:50]!r} is too long; a rule may have {_MAX_RULE_LENGTH} letters a side"
        raise line_error(rules, line_number, problem)
    return alternatives


def _amount(cell: str, rules: Text, line_number: int) -> float:
    amount = number_in(cell)
    if not 0 <= amount < math.inf:
        raise line_error(rules, line_number, f"expected a number such as 0.3, not {cell[:50]!r}")
    return amount
