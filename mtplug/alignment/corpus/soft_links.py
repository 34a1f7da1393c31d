"""Weighted links of a shard: what an E-step yields, and what decoding chooses from."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Int32s, Int64s
from mtplug.alignment.corpus.counts import Counts
from mtplug.alignment.corpus.flat_links import FlatLinks
from mtplug.alignment.corpus.shards import Shard


class SoftLinks(NamedTuple):
    """Sentence k's links are at `starts[k]:starts[k + 1]`, in the order of their sources."""

    starts: Int64s
    sources: Int32s
    targets: Int32s
    forward: Float32s
    reverse: Float32s
    source_nulls: Float32s  # By token: the probability that the empty word explains it.
    target_nulls: Float32s

    @classmethod
    def allocate(cls, shard: Shard, capacity: int) -> "SoftLinks":
        """No links yet, and room for `capacity`."""
        return cls(
            starts=np.zeros(shard.n_sentences + 1, np.int64),
            sources=np.empty(capacity, np.int32),
            targets=np.empty(capacity, np.int32),
            forward=np.empty(capacity, np.float32),
            reverse=np.empty(capacity, np.float32),
            source_nulls=np.zeros(len(shard.source), np.float32),
            target_nulls=np.zeros(len(shard.target), np.float32),
        )

    @classmethod
    def from_tokens(
        cls, shard: Shard, sources: Int32s | Int64s, targets: Int32s | Int64s, weights: Float32s
    ) -> "SoftLinks":
        """Links between tokens, in the order of their sources, weighing the same both ways."""
        links = shard.positions(sources, targets)
        return cls.allocate(shard, 0)._replace(**links._asdict(), forward=weights, reverse=weights)

    @classmethod
    def joined(cls, shard: Shard, parts: Sequence["SoftLinks"]) -> "SoftLinks | None":
        """The links of several results of `from_tokens`, or None if there is no part."""
        if len(parts) < 2:
            return parts[0] if parts else None
        columns = zip(*((*part.tokens(shard), part.forward) for part in parts), strict=True)
        sources, targets, weights = map(np.concatenate, columns)
        order = np.argsort(sources, kind="stable")
        return cls.from_tokens(shard, sources[order], targets[order], weights[order])

    def trimmed(self) -> "SoftLinks":
        """A copy without the unused room."""
        used = slice(self.starts[-1])
        return self._replace(
            sources=self.sources[used].copy(),
            targets=self.targets[used].copy(),
            forward=self.forward[used].copy(),
            reverse=self.reverse[used].copy(),
        )

    def tokens(self, shard: Shard) -> tuple[Int64s, Int64s]:
        """Where each link's two words are in the shard's arrays of tokens."""
        return shard.tokens(FlatLinks(self.starts, self.sources, self.targets))

    def counts(self, shard: Shard) -> Counts:
        """The links by word instead of by position."""
        sources, targets = self.tokens(shard)
        return Counts(
            source=shard.source[sources],
            target=shard.target[targets],
            forward=self.forward,
            reverse=self.reverse,
        )

    def check(self, shard: Shard) -> None:
        """Raise ValueError unless the kernels can safely take these as the shard's links."""
        like, n_links = SoftLinks.allocate(shard, int(self.starts[-1])), np.diff(self.starts)
        is_whole = [(a.shape, a.dtype) for a in self] == [(a.shape, a.dtype) for a in like]
        if not is_whole or self.starts[0] != 0 or (n_links < 0).any():
            raise ValueError("the links do not fit the text")
        for positions, lengths in zip((self.sources, self.targets), shard.lengths(), strict=True):
            if not ((positions >= 0) & (positions < np.repeat(lengths, n_links))).all():
                raise ValueError("a link lies outside its sentence")
