"""The alignment of a sentence pair, as the caller gets it."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from mtplug.alignment.decoding.decoder import Decoded
from mtplug.text.corpora.links import Link
from mtplug.text.corpora.parallel import split_tokens


class _Batch:
    """A shard's results. Each form of them is made for all its sentences when first asked for."""

    def __init__(self, decoded: Decoded, read_lines: Callable[[], list[tuple[str, str]]]) -> None:
        self.decoded, self._read_lines = decoded, read_lines

    @cached_property
    def lines(self) -> list[tuple[str, str]]:
        return self._read_lines()

    @cached_property
    def spans(self) -> list[slice]:
        return [slice(start, end) for start, end in pairwise(self.decoded.links.starts.tolist())]

    @cached_property
    def links(self) -> list[Link]:
        links = self.decoded.links
        return list(zip(links.sources.tolist(), links.targets.tolist(), strict=True))

    @cached_property
    def link_texts(self) -> list[str]:
        links = self.decoded.links
        width = int(links.targets.max(initial=0)) + 1
        codes, rows = np.unique(
            links.sources.astype(np.int64) * width + links.targets, return_inverse=True
        )
        texts = np.array([f"{code // width}-{code % width}" for code in codes.tolist()], object)
        return list(texts[rows].tolist())


class Alignment:
    """One sentence pair's word links: iterate over them, or take their `len`.

    `str(alignment)` is its line in Pharaoh format.
    """

    __slots__ = ("_batch", "_index")

    def __init__(self, _batch: _Batch, _index: int) -> None:
        """Not for direct use: aligning makes it."""
        self._batch, self._index = _batch, _index

    @property
    def links(self) -> list[Link]:
        """(source position, target position), counted from 0 and sorted."""
        return self._batch.links[self._batch.spans[self._index]]

    @property
    def probabilities(self) -> list[float]:
        """Each link's posterior. An attached function word has that of the link that it joins."""
        return list(self._batch.decoded.probabilities[self._batch.spans[self._index]].tolist())

    @property
    def score(self) -> float:
        """How much better than chance the sentences explain each other, in nats per token.

        It is -inf for a pair that was not aligned.
        """
        return float(self._batch.decoded.scores[self._index])

    @property
    def source(self) -> list[str]:
        """The source tokens, as they were written."""
        return split_tokens(self._batch.lines[self._index][0])

    @property
    def target(self) -> list[str]:
        """The target tokens, as they were written."""
        return split_tokens(self._batch.lines[self._index][1])

    def __iter__(self) -> Iterator[Link]:
        return iter(self.links)

    def __len__(self) -> int:
        span = self._batch.spans[self._index]
        return int(span.stop - span.start)

    def __str__(self) -> str:
        return " ".join(self._batch.link_texts[self._batch.spans[self._index]])

    def __repr__(self) -> str:
        return f"<Alignment {self}>"


def alignments_of(
    decoded: Decoded, read_lines: Callable[[], list[tuple[str, str]]]
) -> Iterator[Alignment]:
    batch = _Batch(decoded, read_lines)
    return (Alignment(batch, index) for index in range(len(decoded.scores)))
