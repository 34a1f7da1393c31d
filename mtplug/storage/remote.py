"""Shards that are kept on a Dask cluster, and survive the loss of workers.

Each shard's state lives on one worker, to which all its tasks are pinned. Dask cannot recompute
data that was sent to it, so this side remembers each step, and replays them for a lost shard.
"""

import logging
import pickle
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from itertools import count, islice
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mtplug._errors import MtplugError
from mtplug._extras import import_extra
from mtplug._version import __version__
from mtplug.storage.spool import Spool

# A pure function: (what all shards share, the shard's number, its state) -> next state, result.
Step: TypeAlias = Callable[[Any, int, Any], tuple[Any, Any]]

# These limits were set by judgement. None of them changes a result.
_WORKER_WAIT_SECONDS = 60  # How long to wait for a cluster that has no workers.
_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.5
_FETCH_SECONDS = 5  # The first time limit for fetching a result. It doubles with each try.
_MAX_TRIES = 5
_TASKS_PER_THREAD = 4  # How many tasks are submitted ahead of their results.
_NO_CLUSTER_MESSAGE = "the Dask cluster has no workers, or its scheduler is gone"

_log = logging.getLogger(__name__)


class Scheduler:
    """A connection to a cluster. Use it in a `with` block."""

    def __init__(self, address: str) -> None:
        self._dask = import_extra("distributed", extra="dask", needed_by="a scheduler")
        self.workers: dict[str, int] = {}  # The living ones, with their numbers of threads.
        try:
            self._client = self._dask.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise MtplugError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        try:
            self.find_workers()
            self._check_versions()
        except BaseException:
            self._client.close()
            raise

    def __enter__(self) -> "Scheduler":
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        # A client that has lost its scheduler raises all kinds of errors, by call and by version.
        is_cut_off = self._client.status != "running"
        self._client.close()
        if is_cut_off and isinstance(error, Exception) and not isinstance(error, MtplugError):
            raise MtplugError(_NO_CLUSTER_MESSAGE) from error

    def submit(self, worker: str, function: Callable[..., Any], *arguments: Any) -> Any:
        """Start a call on this worker, and return its future."""
        return self._client.submit(function, *arguments, workers=[worker], pure=False)

    def send(self, worker: str, pickled: bytes) -> Any:
        """Put an object on a worker, and return its future.

        It goes as bytes, because Dask would look inside tuples and may make arrays read-only.
        """
        try:
            sent = self._client.scatter(
                [pickled], workers=[worker], hash=False, timeout=_CONNECT_SECONDS
            )
        except (OSError, LookupError, self._dask.TimeoutError):
            raise CancelledError from None
        return self.submit(worker, pickle.loads, sent[0])

    def result(self, worker: str, future: Any, beside: Any) -> Any:
        """Wait for both futures, and give the first one's value. CancelledError if it is lost."""
        fetch_seconds = (_FETCH_SECONDS * 2**attempt for attempt in count())
        while worker in self.workers:
            try:
                beside.exception(timeout=_POLL_SECONDS)
                future.exception(timeout=_POLL_SECONDS)
                # This time limit covers the transfer, which starts anew if it is cut short.
                return future.result(timeout=next(fetch_seconds))
            except self._dask.TimeoutError:
                self.find_workers()
            except (self._dask.KilledWorker, self._dask.comm.CommClosedError):
                break
        raise CancelledError

    def find_workers(self) -> None:
        """Bring `workers` up to date, waiting a while if there are none."""
        try:
            self._client.wait_for_workers(1, timeout=_WORKER_WAIT_SECONDS)
            workers = dict(sorted(self._client.nthreads().items()))
        except (OSError, RuntimeError, self._dask.TimeoutError):
            raise MtplugError(_NO_CLUSTER_MESSAGE) from None
        for worker in self.workers.keys() - workers.keys():
            _log.warning("lost the worker %s; the others take over its shards", worker)
        self.workers = workers

    def _check_versions(self) -> None:
        def version() -> str:  # Defined here, so that it travels as code.
            try:
                return str(__import__("mtplug").__version__)
            except ImportError:
                return "none"

        for worker, found in self._client.run(version, on_error="ignore").items():
            if found != __version__:
                raise MtplugError(
                    f"the worker {worker} needs mtplug {__version__}, but has {found}"
                )


