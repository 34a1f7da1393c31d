"""The decorators that compile kernels.

Kernels release the GIL, so `mtplug._workers` can run them on threads. To check their indices,
set NUMBA_BOUNDSCHECK=1 with an empty NUMBA_CACHE_DIR.
"""

import logging
import os
import sys
import tempfile
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

_log = logging.getLogger(__name__)
_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile `function` with strict floating point, and cache it on disk."""
    return _compile(function)


def lean_kernel(function: _Function) -> _Function:
    """As `kernel`, for code that allocates nothing: calls then count no references to arrays."""
    return _compile(function, _nrt=False)


def inner_kernel(function: _Function) -> _Function:
    """As `lean_kernel`, for a part that only kernels call. It is cached inside its callers."""
    options = {
        "_nrt": False,
        "no_cpython_wrapper": True,
        "no_cfunc_wrapper": True,
        "forceinline": True,
    }
    return cast(_Function, numba.njit(error_model="numpy", **options)(function))


def _compile(function: _Function, **options: Any) -> _Function:
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(
        function
    )
    if numba.config.DISABLE_JIT:
        return function
    # numba renews a cached kernel only when its own file changes, not when a kernel that it calls
    # does. The cache file is named after the function, so the name can stand for all of them.
    function.__qualname__ += f"_{_fingerprint(function.__module__):08x}"
    try:
        compiled.enable_caching()
    except RuntimeError:  # Neither the package's folder nor the user's cache folder is writable.
        folder = _private_temporary_folder()
        if folder is not None:
            numba.config.CACHE_DIR = str(folder)
            compiled.enable_caching()
    return cast(_Function, compiled)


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


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Says once why a first run is slow."""

    said = False

    def on_start(self, started: Any) -> None:
        module = started.data["dispatcher"].py_func.__module__ or ""
        if not self.said and module.startswith("mtplug."):
            self.said = True
            _log.info("compiling kernels for this machine; later runs will reuse them")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
