"""Where the miner's E-steps run: on threads, or on a cluster."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, TypeAlias, TypeVar

from mtplug._workers import ordered_map
from mtplug.storage.remote import RemoteShards, Scheduler

Workers: TypeAlias = int | Scheduler | None  # A number of threads; None is one for each core.
_Result = TypeVar("_Result")


class Spread:
    """Shards that stay with the workers, from one pass to the next."""

    def __init__(self, shards: Sequence[Any], workers: Workers) -> None:
        self._shards, self._threads = shards, threads_of(workers)
        self._remote = None
        if isinstance(workers, Scheduler):
            self._remote = RemoteShards(workers, len(shards), shards.__getitem__)

    def map(self, function: Callable[[Any, int, Any], _Result], shared: Any) -> Iterator[_Result]:
        """Yield `function(shared, number, shard)` in order."""
        if self._remote is not None:
            return self._remote.run(partial(_keep_state, function), shared)
        threads = self._threads if len(self._shards) > 1 else 1
        return ordered_map(lambda task: function(shared, *task), enumerate(self._shards), threads)


def threads_of(workers: Workers) -> int | None:
    """The threads for what stays on this machine."""
    return None if isinstance(workers, Scheduler) else workers


def _keep_state(
    function: Callable[..., Any], shared: Any, number: int, shard: Any
) -> tuple[None, Any]:
    return None, function(shared, number, shard)
