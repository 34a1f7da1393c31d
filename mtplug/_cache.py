"""Keeping compiled kernels on disk. Trouble there costs time, and never a run."""

import logging
import os
import pickle
import sys
import tempfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache

_log = logging.getLogger(__name__)


def cache_on_disk(compiled: Any, function: Callable[..., Any]) -> None:
    """As numba's `cache=True`, for the dispatcher that was made of `function`."""
    # numba renews a cached kernel only when its own file changes, not when a kernel that it calls
    # does. The cache file is named after the function, so the name can stand for all of them.
    function.__qualname__ += f"_{_fingerprint(function.__module__):08x}"
    try:
        compiled._cache = _ForgivingCache(function)
    except RuntimeError:  # Neither the package's folder nor the user's cache folder is writable.
        folder = _private_temporary_folder()
        if folder is not None:
            numba.config.CACHE_DIR = str(folder)
            compiled._cache = _ForgivingCache(function)


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """numba's own raises on a full disk, and on a file that a crash has cut short."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except (OSError, EOFError, pickle.UnpicklingError):
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            super().save_overload(signature, result)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            _warn_once(getattr(error, "strerror", None) or "a file there is damaged")


@cache
def _warn_once(reason: str) -> None:
    _log.warning("cannot keep compiled kernels: %s; set NUMBA_CACHE_DIR to another folder", reason)


@cache
def _fingerprint(module_name: str) -> int:
    """A checksum of a module's source, and that of all it takes from the rest of its package."""
    package = ".".join(module_name.split(".")[:2]) + "."
    names = [module_name]
    for name in names:
        for value in list(vars(sys.modules[name]).values()):
            home = getattr(value, "__module__", None)
            if isinstance(home, str) and home.startswith(package) and home not in names:
                names.append(home)
    checksum = 0
    for name in sorted(names):
        file = Path(sys.modules[name].__file__ or "")
        checksum = zlib.crc32(file.read_bytes() if file.is_file() else b"", checksum)
    return checksum


def _private_temporary_folder() -> Path | None:
    """A lasting folder that only this user can write, as it must be to hold machine code."""
    if not hasattr(os, "getuid"):
        return None
    try:
        folder = Path(tempfile.gettempdir()) / f"mtplug-kernels-{os.getuid()}"
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return None
    private = status.st_uid == os.getuid() and status.st_mode & 0o777 == 0o700
    return folder if private and os.access(folder, os.W_OK) else None
