"""What mining gives back."""

from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Bools, Float32s, Int64s
from mtplug._wording import counted
from mtplug.mining.miner import Miner
from mtplug.mining.pairs import WordPairs

Label: TypeAlias = Literal["transliteration", "close", "other"]

_LABELS: tuple[Label, ...] = ("transliteration", "close", "other")
_EXACT, _CLOSE, _OTHER = range(3)
_BATCH_SIZE = 1 << 14


class MinedPair(NamedTuple):
    """Two words as they were written, the probability of an exact transliteration, and a class."""

    source: str
    target: str
    probability: float
    label: Label


class MinedPairs:
    """The accepted pairs, best first: iterate over them, or take their `len`.

    `miner` is the model that scored them, or None if there is none.
    """

    def __init__(
        self,
        _written: WordPairs,
        _scores: Float32s,
        _accepted: Bools,
        _close: Bools | None = None,
        _miner: Miner | None = None,
    ) -> None:
        """Not for direct use: `mine` makes it."""
        self.miner = _miner
        self._written, self._scores = _written, _scores
        self._labels: NDArray[np.int8] = np.full(len(_scores), _OTHER, np.int8)
        if _close is not None:
            self._labels[_close] = _CLOSE
        self._labels[_accepted] = _EXACT

    def __len__(self) -> int:
        return int(np.count_nonzero(self._labels == _EXACT))

    def __iter__(self) -> Iterator[MinedPair]:
        rows = np.flatnonzero(self._labels == _EXACT)
        return self._pairs(rows[np.argsort(-self._scores[rows], kind="stable")])

    def all(self) -> Iterator[MinedPair]:
        """Every distinct candidate, best first, whatever its class."""
        return self._pairs(np.argsort(-self._scores, kind="stable"))

    def _pairs(self, rows: Int64s) -> Iterator[MinedPair]:
        for start in range(0, len(rows), _BATCH_SIZE):
            batch = rows[start : start + _BATCH_SIZE]
            words, scores = self._written.select(batch).words(), self._scores[batch].tolist()
            for pair, score, label in zip(words, scores, self._labels[batch].tolist(), strict=True):
                yield MinedPair(*pair, score, _LABELS[label])

    def __str__(self) -> str:
        found = counted(len(self), "transliteration")
        if n_close := int(np.count_nonzero(self._labels == _CLOSE)):
            found += f", and {counted(n_close, 'close one')},"
        return f"{found} among {counted(len(self._scores), 'word pair')}"

    def __repr__(self) -> str:
        return f"<MinedPairs: {self}>"
