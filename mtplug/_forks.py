"""Running plain Python on several cores, which threads cannot do.

A forked process has all the models without loading them. But a library must not fork a program
whose threads it does not know, so only a command asks for this.
"""

import gc
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor
from itertools import chain, islice
from typing import Any, TypeVar

from mtplug._errors import MtplugError
from mtplug._workers import results_in_order

CAN_FORK = sys.platform == "linux"  # Windows has no fork, and macOS has no safe one.
_MAX_PROCESSES = 8  # Each fills caches of its own, which takes memory. Set by judgement.
_Task = TypeVar("_Task")
_Result = TypeVar("_Result")
_function: Callable[[Any], Any]  # What a forked process does with each task.


def forked_map(
    function: Callable[[_Task], _Result], tasks: Iterable[_Task], n_processes: int
) -> Iterator[_Result]:
    """As `ordered_map`, in copies of this process. Tasks and results are pickled.

    This process does the first task itself, so that the copies inherit what that loads or compiles.
    """
    rest = iter(tasks)
    yield from map(function, islice(rest, 1))
    coming = list(islice(rest, min(n_processes, _MAX_PROCESSES)))
    pool = _forked_pool(function, len(coming)) if len(coming) > 1 else None
    if pool is None:
        yield from map(function, chain(coming, rest))
        return
    try:
        yield from results_in_order(pool, _run, chain(coming, rest), 2 * len(coming))
    except BrokenExecutor:
        raise MtplugError(
            "a worker process was killed, perhaps for lack of memory; try fewer threads"
        ) from None


def _forked_pool(function: Callable[[Any], Any], n_processes: int) -> Executor | None:
    """None if the system refuses: a container may limit processes, or have no semaphores."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import active_children, get_context

    earlier = set(active_children())
    try:
        pool = ProcessPoolExecutor(n_processes, get_context("fork"), _start, (function,))
        pool.submit(int)  # The first task makes it fork.
    except (OSError, RuntimeError):
        for process in set(active_children()) - earlier:
            process.kill()
        return None
    return pool


def _start(function: Callable[[Any], Any]) -> None:
    global _function
    _function = function
    gc.freeze()  # A collection would copy every page that is shared with the parent.
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent hears it too, and ends the pool.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A process whose parent was killed would otherwise wait for tasks forever."""
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)


def _run(task: Any) -> Any:
    return _function(task)
