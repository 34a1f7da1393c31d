"""The weights of training pairs: from a column that is named, or from the output of `mine`."""

import logging
from collections.abc import Iterator, Sequence

from mtplug._wording import counted
from mtplug.text.lines import line_error
from mtplug.text.wordlists.cells import number_in
from mtplug.text.wordlists.reader import Row, WordList, read_numbered_rows

_REJECTED = ("close", "other")  # Classes in the output of `mine --all`.
_NEGLIGIBLE_WEIGHT = 1e-4  # Lighter rows are left out. This was set by judgement.
_log = logging.getLogger(__name__)


def weighted_rows(
    pairs: WordList, columns: list[str | int], supplements: list[str | int]
) -> Iterator[tuple[Row, float]]:
    """Each source and target, followed by its supplements, with the weight of the row.

    `columns` is empty if the user chose none.
    """
    may_be_mined = set(columns) <= {1, 2} and not supplements
    wanted = (columns or [1, 2]) + supplements if supplements else columns
    numbered = list(read_numbered_rows(pairs, columns=wanted, with_rest=may_be_mined))
    if len(columns) == 3:
        weights = [_stated_weight(pairs, number, row[2]) for number, row in numbered]
    elif supplements:
        weights = [1.0] * len(numbered)
    else:
        weights = _probabilities(pairs, numbered)
    # Smoothing takes weights for counts, so the best pair must count at least once.
    scale = min(max(weights, default=0.0), 1.0) or 1.0
    if n_weightless := sum(weight / scale <= _NEGLIGIBLE_WEIGHT for weight in weights):
        _log.info(
            "left out %s with a weight near 0 in the third column, or the class close or other "
            "in the fourth",
            counted(n_weightless, "row"),
        )
    for (_, row), weight in zip(numbered, weights, strict=True):
        if weight / scale > _NEGLIGIBLE_WEIGHT:
            yield (*row[:2], *row[len(row) - len(supplements) :]), weight / scale


def _probabilities(pairs: WordList, rows: Sequence[tuple[int, Row]]) -> list[float]:
    """The third column, if it holds probabilities, and otherwise a 1 for each row."""
    weights = [number_in(row[2]) if len(row) > 2 and row[2] else 1.0 for _, row in rows]
    out_of_range = [index for index, weight in enumerate(weights) if not 0 <= weight <= 1]
    if out_of_range and sum(0 < weight < 1 for weight in weights) > len(rows) / 2:
        number, row = rows[out_of_range[0]]
        raise line_error(pairs, number, f"expected a probability, not {row[2][:50]!r}")
    if out_of_range:
        if any(weight > 1 for weight in weights):
            _log.info("the third column is ignored; to weigh by it, name three columns")
        weights = [1.0] * len(rows)
    return [
        0.0 if len(row) > 3 and row[3] in _REJECTED else weight
        for (_, row), weight in zip(rows, weights, strict=True)
    ]


def _stated_weight(pairs: WordList, line_number: int, cell: str) -> float:
    weight = number_in(cell)
    if not 0 <= weight <= 1e15:
        raise line_error(pairs, line_number, f"expected a weight of 0 or more, not {cell[:50]!r}")
    return weight
