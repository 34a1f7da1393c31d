"""The links of many sentence pairs, as flat arrays."""

from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Int32s, Int64s
from mtplug.text.corpora.links import Link


class FlatLinks(NamedTuple):
    """The links of sentence pair k are at `starts[k]:starts[k + 1]`.

    Positions are at least 0 and under 2 ** 30.
    """

    starts: Int64s
    sources: Int32s
    targets: Int32s

    @classmethod
    def from_lists(cls, sentences: Sequence[Sequence[Link]]) -> "FlatLinks":
        starts = np.cumsum([0, *map(len, sentences)], dtype=np.int64)
        positions = np.fromiter(chain.from_iterable(chain.from_iterable(sentences)), np.int32)
        return cls(starts=starts, sources=positions[0::2].copy(), targets=positions[1::2].copy())

    def to_lists(self) -> list[list[Link]]:
        links = list(zip(self.sources.tolist(), self.targets.tolist(), strict=True))
        return [links[start:end] for start, end in pairwise(self.starts.tolist())]
