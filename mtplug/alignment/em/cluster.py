"""The executor that works on a Dask cluster."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeAlias, TypeVar

from mtplug.alignment.corpus.shards import Corpus, Shard
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.em.executor import Advance, links_at
from mtplug.storage.remote import RemoteShards, Scheduler
from mtplug.storage.spool import Spool

_Result = TypeVar("_Result")
_ShardState: TypeAlias = tuple[Shard, SoftLinks | None]


class ClusterExecutor:
    """An `Executor` whose shards and links stay on the workers."""

    threads: int | None = 1

    def __init__(self, address: str, corpus: Corpus, links: Spool) -> None:
        def first_state(number: int) -> _ShardState:
            return Shard._make(corpus.shards[number]), links_at(links, number)

        self._scheduler = Scheduler(address)
        self._shards = RemoteShards(self._scheduler, len(corpus.shards), first_state)

    def __enter__(self) -> "ClusterExecutor":
        return self

    def __exit__(self, *error: Any) -> None:
        self._scheduler.__exit__(*error)

    def advance(self, function: Advance[_Result], shared: Any) -> Iterator[_Result]:
        return self._shards.run(partial(_advance, function), shared, advances=True)

    def map(self, function: Callable[[Any, Shard], _Result], shared: Any) -> Iterator[_Result]:
        return self._shards.run(partial(_map, function), shared)

    def links(self) -> Spool:
        spool = Spool()
        for links in self._shards.run(_take_links, None):
            if links is not None:
                spool.append(links)
        return spool


def _advance(
    function: Advance[Any], shared: Any, number: int, state: _ShardState
) -> tuple[_ShardState, Any]:
    links, result = function(shared, number, *state)
    return (state[0], links), result


def _map(
    function: Callable[[Any, Shard], Any], shared: Any, _number: int, state: _ShardState
) -> tuple[None, Any]:
    return None, function(shared, state[0])


def _take_links(_shared: None, _number: int, state: _ShardState) -> tuple[None, SoftLinks | None]:
    return None, state[1]
