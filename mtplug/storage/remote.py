"""Shards that are kept on a Dask cluster, whose workers may come and go.

Each shard's state lives on one worker, to which all its tasks are pinned. Dask cannot recompute
data that was sent to it, so this side remembers each step, and replays them for a lost shard.
"""

import asyncio
import pickle
import time
from collections import deque
from collections.abc import Callable, Coroutine, Iterator
from concurrent.futures import CancelledError, wait
from contextlib import suppress
from itertools import islice
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mtplug._errors import MtplugError
from mtplug._extras import import_extra
from mtplug.storage.placement import assign_shards
from mtplug.storage.roster import Roster
from mtplug.storage.spool import Spool

# A pure function: (what all shards share, the shard's number, its state) -> next state, result.
Step: TypeAlias = Callable[[Any, int, Any], tuple[Any, Any]]

# These limits were set by judgement. None of them changes a result.
_CONNECT_SECONDS = 10
_ANSWER_SECONDS = 60  # How long the scheduler may take to list its workers.
_POLL_SECONDS = 0.5
_OVERDUE_SECONDS = 60  # A task takes seconds, even one that compiles. This doubles when it is hit.
_LAST_WORKER_PATIENCE = 10  # How many times longer to wait if no other worker could take over.
_MAX_TRIES = 5
_TASKS_PER_THREAD = 4  # How many tasks are submitted ahead of their results.
_NO_SCHEDULER_MESSAGE = "the Dask scheduler is gone, or does not answer; see its log"


