"""Where the miner's E-steps run: on threads, or on a cluster."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, TypeAlias, TypeVar

from mtplug._workers import ordered_map
from mtplug.storage.remote import RemoteShards, Scheduler

Workers: TypeAlias = int | Scheduler | None  # A number of threads; None is one for each core.
_Result = TypeVar("_Result")


class BlockExecutor:
    """Runs a function on each block of pairs. A cluster keeps the blocks between passes."""

    def __init__(self, blocks: Sequence[Any], workers: Workers) -> None:
        self._blocks, self._threads = blocks, threads_of(workers)
        self._remote = None
        if isinstance(workers, Scheduler):
            self._remote = RemoteShards(workers, len(blocks), blocks.__getitem__)

    def map(self, function: Callable[[Any, int, Any], _Result], shared: Any) -> Iterator[_Result]:
        """Yield `function(shared, number, block)` in order."""
        if self._remote is not None:
            return self._remote.run(partial(_keep_state, function), shared)
        threads = self._threads if len(self._blocks) > 1 else 1
        return ordered_map(lambda task: function(shared, *task), enumerate(self._blocks), threads)


def threads_of(workers: Workers) -> int | None:
    """The threads for what stays on this machine."""
    return None if isinstance(workers, Scheduler) else workers


def _keep_state(
    function: Callable[..., Any], shared: Any, number: int, block: Any
) -> tuple[None, Any]:
    """`function` as a step for `RemoteShards`, which leaves the block as it is."""
    return None, function(shared, number, block)
