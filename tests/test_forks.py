"""Each test forks from a process of its own, since pytest's may have threads."""

import subprocess
import sys

import pytest

from mtplug._forks import CAN_FORK

pytestmark = pytest.mark.skipif(not CAN_FORK, reason="mtplug forks only on Linux")
START = """
import os, signal
from mtplug._forks import forked_map
parent = os.getpid()
def square(number):
    return number * number, os.getpid() == parent
"""


def run_script(script):
    """It returns only when every process that holds the pipes has ended."""
    command = [sys.executable, "-c", START + script]
    return subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)


def test_results_come_in_order_and_only_a_long_job_is_forked():
    done = run_script("""
assert list(forked_map(square, range(30), 3)) == [(n * n, n == 0) for n in range(30)]
assert list(forked_map(square, range(2), 3)) == [(0, True), (1, True)]
assert list(forked_map(square, [], 3)) == []
""")
    assert (done.returncode, done.stderr) == (0, "")


def test_the_parent_works_alone_if_it_cannot_fork_enough():
    done = run_script("""
def refuse():
    raise BlockingIOError
forks = iter([os.fork, refuse])
os.fork = lambda: next(forks)()
assert list(forked_map(square, range(9), 2)) == [(n * n, True) for n in range(9)]
""")
    assert (done.returncode, done.stderr) == (0, "")


def test_an_error_in_a_worker_reaches_the_caller():
    done = run_script("list(forked_map(lambda n: 1 / (n - 5), range(9), 2))")
    assert done.stderr.splitlines()[-1].startswith("ZeroDivisionError")


def test_a_killed_worker_is_an_error():
    done = run_script("list(forked_map(lambda n: n and os._exit(9), range(9), 2))")
    assert "MtplugError: a worker process was killed" in done.stderr


def test_no_worker_outlives_a_killed_parent():
    done = run_script("""
for _, is_parent in forked_map(square, range(99), 2):
    if not is_parent:
        os.kill(parent, signal.SIGKILL)
""")
    assert (done.returncode, done.stderr) == (-9, "")
