"""Which workers of a Dask cluster can be given work, and why the others cannot.

Dask goes on listing a worker that is paused, retiring or frozen, and a task that is pinned to it
would wait for ever. So a worker is used only while it is running and sends heartbeats, and only
once it has finished a probe: a small task that gives its version of mtplug.
"""

import logging
import time
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from mtplug._errors import MtplugError
from mtplug._version import __version__

# These limits were set by judgement. None of them changes a result.
_WORKER_WAIT_SECONDS = 60  # How long to wait when no worker can be used.
_PROBE_SECONDS = 5  # How long the start of a run waits for the slowest probe.
_SILENCE_SECONDS = 30  # Heartbeats come every 0.5 to 5 s. Dask itself waits five minutes.
_REST_SECONDS = 60  # How long a worker that dropped out is left alone. It doubles each time.
_RETRY_SECONDS = 0.1
_PROBING = "has not answered yet"

_log = logging.getLogger(__name__)


@dataclass
class _WorkerRecord:
    probe: Any  # A future.
    identity: str  # Its nanny's address, if it has one. That stays the same across restarts.
    heartbeat: float = 0.0  # The last one, by the scheduler's clock.
    heard_at: float = 0.0  # When that was noticed, by this machine's clock.
    version: str | None = None
    is_stalled: bool = False
    reported: str | None = None  # The last obstacle that the user was told of.