class _PlacedShard(NamedTuple):
    worker: str
    state: Any  # A future.


class _ShardTask(NamedTuple):
    number: int
    placed: _PlacedShard
    result: Any  # A future.


class RemoteShards:
    """Runs steps on shards whose states stay on the cluster.

    `first_state(k)` makes shard k. It is called again whenever the shard has been lost.
    """

    def __init__(
        self, scheduler: Scheduler, n_shards: int, first_state: Callable[[int], Any]
    ) -> None:
        self._scheduler, self._first_state = scheduler, first_state
        self._placed: list[_PlacedShard | None] = [None] * n_shards
        self._history = Spool()  # Of the steps that changed the states, pickled.
        self._sent: dict[tuple[str, int], Any] = {}  # By worker and step.

    def run(self, step: Step, shared: Any, *, advances: bool = False) -> Iterator[Any]:
        """Yield each shard's result, in order. With `advances`, its next state is kept."""
        pickled = pickle.dumps((step, shared), protocol=4)
        self._sent.clear()
        self._scheduler.find_workers()
        numbers = iter(range(len(self._placed)))
        ahead = _TASKS_PER_THREAD * sum(self._scheduler.workers.values())
        tasks = deque(self._start(number, pickled) for number in islice(numbers, ahead))
        while tasks:
            result = self._finish_first(tasks, pickled)
            done = tasks.popleft()
            if advances:
                self._placed[done.number] = done.placed
            tasks.extend(self._start(number, pickled) for number in islice(numbers, 1))
            yield result
        if advances:
            self._history.append([np.frombuffer(pickled, np.uint8)])

    def _finish_first(self, tasks: deque[_ShardTask], pickled: bytes) -> Any:
        for _ in range(_MAX_TRIES):
            try:
                return self._scheduler.result(
                    tasks[0].placed.worker, tasks[0].result, tasks[0].placed.state
                )
            except CancelledError:
                self._scheduler.find_workers()
            for at, task in enumerate(list(tasks)):
                if at == 0 or task.placed.worker not in self._scheduler.workers:
                    self._placed[task.number] = None
                    tasks[at] = self._start(task.number, pickled)
        raise MtplugError("the cluster keeps losing work; its workers may be out of memory")

    def _start(self, number: int, pickled: bytes) -> _ShardTask:
        for _ in range(_MAX_TRIES):
            try:
                placed = self._placed[number]
                if placed is None or placed.worker not in self._scheduler.workers:
                    placed = self._placed[number] = self._place(number)
                both = self._apply(placed, number, len(self._history), pickled)
                state, result = (
                    self._scheduler.submit(placed.worker, itemgetter(at), both) for at in (0, 1)
                )
                return _ShardTask(
                    number=number, placed=_PlacedShard(placed.worker, state), result=result
                )
            except CancelledError:
                self._placed[number] = None
                self._sent.clear()
                self._scheduler.find_workers()
        raise MtplugError("cannot send work to the cluster; see its scheduler's log")

    def _place(self, number: int) -> _PlacedShard:
        """Send a shard to a worker, and bring it up to date there."""
        scheduler = self._scheduler
        slots = [
            worker for worker, n_threads in scheduler.workers.items() for _ in range(n_threads)
        ]
        if not slots:
            raise CancelledError
        worker = slots[number % len(slots)]
        state = scheduler.send(worker, pickle.dumps(self._first_state(number), protocol=4))
        for past in range(len(self._history)):
            state = scheduler.submit(
                worker, itemgetter(0), self._apply(_PlacedShard(worker, state), number, past)
            )
        return _PlacedShard(worker, state)

    def _apply(
        self, placed: _PlacedShard, number: int, step_number: int, pickled: bytes = b""
    ) -> Any:
        """Run a step, which is sent to each worker once. Unless it is given, it is a past one."""
        key = placed.worker, step_number
        if key not in self._sent:
            self._sent[key] = self._scheduler.send(
                placed.worker, pickled or self._history[step_number][0].tobytes()
            )
        return self._scheduler.submit(
            placed.worker, _run_step, self._sent[key], number, placed.state
        )


def _run_step(sent: tuple[Step, Any], number: int, state: Any) -> tuple[Any, Any]:
    step, shared = sent
    return step(shared, number, state)
