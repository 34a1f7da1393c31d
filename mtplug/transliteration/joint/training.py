"""Training the joint n-gram model on word pairs."""

from collections.abc import Iterable

import numpy as np

from mtplug._errors import InputError
from mtplug.text.wordlists.reader import Row
from mtplug.transliteration.engine import TransliterationEngine
from mtplug.transliteration.joint.model import JointModel, train_joint
from mtplug.transliteration.letters import as_written, letters_if_short
from mtplug.transliteration.units.inventory import report_pairs

DEFAULT_ORDER = 7  # It was set by judgement.


def train_on_rows(rows: Iterable[tuple[Row, float]], order: int, threads: int | None) -> JointModel:
    """Train on weighted rows of a word list, and log how many of them were used."""
    distinct = _DistinctPairs((row[0], row[1], weight) for row, weight in rows)
    model, n_unrelated = train_joint(
        distinct.sources,
        distinct.targets,
        distinct.weights,
        order=order,
        written=distinct.written,
        threads=threads,
    )
    report_pairs(len(distinct.sources), n_unrelated)
    return model


def train_quietly(
    pairs: Iterable[tuple[str, str]], *, order: int, threads: int | None = None
) -> TransliterationEngine | None:
    """An n-gram model that writes normalised words; None if the pairs teach nothing."""
    distinct = _DistinctPairs((source, target, 1.0) for source, target in pairs)
    if not distinct.sources:
        return None
    try:
        model, _ = train_joint(
            distinct.sources, distinct.targets, distinct.weights, order=order, threads=threads
        )
    except InputError:  # No pair can be cut into units.
        return None
    return TransliterationEngine(model)


class _DistinctPairs:
    """Distinct pairs of letters, with the weights of equal ones added up."""

    def __init__(self, rows: Iterable[tuple[str, str, float]]) -> None:
        totals: dict[tuple[str, str], float] = {}
        self.written: list[str] = []
        for source, target, weight in rows:
            key = letters_if_short(source), letters_if_short(target)
            if key in totals:
                totals[key] += weight
            elif key[0] and key[1]:
                totals[key] = weight
                self.written.append(as_written(target, key[1]))
        self.sources, self.targets = [key[0] for key in totals], [key[1] for key in totals]
        self.weights = np.array(list(totals.values()))