class Roster:
    """Keeps `usable` up to date, and tells the user of each change.

    `describe()` gives the scheduler's record of each worker, by address. `submit(worker, function)`
    starts a call there.
    """

    def __init__(
        self,
        describe: Callable[[], Mapping[str, Mapping[str, Any]]],
        submit: Callable[[str, Callable[[], str]], Any],
    ) -> None:
        self.usable: dict[str, int] = {}  # With their numbers of threads. It is never left empty.
        self._describe, self._submit = describe, submit
        self._records: dict[str, _WorkerRecord] = {}
        self._n_dropouts: Counter[str] = Counter()  # By identity, as is the next.
        self._rests_until: dict[str, float] = {}
        deadline = time.monotonic() + _PROBE_SECONDS
        while _PROBING in self._inspect()[1].values() and time.monotonic() < deadline:
            time.sleep(_RETRY_SECONDS)
        self.refresh()

    def refresh(self) -> None:
        """Ask the scheduler again. If no worker can be used, wait a while for one."""
        healthy, obstacles = self._inspect()
        if not healthy:
            healthy, obstacles = self._wait_for_a_worker(obstacles)
        now = time.monotonic()
        for worker in self.usable.keys() - healthy.keys():
            identity = self._records[worker].identity
            self._rests_until[identity] = now + _REST_SECONDS * 2 ** self._n_dropouts[identity]
            self._n_dropouts[identity] += 1
        # A worker with too little memory recovers once its shards are gone, but would fail again.
        rested = {
            worker: n_threads
            for worker, n_threads in healthy.items()
            if worker in self.usable
            or self._rests_until.get(self._records[worker].identity, now) <= now
        }
        self._report(rested or healthy, obstacles)
        self.usable = rested or healthy
        self._records = {worker: self._records[worker] for worker in (*healthy, *obstacles)}

    def mark_stalled(self, worker: str) -> None:
        """Stop using a worker whose task is overdue, until it has finished a new probe."""
        record = self._records[worker]
        record.probe, record.version, record.is_stalled = self._probe(worker), None, True
        self.refresh()

    def _inspect(self) -> tuple[dict[str, int], dict[str, str]]:
        """The healthy workers' numbers of threads, and what is wrong with each of the others."""
        asked_at = time.monotonic()
        healthy, obstacles = {}, {}
        for worker, description in sorted(self._describe().items()):
            if worker not in self._records:
                self._records[worker] = _WorkerRecord(
                    probe=self._probe(worker), identity=description.get("nanny") or worker
                )
            record = self._records[worker]
            if record.heartbeat != description["last_seen"]:
                record.heartbeat, record.heard_at = description["last_seen"], time.monotonic()
            if record.version is None and record.probe.status == "finished":
                self._read_probe(worker, record)
            elif record.version is None and record.probe.status in ("error", "cancelled"):
                record.probe = self._probe(worker)
            if obstacle := _obstacle(description, record, asked_at):
                obstacles[worker] = obstacle
            else:
                healthy[worker] = description["nthreads"]
        return healthy, obstacles

    def _probe(self, worker: str) -> Any:
        def version() -> str:  # Defined here, so that it travels as code.
            try:
                return str(__import__("mtplug").__version__)
            except ImportError:
                return "none"

        return self._submit(worker, version)

    def _read_probe(self, worker: str, record: _WorkerRecord) -> None:
        try:
            record.version = record.probe.result(timeout=_PROBE_SECONDS)
        except Exception:  # The worker has just gone. Dask has many ways to say so.
            record.probe = self._probe(worker)
            return
        if record.version != __version__ and not self.usable:  # Later, it is only left out.
            raise MtplugError(f"the worker {worker} {_wrong_version(record)}")

    def _wait_for_a_worker(
        self, obstacles: dict[str, str]
    ) -> tuple[dict[str, int], dict[str, str]]:
        _log.warning("%s; waiting up to %g s", _why_none(obstacles), _WORKER_WAIT_SECONDS)
        deadline = time.monotonic() + _WORKER_WAIT_SECONDS
        while time.monotonic() < deadline:
            time.sleep(_RETRY_SECONDS)
            healthy, obstacles = self._inspect()
            if healthy:
                return healthy, obstacles
        is_memory = any("memory" in obstacle for obstacle in obstacles.values())
        remedy = "give the workers more memory" if is_memory else "start a new worker"
        raise MtplugError(f"{_why_none(obstacles)}; {remedy}, and run again")

    def _report(self, usable: dict[str, int], obstacles: dict[str, str]) -> None:
        for worker in sorted(self.usable.keys() - usable.keys() - obstacles.keys()):
            _log.warning("lost the worker %s; the others take over its shards", worker)
        for worker, obstacle in obstacles.items():
            record = self._records[worker]
            is_joining = obstacle == _PROBING and bool(self.usable)
            if worker in self.usable:
                _log.warning("the worker %s %s; the others take over its shards", worker, obstacle)
            elif obstacle != record.reported and not is_joining:
                _log.warning("the worker %s %s; going on without it", worker, obstacle)
            record.reported = obstacle
        if self.usable:
            for worker in sorted(usable.keys() - self.usable.keys()):
                _log.info("the worker %s joins the run", worker)


def _obstacle(description: Mapping[str, Any], record: _WorkerRecord, now: float) -> str | None:
    """Why a worker cannot be used, as the rest of a sentence about it."""
    status = description["status"]
    if status == "paused":
        limit = description.get("memory_limit")
        return "is paused for lack of memory" + (f" (limit {limit >> 20:,} MiB)" if limit else "")
    if status.startswith("clos"):
        return "is retiring"
    if now - record.heard_at > _SILENCE_SECONDS:
        return f"is stalled: it has sent no heartbeat for {_SILENCE_SECONDS:g} s"
    if record.version is None or status != "running":
        return "is stalled: it finishes no tasks" if record.is_stalled else _PROBING
    return None if record.version == __version__ else _wrong_version(record)


def _wrong_version(record: _WorkerRecord) -> str:
    return f"needs mtplug {__version__}, but has {record.version}"


def _why_none(obstacles: dict[str, str]) -> str:
    if not obstacles:
        return "the Dask cluster has no workers"
    examples = {obstacle: worker for worker, obstacle in obstacles.items()}
    reasons = [
        f"{examples[obstacle]} {obstacle}" + f", like {n_workers - 1} more" * (n_workers > 1)
        for obstacle, n_workers in Counter(obstacles.values()).items()
    ]
    return f"no Dask worker can be used: {'; '.join(reasons)}"
