"""The t-table as a hook sees it between two iterations of EM."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from mtplug._arrays import Float32s, Int32s
from mtplug._errors import UsageError
from mtplug._facade import Facade
from mtplug.alignment.corpus.counts import Counts
from mtplug.alignment.em.model import AlignmentModel


class EditableCounts:
    """A model's counts while hooks change them. It is the object behind the public `TTable`."""

    def __init__(self, model: AlignmentModel, *, is_last: bool) -> None:
        self.model, self.is_last = model, is_last
        self._counts = model.counts
        self._added: list[Counts] = []

    @property
    def counts(self) -> Counts:
        """Each pair once, with all that was added so far."""
        if self._added:
            self._counts, self._added = self._counts.plus(Counts.joined(self._added)), []
        return self._counts

    def add(self, counts: Counts) -> None:
        """Add counts. They are summed with the others only when `counts` is next read."""
        self._added.append(counts)

    @cached_property
    def words(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Copies of both vocabularies, which a hook cannot change."""
        source, target = self.model.words
        return tuple(source), tuple(target)

    def find(self, source: str, target: str) -> tuple[int, int]:
        """The numbers of two words in any surface form. An unseen word has a negative one."""
        one, other = (language.vocabulary for language in self.model.languages)
        return one.find(one.normalize(source)), other.find(other.normalize(target))


class TTable(Facade[EditableCounts]):
    """The expected counts of word pairs, from which the next iteration's t(f | e) is made.

    Entry k is the pair `source_words[source[k]]`, `target_words[target[k]]`. It has the count
    `forward[k]` towards t(target | source) and `reverse[k]` towards t(source | target). A hook may
    change these two arrays in place, or call `add`. A change lasts for one iteration.
    """

    @property
    def iteration(self) -> int:
        """How many iterations have run, from 1."""
        return self._inner.model.n_iterations

    @property
    def stage(self) -> str:
        """The model of the iteration that has just run: ibm1, ibm2 or hmm."""
        return self._inner.model.last_stage

    @property
    def is_last(self) -> bool:
        """Whether training ends here, so that this table is used for the output and saved."""
        return self._inner.is_last

    @property
    def source_words(self) -> Sequence[str]:
        """The normalised source vocabulary."""
        return self._inner.words[0]

    @property
    def target_words(self) -> Sequence[str]:
        """The normalised target vocabulary."""
        return self._inner.words[1]

    @property
    def source(self) -> Int32s:
        return _read_only(self._inner.counts.source)

    @property
    def target(self) -> Int32s:
        return _read_only(self._inner.counts.target)

    @property
    def forward(self) -> Float32s:
        return self._inner.counts.forward

    @forward.setter
    def forward(self, counts: ArrayLike) -> None:
        _overwrite(self.forward, counts, "forward")

    @property
    def reverse(self) -> Float32s:
        return self._inner.counts.reverse

    @reverse.setter
    def reverse(self, counts: ArrayLike) -> None:
        _overwrite(self.reverse, counts, "reverse")

    def probability(self, source: str, target: str, *, reverse: bool = False) -> float:
        """The relative frequency t(target | source), or t(source | target), before back-off."""
        counts, (one, other) = self._inner.counts, self._inner.find(source, target)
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
            if min(found := self._inner.find(source, target)) >= 0:
                ids.append(found)
                weights.append(count)
        sources, targets = np.array(ids, np.int32).reshape(-1, 2).T.copy()
        self._inner.add(Counts.symmetric(sources, targets, np.array(weights, np.float32)))


Hook: TypeAlias = Callable[[TTable], object]


def run_hooks(model: AlignmentModel, hooks: Sequence[Hook], *, is_last: bool) -> AlignmentModel:
    """The model with the counts that the hooks leave."""
    if not hooks:
        return model
    editable = EditableCounts(model, is_last=is_last)
    table = TTable(editable)
    for hook in hooks:
        hook(table)
    counts = editable.counts
    if not counts.are_valid():
        raise UsageError(
            f"a hook left a negative, huge or NaN count in iteration {table.iteration}"
        )
    return model.with_counts(counts)


def _overwrite(column: Float32s, counts: ArrayLike, name: str) -> None:
    """Python ends `table.forward *= 2` with an assignment, so assigning has to work in place."""
    if np.shape(counts) not in ((), column.shape):
        raise UsageError(
            f"a hook set {name} to counts of the shape {np.shape(counts)}, but the table has "
            f"{len(column):,} pairs; give one count for each, or call add for new pairs"
        )
    column[:] = counts


def _read_only(array: Int32s) -> Int32s:
    view = array.view()
    view.flags.writeable = False
    return view
