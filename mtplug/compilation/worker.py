"""What a compiling process does. It ends with a report in JSON, or with the reason for failing."""

import json
import logging
import os
import sys
import threading
import time
from collections.abc import Sequence

from mtplug import _cache
from mtplug.compilation.workloads import WORKLOADS

_WATCH_SECONDS = 0.2


def work(parent: int, names: Sequence[str]) -> None:
    """Run workloads, and write the cache folder of each kernel that they called."""
    logging.disable()  # What a job says of made-up text is of no use to anyone.
    if os.name == "posix":  # On Windows an orphan ends when its few jobs do.
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    for name in names:
        WORKLOADS[name].run()
        if _cache.failures:
            raise SystemExit(_cache.failures[0])
    folders = {
        f"{kernel.py_func.__module__}.{kernel.py_func.__name__}": kernel.stats.cache_path
        for kernel in _cache.kernels
        if kernel.signatures
    }
    sys.stdout.write(f"\n{json.dumps(folders)}\n")


def _end_with(parent: int) -> None:
    """A parent that is killed outright cannot stop its workers."""
    while os.getppid() == parent:
        time.sleep(_WATCH_SECONDS)
    os._exit(1)
