"""Starting and stopping the processes that compile.

They are plain subprocesses. `multiprocessing` would run the caller's main module again in each.
"""

import json
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from mtplug._errors import MtplugError

# The worker takes its parent's search path, so that both import the same copy of mtplug.
_PROGRAM = """
import sys
_, parent, names, *sys.path = sys.argv
from mtplug.compilation.worker import work
work(int(parent), names.split())
"""


@contextmanager
def started_worker(names: Sequence[str]) -> Iterator["subprocess.Popen[bytes]"]:
    """A process that runs these workloads, and does not outlive the block."""
    arguments = [str(os.getpid()), " ".join(names), *map(str, sys.path)]
    with subprocess.Popen(
        [sys.executable, "-c", _PROGRAM, *arguments],
        stdin=subprocess.DEVNULL,  # The parent's may hold its input.
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        try:
            yield process
        finally:
            process.kill()  # numba replaces each file of its cache in one step, so none is torn.
            process.wait()


def report_of(worker: "subprocess.Popen[bytes]") -> dict[str, str]:
    """Wait for a worker. Give the cache folder of each kernel that it compiled or found there."""
    output, errors = worker.communicate()
    if worker.returncode < 0:
        raise MtplugError(
            f"a compiling process was ended by signal {-worker.returncode}; "
            "if memory ran out, use fewer threads"
        )
    if worker.returncode:
        last_lines = errors.decode(errors="replace").strip().splitlines()[-1:]
        raise MtplugError("".join(last_lines) or "a compiling process failed and gave no reason")
    folders: dict[str, str] = json.loads(output.splitlines()[-1])
    return folders
