"""Scoring mined transliteration pairs."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mtplug._errors import InputError
from mtplug.evaluation.ratios import f_score, percent
from mtplug.text.lines import check_one_stdin, line_error, name_of
from mtplug.text.normalize import normalize
from mtplug.text.wordlists.reader import Columns, WordList, read_numbered_rows, read_rows

_log = logging.getLogger(__name__)

_EXACT, _CLOSE, _OTHER = _CLASSES = ("transliteration", "close", "other")
_LABELS = {
    **{name: name for name in _CLASSES},
    **dict.fromkeys(("1", "1.0", "yes", "y", "true"), _EXACT),
    **dict.fromkeys(("0", "0.0", "no", "n", "false"), _OTHER),
}
_Pair = tuple[str, str]


@dataclass(frozen=True)
class PairScores:
    """Percentages. A mined `close` pair is wrong, but the lenient scores leave it out.

    `n_gold` counts the true pairs, and `n_scored` the mined pairs that the gold can judge.
    """

    precision: float
    recall: float
    f1: float
    lenient_precision: float
    lenient_f1: float
    n_gold: int
    n_mined: int
    n_scored: int

    def __str__(self) -> str:
        recall = f"recall {self.recall:.2f}"
        return (
            f"strict   precision {self.precision:.2f}  {recall}  F1 {self.f1:.2f}\n"
            f"lenient  precision {self.lenient_precision:.2f}  {recall}  F1 {self.lenient_f1:.2f}\n"
            f"({self.n_gold:,} true pairs; {self.n_mined:,} mined, {self.n_scored:,} scored)"
        )


def evaluate_pairs(gold: WordList, hypothesis: WordList, *, columns: Columns = None) -> PairScores:
    """Score mined pairs against labelled pairs, or against the list of all true ones.

    The gold's third column, if it has labels, holds `transliteration`, `close` or `other`; then
    only labelled pairs are scored. `columns` picks the gold's columns. Of a hypothesis that names
    classes, the pairs of class `transliteration` count as mined.
    """
    check_one_stdin(gold, hypothesis)
    labels, is_labelled = _read_labels(gold, columns)
    n_gold = sum(label == _EXACT for label in labels.values())
    if not n_gold:
        raise InputError(f"there are no true pairs in the gold, {name_of(gold)}")
    mined = set(_mined_pairs(hypothesis))
    counts = Counter(labels.get(pair) for pair in mined)
    n_scored = len(mined) - counts[None] * is_labelled
    if mined and counts[None] == len(mined):
        _log.warning("no mined pair is in the gold; are the columns in the same order?")
    recall = percent(counts[_EXACT], n_gold)
    strict = percent(counts[_EXACT], n_scored)
    lenient = percent(counts[_EXACT], n_scored - counts[_CLOSE])
    return PairScores(
        precision=strict,
        recall=recall,
        f1=f_score(strict, recall),
        lenient_precision=lenient,
        lenient_f1=f_score(lenient, recall),
        n_gold=n_gold,
        n_mined=len(mined),
        n_scored=n_scored,
    )


def _read_labels(gold: WordList, columns: Columns) -> tuple[dict[_Pair, str], bool]:
    rows = [
        (number, (normalize(row[0]), normalize(row[1])), _label_cell(row[2:]))
        for number, row in read_numbered_rows(gold, columns=columns)
        if all(row[:2])
    ]
    is_labelled = _are_labels([third for _, _, third in rows])
    labels: dict[_Pair, str] = {}
    for number, pair, third in rows:
        label = _LABELS.get(third) if is_labelled else _EXACT
        if label is None:
            problem = f"expected one of the labels {', '.join(_CLASSES)}, not {third[:50]!r}"
            raise line_error(gold, number, problem)
        if labels.setdefault(pair, label) != label:
            _log.warning("%s, line %d: this pair keeps its earlier label", name_of(gold), number)
    return labels, is_labelled


def _label_cell(rest: Sequence[str]) -> str:
    """The class, even after a probability as in `mine --all`; or else the first cell."""
    cells = [cell.lower() for cell in rest]
    return next((cell for cell in cells if cell in _CLASSES), "".join(cells[:1]))


def _are_labels(cells: list[str]) -> bool:
    """Whether a column holds labels. One with nothing but ones holds counts or weights."""
    labels = [_LABELS[cell] for cell in cells if cell in _LABELS]
    if any(cell in _CLASSES for cell in cells) or (
        _OTHER in labels and 2 * len(labels) > len(cells)
    ):
        return True
    return len(labels) == len(cells) and not set(cells) <= {"1", "1.0"}


def _mined_pairs(hypothesis: WordList) -> Iterator[_Pair]:
    for source, target, *rest in read_rows(hypothesis):
        if source and target and _CLOSE not in rest and _OTHER not in rest:
            yield normalize(source), normalize(target)