class Scheduler:
    """A connection to a cluster. Use it in a `with` block."""

    def __init__(self, address: str) -> None:
        self._dask = import_extra("distributed", extra="dask", needed_by="a scheduler")
        self._overdue_seconds: float = _OVERDUE_SECONDS
        try:
            self._client = self._dask.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise MtplugError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        try:
            self._roster = Roster(self._describe_workers, self.submit)
        except BaseException as error:
            self.__exit__(None, error, None)
            raise
        self._refreshed_at = time.monotonic()

    def __enter__(self) -> "Scheduler":
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        # A client that has lost its scheduler raises all kinds of errors, by call and by version.
        is_cut_off = self._client.status != "running"
        with suppress(self._dask.TimeoutError):
            self._client.close()
        if is_cut_off and isinstance(error, Exception) and not isinstance(error, MtplugError):
            raise MtplugError(_NO_SCHEDULER_MESSAGE) from error

    @property
    def workers(self) -> dict[str, int]:
        """Those that can be given work, with their numbers of threads. There is at least one."""
        return self._roster.usable

    def find_workers(self, *, if_due: bool = False) -> None:
        """Bring `workers` up to date, waiting a while if there are none."""
        if not if_due or time.monotonic() - self._refreshed_at >= _POLL_SECONDS:
            self._roster.refresh()
            self._refreshed_at = time.monotonic()

    def submit(self, worker: str, function: Callable[..., Any], *arguments: Any) -> Any:
        """Start a call on this worker, and return its future."""
        return self._client.submit(function, *arguments, workers=[worker], pure=False)

    def send(self, worker: str, pickled: bytes) -> Any:
        """Put an object on a worker, and return its future.

        It goes as bytes, because Dask would look inside tuples and may make arrays read-only.
        """
        scattering = self._client.scatter(
            [pickled], workers=[worker], hash=False, timeout=_CONNECT_SECONDS, asynchronous=True
        )
        try:
            (sent,) = self._transfer(worker, scattering)
        except (OSError, LookupError, self._dask.TimeoutError):
            raise CancelledError from None
        return self.submit(worker, pickle.loads, sent)

    def result(self, worker: str, future: Any, beside: Any) -> Any:
        """Wait for both futures, and give the first one's value. CancelledError if it is lost."""
        try:
            self._wait_until_done(worker, beside)
            self._wait_until_done(worker, future)
            return self._transfer(worker, self._client.gather([future], asynchronous=True))[0]
        except (self._dask.KilledWorker, self._dask.comm.CommClosedError):
            raise CancelledError from None

    def _wait_until_done(self, worker: str, future: Any) -> None:
        n_polls = 0  # Time spent waiting for a paused cluster is not held against the task.
        while worker in self.workers:
            with suppress(self._dask.TimeoutError):
                future.exception(timeout=_POLL_SECONDS)
                if future.status == "cancelled":
                    break
                return
            self.find_workers()
            n_polls += 1
            patience = 1 if len(self.workers) > 1 else _LAST_WORKER_PATIENCE
            if (
                worker in self.workers
                and n_polls * _POLL_SECONDS > patience * self._overdue_seconds
            ):
                self._overdue_seconds *= 2
                self._roster.mark_stalled(worker)
                break
        raise CancelledError

    def _transfer(self, worker: str, coroutine: Coroutine[Any, Any, Any]) -> Any:
        """Move data to or from a worker. It may take any time, as long as the worker is usable."""
        running = asyncio.run_coroutine_threadsafe(coroutine, self._client.loop.asyncio_loop)
        try:
            while not wait([running], _POLL_SECONDS).done:
                self.find_workers()
                if worker not in self.workers:
                    raise CancelledError
            return running.result()
        except asyncio.CancelledError:
            raise CancelledError from None
        finally:
            running.cancel()

    def _describe_workers(self) -> Any:
        # `Client.scheduler_info` would hide a lost connection, and may list only five workers.
        if self._client.status != "running":
            raise MtplugError(_NO_SCHEDULER_MESSAGE)
        try:
            identity = self._client.scheduler.identity
            return self._client.sync(identity, callback_timeout=_ANSWER_SECONDS)["workers"]
        except (OSError, RuntimeError, self._dask.TimeoutError):
            raise MtplugError(_NO_SCHEDULER_MESSAGE) from None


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
        self._assigned: list[str] = []  # The worker that each shard is to be on.
        self._assigned_among: dict[str, int] = {}

    def run(self, step: Step, shared: Any, *, advances: bool = False) -> Iterator[Any]:
        """Yield each shard's result, in order. With `advances`, its next state is kept."""
        pickled = pickle.dumps((step, shared), protocol=4)
        self._sent.clear()
        self._scheduler.find_workers()
        numbers = iter(range(len(self._placed)))
        tasks: deque[_ShardTask] = deque()

        def start_more() -> None:
            room = max(0, _TASKS_PER_THREAD * sum(self._scheduler.workers.values()) - len(tasks))
            tasks.extend(self._start(number, pickled) for number in islice(numbers, room))

        start_more()
        while tasks:
            result = self._finish_first(tasks, pickled)
            done = tasks.popleft()
            if advances:
                self._placed[done.number] = done.placed
            self._scheduler.find_workers(if_due=True)
            start_more()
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
                self._forget_steps(tasks[0].placed.worker)
                self._scheduler.find_workers()
            for at, task in enumerate(list(tasks)):
                if at == 0 or task.placed.worker not in self._scheduler.workers:
                    self._placed[task.number] = None
                    tasks[at] = self._start(task.number, pickled)
        raise MtplugError(
            "the cluster keeps losing work; if the workers' logs show that they run out of memory, "
            "give them more"
        )

    def _start(self, number: int, pickled: bytes) -> _ShardTask:
        for _ in range(_MAX_TRIES):
            try:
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

    def _forget_steps(self, worker: str) -> None:
        self._sent = {key: step for key, step in self._sent.items() if key[0] != worker}

    def _reassign(self) -> None:
        """Share the shards among the present workers, and free the memory of the others."""
        workers = self._scheduler.workers
        for worker in self._assigned_among.keys() - workers.keys():
            self._forget_steps(worker)
        self._placed = [one if one and one.worker in workers else None for one in self._placed]
        holders = [one.worker if one else None for one in self._placed]
        self._assigned, self._assigned_among = assign_shards(holders, workers), workers

    def _place(self, number: int) -> _PlacedShard:
        """See that a shard is on the worker that it is assigned to, and up to date."""
        scheduler = self._scheduler
        if self._assigned_among != scheduler.workers:
            self._reassign()
        worker, placed = self._assigned[number], self._placed[number]
        if placed is not None and placed.worker == worker:
            return placed
        if placed is not None and len(self._history):  # A copy is quicker than a replay.
            copy = scheduler.submit(placed.worker, pickle.dumps, placed.state, 4)
            pickled = scheduler.result(placed.worker, copy, placed.state)
            return _PlacedShard(worker, scheduler.send(worker, pickled))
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
