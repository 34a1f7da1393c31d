"""A first run compiles side by side, and no other run starts a process."""

import subprocess
import sys
from contextlib import suppress
from types import SimpleNamespace

import pytest
from numba.core import event

from mtplug.cli.commands import align
from mtplug.compilation import processes
from mtplug.compilation.background import compiling_in_background
from mtplug.compilation.workloads import WORKLOADS


@pytest.fixture
def workers(monkeypatch):
    """The processes that are started. They would run for ever."""
    started = []

    class Recorded(subprocess.Popen):
        def __init__(self, *arguments, **settings):
            super().__init__(*arguments, **settings)
            started.append(self)

    monkeypatch.setattr(processes, "_PROGRAM", "import time; time.sleep(1000)")
    monkeypatch.setattr(subprocess, "Popen", Recorded)
    return started


def miss_the_cache(cache_path="kernels"):
    kernel = SimpleNamespace(py_func=miss_the_cache, stats=SimpleNamespace(cache_path=cache_path))
    with event.trigger_event("numba:compile", data={"dispatcher": kernel}):
        pass


@pytest.mark.parametrize("is_interrupted", [False, True])
def test_one_worker_starts_on_a_cold_cache_and_ends_with_the_run(workers, is_interrupted):
    with suppress(KeyboardInterrupt), compiling_in_background(["counts"], threads=2):
        assert workers == []
        miss_the_cache()
        miss_the_cache()
        assert [worker.poll() for worker in workers] == [None]
        if is_interrupted:
            raise KeyboardInterrupt
    miss_the_cache()
    assert [worker.returncode is None for worker in workers] == [False]


@pytest.mark.parametrize(
    ("names", "threads", "cache_path"),
    [(["counts"], 1, "kernels"), ([], 2, "kernels"), (["counts"], 2, None)],
)
def test_no_worker_starts_where_it_cannot_help(workers, names, threads, cache_path):
    with compiling_in_background(names, threads):
        miss_the_cache(cache_path)
    assert workers == []


def test_a_worker_that_cannot_start_stops_no_run(workers, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    with compiling_in_background(["counts"], threads=2):
        miss_the_cache()
    assert workers == []


def test_align_names_real_workloads():
    given = {"model": None, "recipe": "thesis", "method": None}
    assert align._later_workloads(given) == ["counts", "mixture", "symmetrization"]
    assert set(align._later_workloads(given)) <= set(WORKLOADS)
