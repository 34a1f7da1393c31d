"""Mined pairs with their character alignments, and the character table as a heat map."""

import unicodedata
from collections import Counter
from itertools import islice

from mtplug._errors import InputError
from mtplug.mining.mine import mine
from mtplug.mining.miner import Miner
from mtplug.report.page import escape, grid, isolated, note, page, shown_rows
from mtplug.storage.atomic import PathName
from mtplug.text.lines import name_of
from mtplug.text.wordlists.reader import Columns, WordList, read_rows

# These limits were set by judgement.
_N_ROWS_TO_LEARN_FROM = 100_000
_MAX_CHARACTERS = 60  # On each side of the heat map.
_MIN_SHARE = 0.001  # A rarer character is left out of the heat map.
_NOTHING = "∅"


def view_pairs(
    pairs: WordList,
    *,
    model: Miner | PathName | None = None,
    columns: Columns = None,
    first: int = 1,
    count: int = 100,
) -> str:
    """An HTML page with the character table, and `count` pairs from number `first` on.

    `pairs` is the output of `mine`, or any list; further columns are shown as they are. `model`
    is the miner to show. By default one is trained on the list.
    """
    shown = shown_rows(first, count)
    complete = (row for row in read_rows(pairs, columns=columns) if all(row[:2]))
    rows = list(islice(complete, max(shown.stop, _N_ROWS_TO_LEARN_FROM)))
    if model is None:
        model = mine([row[:2] for row in rows]).miner
        if model is None:
            raise InputError(
                f"no character table can be learned from {name_of(pairs)}; give a model"
            )
    miner = model if isinstance(model, Miner) else Miner.load(model)
    listed = (_pair_row(miner, number + 1, rows[number]) for number in shown if number < len(rows))
    return page(
        "Transliterations",
        [
            '<div class="sheet columns"><div><h2>Character table</h2>',
            note(
                "How each source character, by row, is written: darker is likelier.<br>"
                f"{_NOTHING} is no character. Point at a cell for its figures."
            ),
            _heat_map(miner),
            "</div><div><h2>Pairs</h2>",
            note("Characters are aligned first to last, in the direction of the source."),
            '<table class="rows">',
            *listed,
            "</table></div></div>",
        ],
    )


def _heat_map(miner: Miner) -> str:
    table = {row[:2]: row for row in miner.character_table()}
    by_source, by_target = Counter[str](), Counter[str]()
    for row in table.values():
        by_source[row.source] += round(row.frequency)
        by_target[row.target] += round(row.frequency)
    sources, targets = (
        sorted(
            character
            for character, count in counts.most_common(_MAX_CHARACTERS)
            if count >= _MIN_SHARE * counts.total()
        )
        for counts in (by_source, by_target)
    )

    def cell(source: str, target: str) -> str:
        row = table.get((source, target))
        if row is None:
            return "<td></td>"
        figures = f"p = {row.probability:.3f}, count {row.frequency:.1f}"
        title = escape(_shown(source)) + "\n" + escape(_shown(target)) + "\n" + figures
        colour = f"rgb(47 93 158/{row.probability**0.6:.2f})"
        return f'<td style="background:{colour}" title="{title}"></td>'

    rows = ((_shown(source), [cell(source, target) for target in targets]) for source in sources)
    return grid("grid heat", "", map(_shown, targets), rows)


def _pair_row(miner: Miner, number: int, row: tuple[str, ...]) -> str:
    try:
        units = miner.align(*row[:2])
    except InputError:  # Too long a word.
        units = []
    boxes = "".join(
        f'<span class="{"both" if one and other else "alone"}">'
        f"{isolated(_shown(one))}{isolated(_shown(other))}</span>"
        for one, other in units
    )
    is_right_to_left = any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in row[0])
    cells = [f"<small>{number}</small>", *map(isolated, row)]
    cells.append(f'<div class="units" dir="{"rtl" if is_right_to_left else "ltr"}">{boxes}</div>')
    return f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"


def _shown(character: str) -> str:
    """A character that can stand alone: a mark gets a circle to sit on."""
    if not character.strip():
        return "␣" if character else _NOTHING
    return "◌" * unicodedata.category(character[0]).startswith("M") + character
