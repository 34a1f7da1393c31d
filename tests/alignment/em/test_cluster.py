"""The aligner and the miner on a real cluster of processes, on loopback."""

import os
import signal
import socket

import pytest
from support import everything

import mtplug

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def cluster(aligned):
    """It comes after a local run, so that the workers find the kernels compiled."""
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        distributed.LocalCluster(n_workers=3, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield cluster.scheduler_address, client


def test_the_cluster_gives_the_result_of_one_machine(cluster, example, small_shards, tmp_path):
    expected = everything(mtplug.align(*example, translit=True))
    options = {"translit": True, "scheduler": cluster[0], "checkpoint": tmp_path / "state"}
    mtplug.align(*example, stop_after=3, **options)
    assert everything(mtplug.align(*example, **options)) == expected


def test_the_miner_gives_the_result_of_one_machine(cluster, example):
    expected = list(mtplug.mine(*example).all())
    assert list(mtplug.mine(*example, scheduler=cluster[0]).all()) == expected


@pytest.mark.parametrize(
    ("name", "message"), [("SIGSTOP", "has sent no heartbeat"), ("SIGKILL", "lost the worker")]
)
def test_a_worker_frozen_or_killed_inside_an_iteration_changes_nothing(
    cluster, example, small_shards, monkeypatch, caplog, name, message
):
    expected = everything(mtplug.align(*example, translit=True))
    address, client = cluster
    victim = max(client.run(os.getpid).values())

    def signal_in_mid_pass(shards, label, total):
        for number, shard in enumerate(shards):
            if (label, number) == ("hmm 4/6", 1):
                os.kill(victim, getattr(signal, name))
                if name == "SIGSTOP":
                    monkeypatch.setattr("mtplug.storage.roster._SILENCE_SECONDS", 2)
            yield shard

    monkeypatch.setattr("mtplug._progress.display", signal_in_mid_pass)
    try:
        assert everything(mtplug.align(*example, translit=True, scheduler=address)) == expected
    finally:
        if name == "SIGSTOP":
            os.kill(victim, signal.SIGCONT)
    assert message in caplog.text


def test_no_scheduler_at_the_address(monkeypatch):
    monkeypatch.setattr("mtplug.storage.remote._CONNECT_SECONDS", 0.3)
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{not_listening.getsockname()[1]}"
        with pytest.raises(mtplug.MtplugError, match="cannot reach a Dask scheduler"):
            mtplug.align(["a"], ["b"], scheduler=address)
