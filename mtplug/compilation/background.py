"""Shortening a first run: a second process compiles the kernels that the run will need next.

The run never waits for that process. It finds a kernel in the cache, or else compiles it itself.
"""

import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from numba.core import event

from mtplug._workers import thread_count


@contextmanager
def compiling_in_background(names: Sequence[str], threads: int | None) -> Iterator[None]:
    """If a kernel has to be compiled inside this block, start on these workloads beside it."""
    with ExitStack() as stack:
        if thread_count(threads) > 1 and sys.executable and not hasattr(sys, "frozen"):
            stack.enter_context(event.install_listener("numba:compile", _ColdCache(names, stack)))
        yield


class _ColdCache(event.Listener):  # type: ignore[misc]
    """numba calls it only for a kernel that is not cached, and from one thread at a time."""

    def __init__(self, names: Sequence[str], stack: ExitStack) -> None:
        self._names, self._stack = names, stack

    def on_start(self, started: Any) -> None:
        names, self._names = self._names, ()
        if names and started.data["dispatcher"].stats.cache_path is not None:
            from mtplug.compilation.processes import started_worker

            with suppress(OSError):  # The system may allow no more processes.
                self._stack.enter_context(started_worker(names))

    def on_end(self, ended: Any) -> None:
        pass
