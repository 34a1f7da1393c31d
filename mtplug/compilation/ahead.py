"""`compile_kernels`: fill the cache with every kernel."""

import logging
import os
import tempfile
from contextlib import ExitStack
from pathlib import Path

import numba

from mtplug._errors import MtplugError, UsageError
from mtplug._workers import thread_count
from mtplug.compilation.processes import report_of, started_worker
from mtplug.compilation.workloads import WORKLOADS

_log = logging.getLogger(__name__)


def compile_kernels(*, threads: int | None = None) -> Path:
    """Compile every kernel now, so that no later run on this kind of CPU has to.

    The work is done in subprocesses, and kernels that are cached already are left as they are.
    Gives the folder under which they are cached, or raises `MtplugError` if they cannot be kept.

    Args:
        threads: The most processes to run at once. The default is one for each core.
    """
    shares = share_out(thread_count(threads))
    if numba.config.DISABLE_JIT:
        raise UsageError("NUMBA_DISABLE_JIT is set, so nothing can be compiled; unset it")
    _check_chosen_folder()
    _log.info("compiling every kernel that is not cached yet, which can take a minute")
    folders = cache_folders(shares)
    # An install's own cache is spread over the __pycache__ folders of its packages.
    root = Path(os.path.commonpath([Path(folder).absolute() for folder in folders.values()]))
    _log.info("all kernels are ready for this kind of CPU")
    return root


def share_out(n_processes: int) -> list[list[str]]:
    """The workloads of each process. The longest go first, each to whichever has least to do."""
    shares: list[list[str]] = [[] for _ in range(min(n_processes, len(WORKLOADS)))]
    for name in sorted(WORKLOADS, key=lambda name: -WORKLOADS[name].cost):
        min(shares, key=lambda share: sum(WORKLOADS[one].cost for one in share)).append(name)
    return shares


def cache_folders(shares: list[list[str]]) -> dict[str, str]:
    """Run a process for each share, and give the cache folder of each kernel that they called."""
    with ExitStack() as stack:
        workers = [stack.enter_context(started_worker(share)) for share in shares]
        return {name: folder for one in workers for name, folder in report_of(one).items()}


def _check_chosen_folder() -> None:
    """numba would pass over a folder that it cannot write, and say nothing."""
    if folder := os.environ.get("NUMBA_CACHE_DIR"):
        try:
            Path(folder).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError as error:
            raise MtplugError(
                f"cannot keep compiled kernels in {folder}: {error.strerror}; "
                "set NUMBA_CACHE_DIR to another folder"
            ) from None
