"""Choosing lambda on gold links (Sajjad 2012, section 6.4.3)."""

import logging
from collections.abc import Callable, Iterable
from itertools import islice
from typing import TypeVar

from mtplug._errors import InputError
from mtplug.alignment.results import Alignment
from mtplug.evaluation.links import link_scores
from mtplug.text.corpora.links import GoldLinks, Links, read_all_gold
from mtplug.text.lines import name_of

# The grid was set by judgement, to reach well past the defaults of both recipes, 2 and 35.
WEIGHTS = (0.0, 1.0, 2.0, 5.0, 10.0, 20.0, 35.0, 60.0, 100.0)

_Result = TypeVar("_Result", bound=Iterable[Alignment])

_log = logging.getLogger(__name__)


def read_gold(gold: Links, *, one_based: bool = False) -> list[GoldLinks]:
    """The gold, up to its last link. It is read before training, to fail early."""
    lines = read_all_gold(gold, one_based=one_based)
    while lines and not lines[-1].possible:
        lines.pop()
    if not lines:
        raise InputError(f"there are no gold links in {name_of(gold)}")
    return lines


def choose_weight(
    align: Callable[[float], _Result], gold: list[GoldLinks], n_lines: int
) -> _Result:
    """The result with the best F1 on the first lines. A tie goes to the lower weight."""
    if len(gold) > n_lines:
        raise InputError(f"the gold has {len(gold):,} lines, but the text only {n_lines:,}")

    def trial(weight: float) -> tuple[float, float, _Result]:
        result = align(weight)
        found = (set(each.links) for each in islice(result, len(gold)))
        scores = link_scores(list(zip(found, gold, strict=True)))
        _log.info(
            "lambda %g: precision %.2f, recall %.2f, F1 %.2f",
            *(weight, scores.precision, scores.recall, scores.f1),
        )
        return scores.f1, weight, result

    _, weight, result = max(map(trial, WEIGHTS), key=lambda tried: tried[0])
    _log.info("chose lambda %g", weight)
    return result
