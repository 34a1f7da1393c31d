"""The result of mining: every candidate pair, with a probability and a class."""

from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Bools, Float32s, Int64s
from mtplug._facade import Facade
from mtplug._wording import counted
from mtplug.mining.miner import Miner
from mtplug.mining.pairs import WordPairs

Label: TypeAlias = Literal["transliteration", "close", "other"]

_LABELS: tuple[Label, ...] = ("transliteration", "close", "other")
_EXACT, _CLOSE, _OTHER = range(3)
_BATCH_SIZE = 1 << 14  # This many pairs are turned into strings at a time.


class MinedPair(NamedTuple):
    """Two words as they were written, the probability of an exact transliteration, and a class."""

    source: str
    target: str
    probability: float
    label: Label


class LabelledPairs:
    """The candidates in their `written` forms, with a score and a class for each, as arrays."""

    def __init__(
        self,
        written: WordPairs,
        *,
        scores: Float32s,
        is_accepted: Bools,
        is_close: Bools | None = None,
    ) -> None:
        self._written, self._scores = written, scores
        self._labels: NDArray[np.int8] = np.full(len(scores), _OTHER, np.int8)
        if is_close is not None:
            self._labels[is_close] = _CLOSE
        self._labels[is_accepted] = _EXACT

    @property
    def n_accepted(self) -> int:
        return int(np.count_nonzero(self._labels == _EXACT))

    def accepted(self) -> Iterator[MinedPair]:
        """The pairs of class "transliteration", best first."""
        rows = np.flatnonzero(self._labels == _EXACT)
        return self._pairs(rows[np.argsort(-self._scores[rows], kind="stable")])

    def all(self) -> Iterator[MinedPair]:
        """The pairs of all classes, best first."""
        return self._pairs(np.argsort(-self._scores, kind="stable"))

    def summary(self) -> str:
        """How many pairs were found among how many, as a phrase for a message."""
        found = counted(self.n_accepted, "transliteration")
        if n_close := int(np.count_nonzero(self._labels == _CLOSE)):
            found += f", and {counted(n_close, 'close one')},"
        return f"{found} among {counted(len(self._scores), 'word pair')}"

    def _pairs(self, rows: Int64s) -> Iterator[MinedPair]:
        for start in range(0, len(rows), _BATCH_SIZE):
            batch = rows[start : start + _BATCH_SIZE]
            words, scores = self._written.select(batch).words(), self._scores[batch].tolist()
            labels = self._labels[batch].tolist()
            for (source, target), score, label in zip(words, scores, labels, strict=True):
                yield MinedPair(
                    source=source, target=target, probability=score, label=_LABELS[label]
                )


class MinedPairs(Facade[LabelledPairs]):
    """The accepted pairs, best first: iterate over them, or take their `len`.

    `miner` is the model that scored them, or None if there is none.
    """

    def __init__(self, _pairs: LabelledPairs, _miner: Miner | None = None) -> None:
        """Not for direct use: `mine` makes it."""
        super().__init__(_pairs)
        self.miner = _miner

    def __len__(self) -> int:
        return self._inner.n_accepted

    def __iter__(self) -> Iterator[MinedPair]:
        return self._inner.accepted()

    def all(self) -> Iterator[MinedPair]:
        """Every distinct candidate, best first, whatever its class."""
        return self._inner.all()

    def __str__(self) -> str:
        return self._inner.summary()

    def __repr__(self) -> str:
        return f"<MinedPairs: {self}>"
