"""The alignment of a sentence pair, as the caller gets it."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from mtplug._facade import Facade
from mtplug.alignment.corpus.shards import splitter
from mtplug.alignment.decoding.decoder import Decoded
from mtplug.text.corpora.links import Link
from mtplug.text.tokens.raw import CharacterSpan, spans_of


class AlignedShard:
    """A shard's results. Each form of them is made for all its sentences when first asked for."""

    def __init__(
        self,
        decoded: Decoded,
        read_lines: Callable[[], list[tuple[str, str]]],
        *,
        raw: bool = False,
    ) -> None:
        self.decoded, self._read_lines, self.raw = decoded, read_lines, raw

    def __iter__(self) -> Iterator["Alignment"]:
        return (Alignment((self, index)) for index in range(len(self.decoded.scores)))

    @cached_property
    def lines(self) -> list[tuple[str, str]]:
        """Each sentence pair as it was written."""
        return self._read_lines()

    def tokens(self, index: int, side: int) -> list[str]:
        """The tokens of one sentence pair's source (0) or target (1)."""
        return splitter(raw=self.raw)(self.lines[index][side])

    @cached_property
    def spans(self) -> list[slice]:
        """Where each sentence pair's links are in `links`, `link_texts` and the probabilities."""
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


class Alignment(Facade[tuple[AlignedShard, int]]):
    """One sentence pair's word links: iterate over them, or take their `len`.

    `str(alignment)` is its line in Pharaoh format.
    """

    @property
    def links(self) -> list[Link]:
        """(source position, target position), counted from 0 and sorted."""
        shard, index = self._inner
        return shard.links[shard.spans[index]]

    @property
    def probabilities(self) -> list[float]:
        """Each link's posterior. An attached function word has that of the link that it joins.

        After learning from `gold`, it is the probability that the gold would have the link.
        """
        shard, index = self._inner
        return list(shard.decoded.probabilities[shard.spans[index]].tolist())

    @property
    def score(self) -> float:
        """How much better than chance the sentences explain each other, in nats per token.

        It is -inf for a pair that was not aligned.
        """
        shard, index = self._inner
        return float(shard.decoded.scores[index])

    @property
    def source(self) -> list[str]:
        """The source tokens, as they were written."""
        shard, index = self._inner
        return shard.tokens(index, 0)

    @property
    def target(self) -> list[str]:
        """The target tokens, as they were written."""
        shard, index = self._inner
        return shard.tokens(index, 1)

    @property
    def source_spans(self) -> list[CharacterSpan]:
        """(start, end) for each source token, so that `line[start:end]` is the token."""
        shard, index = self._inner
        return spans_of(self.source, shard.lines[index][0])

    @property
    def target_spans(self) -> list[CharacterSpan]:
        """As `source_spans`, in the target's line."""
        shard, index = self._inner
        return spans_of(self.target, shard.lines[index][1])

    def __iter__(self) -> Iterator[Link]:
        return iter(self.links)

    def __len__(self) -> int:
        shard, index = self._inner
        span = shard.spans[index]
        return int(span.stop - span.start)

    def __str__(self) -> str:
        shard, index = self._inner
        return " ".join(shard.link_texts[shard.spans[index]])

    def __repr__(self) -> str:
        return f"<Alignment {self}>"
