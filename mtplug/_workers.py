"""Running kernels on threads, with results that do not depend on the number of threads."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import TypeVar

from mtplug._checks import check_range

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


def thread_count(threads: int | None) -> int:
    """Check `threads`; None means every core that this process may use."""
    if threads is None:
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
    check_range("threads", threads, 1, math.inf)
    return threads


def ordered_map(
    function: Callable[[_Task], _Result], tasks: Iterable[_Task], threads: int | None
) -> Iterator[_Result]:
    """Yield `function(task)` in the order of `tasks`, working only a little ahead.

    Cut work into tasks by the data alone and combine the results in this order: then
    floating-point sums are the same at every thread count.
    """
    n_threads = thread_count(threads)
    if n_threads == 1:
        yield from map(function, tasks)
    else:
        yield from results_in_order(ThreadPoolExecutor(n_threads), function, tasks, 2 * n_threads)


def results_in_order(
    pool: Executor, function: Callable[[_Task], _Result], tasks: Iterable[_Task], n_ahead: int
) -> Iterator[_Result]:
    """Run the tasks in a pool, at most `n_ahead` beyond the one awaited, and then shut it down."""
    pending: deque[Future[_Result]] = deque()
    try:
        for task in tasks:
            pending.append(pool.submit(function, task))
            if len(pending) > n_ahead:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
