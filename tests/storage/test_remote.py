"""Shards on a cluster that lives in this process, on loopback."""

import asyncio
import logging
import threading
import time
from contextlib import ExitStack, contextmanager

import pytest

from mtplug import MtplugError
from mtplug.storage import remote, roster
from mtplug.storage.remote import RemoteShards, Scheduler

distributed = pytest.importorskip("distributed")
dask = pytest.importorskip("dask")
Status = distributed.Status
N_SHARDS = 6
calls = []  # The workers are threads of this process, so they all see it.


def new_cluster(n_workers):
    """Without a memory limit, Dask itself neither pauses nor resumes a worker."""
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 60}
    options |= {"threads_per_worker": 1, "processes": False, "memory_limit": 0}
    options |= {"scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}  # Its health page.
    return distributed.LocalCluster(n_workers=n_workers, protocol="tcp://", **options)


@pytest.fixture(scope="module")
def cluster():
    no_monitors = {
        "distributed.worker.profile.enabled": False,
        "distributed.admin.system-monitor.interval": "1h",
        "distributed.admin.tick.interval": "1s",
    }
    with dask.config.set(no_monitors), new_cluster(2) as cluster:
        yield cluster


@pytest.fixture(autouse=True)
def quick_polls(monkeypatch, caplog):
    monkeypatch.setattr(remote, "_POLL_SECONDS", 0.05)
    monkeypatch.setattr(remote, "_TASKS_PER_THREAD", 1)
    monkeypatch.setattr(roster, "_PROBE_SECONDS", 60)
    caplog.set_level(logging.INFO, "mtplug")


@pytest.fixture
def scheduler(cluster):
    with Scheduler(cluster.scheduler_address) as scheduler:
        yield scheduler


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def set_status(cluster, worker, status):
    worker.loop.add_callback(setattr, worker, "status", status)
    wait_until(lambda: cluster.scheduler.workers[worker.address].status == status)


@contextmanager
def with_status(cluster, worker, status=Status.paused):
    set_status(cluster, worker, status)
    try:
        yield
    finally:
        set_status(cluster, worker, Status.running)


@contextmanager
def with_its_thread_taken(_cluster, worker):
    release = threading.Event()
    worker.executor.submit(release.wait)
    try:
        yield
    finally:
        release.set()


@contextmanager
def one_more_worker(cluster):
    async def start():
        return await distributed.Worker(
            cluster.scheduler_address,
            nthreads=1,
            memory_limit=0,
            host="127.0.0.1",
            dashboard=False,
            dashboard_address="127.0.0.1:0",
        )

    worker = cluster.sync(start)
    try:
        yield worker
    finally:
        cluster.sync(worker.close)
        wait_until(lambda: worker.address not in cluster.scheduler.workers)


def add(amount, _number, total):
    calls.append(distributed.get_worker().address)
    return total + amount, total + amount


def totals(amount):
    return [10 * number + amount for number in range(N_SHARDS)]


def advanced_shards(scheduler):
    shards = RemoteShards(scheduler, N_SHARDS, lambda number: 10 * number)
    assert list(shards.run(add, 1, advances=True)) == totals(1)
    return shards


def workers_of_a_pass(shards, amount):
    """Who ran each call, replays included, in a pass that must find `amount` added so far."""
    calls.clear()
    assert list(shards.run(add, 0)) == totals(amount)
    return list(calls)


class SlowToSend:
    def __reduce__(self):
        time.sleep(0.2)
        return str, ("arrived",)


def answer_slowly(_shared, _number, state):
    return state, SlowToSend()


def test_only_a_step_that_advances_changes_the_states(scheduler):
    shards = advanced_shards(scheduler)
    assert list(shards.run(add, 5)) == list(shards.run(add, 5)) == totals(6)


def test_a_result_arrives_however_long_it_travels(scheduler):
    assert list(RemoteShards(scheduler, 1, int).run(answer_slowly, None)) == ["arrived"]


def test_an_error_in_a_step_is_not_taken_for_a_lost_worker(scheduler):
    with pytest.raises(TypeError):
        list(RemoteShards(scheduler, 1, int).run(add, "text"))


@pytest.mark.parametrize(
    ("status", "message"),
    [(Status.paused, "is paused for lack of memory"), (Status.closing_gracefully, "is retiring")],
)
def test_shards_leave_a_worker_in_mid_pass(cluster, scheduler, caplog, status, message):
    shards, (victim, other) = advanced_shards(scheduler), cluster.workers.values()
    results = shards.run(add, 2, advances=True)
    first = next(results)
    with with_status(cluster, victim, status):
        assert [first, *results] == totals(3)
        assert set(workers_of_a_pass(shards, 3)) == {other.address}
    assert caplog.text.count(f"{victim.address} {message}; the others take over") == 1


def test_shards_leave_a_worker_that_finishes_nothing(cluster, scheduler, caplog):
    shards, victim = advanced_shards(scheduler), cluster.workers[0]
    with with_its_thread_taken(cluster, victim):
        scheduler._overdue_seconds = 0.5
        assert list(shards.run(add, 2)) == totals(3)
    assert f"{victim.address} is stalled: it finishes no tasks" in caplog.text


def test_a_worker_that_dropped_out_rests_unless_it_is_needed(cluster, scheduler):
    shards, (first, second) = advanced_shards(scheduler), cluster.workers.values()
    with with_status(cluster, first):
        scheduler.find_workers()
    assert set(workers_of_a_pass(shards, 1)) == {second.address}
    with with_status(cluster, second):
        assert set(workers_of_a_pass(shards, 1)) == {first.address}


def test_a_worker_that_is_paused_from_the_start_is_used_once_it_resumes(cluster, caplog):
    paused = cluster.workers[0]
    with ExitStack() as stack:
        with with_status(cluster, paused):
            scheduler = stack.enter_context(Scheduler(cluster.scheduler_address))
            shards = advanced_shards(scheduler)
        wait_until(lambda: scheduler.find_workers() or paused.address in scheduler.workers)
        assert workers_of_a_pass(shards, 1).count(paused.address) == N_SHARDS / 2
    assert caplog.text.count("is paused for lack of memory; going on without it") == 1


def test_with_no_worker_left_the_reason_is_given(cluster, scheduler, monkeypatch):
    monkeypatch.setattr(roster, "_WORKER_WAIT_SECONDS", 0.1)
    shards = advanced_shards(scheduler)
    with (
        with_status(cluster, cluster.workers[0]),
        with_status(cluster, cluster.workers[1]),
        pytest.raises(MtplugError, match=r"paused .*, like 1 more; give the workers more memory"),
    ):
        list(shards.run(add, 1))


def test_a_new_worker_gets_its_share_with_no_replay_and_may_retire(cluster, scheduler, caplog):
    shards = advanced_shards(scheduler)
    with one_more_worker(cluster) as new:
        wait_until(lambda: scheduler.find_workers() or new.address in scheduler.workers)
        workers = workers_of_a_pass(shards, 1)
        assert (len(workers), workers.count(new.address)) == (N_SHARDS, N_SHARDS / 3)
        results = shards.run(add, 2, advances=True)
        first = next(results)
        retiring = asyncio.run_coroutine_threadsafe(
            cluster.scheduler.retire_workers([new.address]), cluster.loop.asyncio_loop
        )
        assert [first, *results] == totals(3)
        retiring.result()
        assert new.address not in workers_of_a_pass(shards, 3)
    assert f"{new.address} joins the run" in caplog.text


def test_another_version_is_refused_at_the_start_and_left_out_later(
    cluster, scheduler, monkeypatch, caplog
):
    monkeypatch.setattr("mtplug.__version__", "0.0")
    with pytest.raises(MtplugError, match=r"needs mtplug .*, but has 0\.0"):
        Scheduler(cluster.scheduler_address)
    with one_more_worker(cluster) as new:
        wait_until(lambda: scheduler.find_workers() or "0.0; going on without it" in caplog.text)
        assert new.address not in scheduler.workers


def test_a_scheduler_that_goes_away_is_explained(monkeypatch):
    monkeypatch.setattr(remote, "_CONNECT_SECONDS", 2)
    with (
        new_cluster(1) as cluster,
        pytest.raises(MtplugError, match="scheduler is gone"),
        Scheduler(cluster.scheduler_address) as scheduler,
    ):
        results = RemoteShards(scheduler, 20, int).run(add, 1)
        next(results)
        cluster.close()
        list(results)
