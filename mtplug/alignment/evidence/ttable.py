"""The t-table as a hook sees it between two iterations of EM."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

import numpy as np

from mtplug._arrays import Float32s, Int32s
from mtplug._errors import UsageError
from mtplug.alignment.corpus.counts import Counts
from mtplug.alignment.em.model import Model
from mtplug.text.normalize import normalize


class TTable:
    """The expected counts of word pairs, from which the next iteration's t(f | e) is made.

    Entry k is the pair `source_words[source[k]]`, `target_words[target[k]]`. It has the count
    `forward[k]` towards t(target | source) and `reverse[k]` towards t(source | target). A hook may
    change these two arrays in place, or call `add`. A change lasts for one iteration.
    """

    def __init__(self, _model: Model) -> None:
        """Not for direct use: training hands one to each hook."""
        self._model, self._counts = _model, _model.counts
        self._added: list[Counts] = []

    @property
    def iteration(self) -> int:
        """How many iterations have run, from 1."""
        return self._model.n_iterations

    @property
    def stage(self) -> str:
        """The model of the iteration that has just run: ibm1, ibm2 or hmm."""
        return self._model.settings.stages[self.iteration - 1]

    @property
    def is_last(self) -> bool:
        """Whether this table is the one that is used for the output, and saved."""
        return self.iteration == len(self._model.settings.stages)

    @property
    def source_words(self) -> Sequence[str]:
        """The normalised source vocabulary."""
        return tuple(self._model.languages[0].vocabulary.words)

    @property
    def target_words(self) -> Sequence[str]:
        """The normalised target vocabulary."""
        return tuple(self._model.languages[1].vocabulary.words)

    @property
    def source(self) -> Int32s:
        return _read_only(self._current().source)

    @property
    def target(self) -> Int32s:
        return _read_only(self._current().target)

    @property
    def forward(self) -> Float32s:
        return self._current().forward

    @property
    def reverse(self) -> Float32s:
        return self._current().reverse

    def probability(self, source: str, target: str, *, reverse: bool = False) -> float:
        """The relative frequency t(target | source), or t(source | target), before back-off."""
        counts, (one, other) = self._current(), self._find(source, target)
        weights = counts.reverse if reverse else counts.forward
        row = counts.target == other if reverse else counts.source == one
        count = float(weights[(counts.source == one) & (counts.target == other)].sum())
        return count / float(weights[row].sum()) if count else 0.0

    def add(self, pairs: Iterable[tuple[str, str, float]]) -> None:
        """Add each (source word, target word, count) to both directions.

        Pairs with a word that is not in the corpus are skipped. Arrays that were taken from the
        table before this call are no longer part of it.
        """
        ids, weights = [], []
        for source, target, count in pairs:
            if not (math.isfinite(count) and count >= 0):
                raise UsageError(
                    f"a hook added {count} to {source!r} and {target!r}; counts are at least 0"
                )
            if min(found := self._find(source, target)) >= 0:
                ids.append(found)
                weights.append(count)
        sources, targets = np.array(ids, np.int32).reshape(-1, 2).T.copy()
        counts = np.array(weights, np.float32)
        self._add_counts(Counts(sources, targets, counts, counts))

    def _find(self, source: str, target: str) -> tuple[int, int]:
        one, other = (language.vocabulary for language in self._model.languages)
        return one.find(normalize(source)), other.find(normalize(target))

    def _add_counts(self, counts: Counts) -> None:
        self._added.append(counts)

    def _current(self) -> Counts:
        if self._added:
            self._counts, self._added = self._counts.plus(Counts.joined(self._added)), []
        return self._counts


Hook: TypeAlias = Callable[[TTable], object]


def run_hooks(model: Model, hooks: Sequence[Hook]) -> Model:
    """The model with the counts that the hooks leave."""
    if not hooks:
        return model
    table = TTable(model)
    for hook in hooks:
        hook(table)
    counts = table._current()
    if not counts.are_valid():
        raise UsageError(
            f"a hook left a negative, huge or NaN count in iteration {table.iteration}"
        )
    return model.with_counts(counts)


def _read_only(array: Int32s) -> Int32s:
    view = array.view()
    view.flags.writeable = False
    return view
