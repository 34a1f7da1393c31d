"""Shards on a cluster that lives in this process, on loopback."""

import time

import pytest

from mtplug import MtplugError
from mtplug.storage import remote
from mtplug.storage.remote import RemoteShards, Scheduler

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 60}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, processes=False, protocol="tcp://", **options
    ) as cluster:
        yield cluster


def add(amount, _number, total):
    return total + amount, total + amount


class SlowToSend:
    def __reduce__(self):
        time.sleep(0.2)
        return str, ("arrived",)


def answer_slowly(_shared, _number, state):
    return state, SlowToSend()


def test_only_a_step_that_advances_changes_the_states(cluster):
    with Scheduler(cluster.scheduler_address) as scheduler:
        shards = RemoteShards(scheduler, 6, lambda number: 10 * number)
        assert list(shards.run(add, 1, advances=True)) == [1, 11, 21, 31, 41, 51]
        assert list(shards.run(add, 5)) == list(shards.run(add, 5)) == [6, 16, 26, 36, 46, 56]


def test_a_result_arrives_however_long_it_travels(cluster, monkeypatch):
    monkeypatch.setattr(remote, "_POLL_SECONDS", 0.1)
    monkeypatch.setattr(remote, "_FETCH_SECONDS", 0.1)
    with Scheduler(cluster.scheduler_address) as scheduler:
        assert list(RemoteShards(scheduler, 1, int).run(answer_slowly, None)) == ["arrived"]


def test_a_scheduler_that_goes_away_is_explained(cluster, monkeypatch):
    monkeypatch.setattr(remote, "_CONNECT_SECONDS", 0.3)
    with (
        pytest.raises(MtplugError, match="scheduler is gone"),
        Scheduler(cluster.scheduler_address) as scheduler,
    ):
        results = RemoteShards(scheduler, 20, int).run(add, 1)
        next(results)
        cluster.close()
        time.sleep(0.5)  # The client gives up reconnecting.
        list(results)
