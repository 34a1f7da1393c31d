"""Executors run a function on every shard of a corpus, on threads or on a cluster."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, Protocol, TypeAlias, TypeVar

from mtplug._workers import ordered_map
from mtplug.alignment.corpus.shards import Corpus, Shard
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.storage.spool import Spool

_Result = TypeVar("_Result")
# (what all shards share, the shard's number, the shard, its last links) -> its new links, a result
Advance: TypeAlias = Callable[[Any, int, Shard, SoftLinks | None], tuple[SoftLinks | None, _Result]]


class Executor(Protocol):
    """Holds a corpus's shards, each with the links of its last E-step. Results come in order."""

    threads: int | None  # For the work that stays on this machine.

    def advance(self, function: Advance[_Result], shared: Any) -> Iterator[_Result]:
        """Run a pure function that replaces each shard's links."""

    def map(self, function: Callable[[Any, Shard], _Result], shared: Any) -> Iterator[_Result]:
        """Run a pure function of each shard."""

    def links(self) -> Spool:
        """The shards' links, for a checkpoint. Empty if they have none."""


class ThreadExecutor:
    """An `Executor` that works on the threads of this process."""

    def __init__(self, corpus: Corpus, links: Spool, threads: int | None) -> None:
        self._corpus, self._links, self.threads = corpus, links, threads

    def advance(self, function: Advance[_Result], shared: Any) -> Iterator[_Result]:
        old, self._links = self._links, Spool()
        tasks = (
            (number, shard, links_at(old, number)) for number, shard in enumerate(self._corpus)
        )
        for links, result in ordered_map(lambda task: function(shared, *task), tasks, self.threads):
            if links is not None:
                self._links.append(links)
            yield result

    def map(self, function: Callable[[Any, Shard], _Result], shared: Any) -> Iterator[_Result]:
        return ordered_map(partial(function, shared), self._corpus, self.threads)

    def links(self) -> Spool:
        return self._links


def links_at(links: Spool, shard_number: int) -> SoftLinks | None:
    return SoftLinks._make(links[shard_number]) if len(links) else None
