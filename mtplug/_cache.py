"""Keeping compiled kernels on disk. Trouble there costs time, and never a run."""

import logging
import os
import pickle
import re
import sys
import tempfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys

_log = logging.getLogger(__name__)
# Parsing each module with `ast` would slow every start. The linter refuses relative imports.
_IMPORT = re.compile(
    r"^(?:from (?P<package>[\w.]+) import (?P<members>\([^)]*\)|.*)|import (?P<module>[\w.]+))",
    re.MULTILINE,
)
_CHOSEN_FOLDER = numba.config.CACHE_DIR  # As the user set it.
_DISK_TROUBLE = (OSError, EOFError, pickle.UnpicklingError)

kernels: list[Any] = []  # The dispatchers of all the kernels that have been imported.
failures: list[str] = []  # A message for each reason why some of them could not be kept.


def cache_on_disk(compiled: Any, function: Callable[..., Any]) -> None:
    """As numba's `cache=True`, for the dispatcher that was made of `function`."""
    # numba renews a cached kernel only when its own file changes, not when a kernel that it calls
    # does. The cache file is named after the function, so the name can stand for all of them.
    function.__qualname__ += f"_{_fingerprint(function.__module__):08x}"
    kernels.append(compiled)
    try:
        disk_cache = _ForgivingCache(function)
    except RuntimeError:  # Neither the package's folder nor the user's cache folder is writable.
        folder = _private_temporary_folder()
        if folder is None:
            _fail("no folder for them can be written")
            return
        numba.config.CACHE_DIR = str(folder)
        disk_cache = _ForgivingCache(function)
    compiled._cache = disk_cache  # noqa: SLF001 (numba has no public way to replace its cache.)


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """numba's own raises on a full disk, and on a file that a crash has cut short."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._source_file = Path(function.__code__.co_filename)

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba's own first imports all that compiling needs, which takes a quarter of a second.
        rtsys.initialize(context)
        key = self._index_key(signature, context.codegen())
        for folder in (self.cache_path, *self._read_only_folders()):
            files = self._files(folder, key)
            try:
                if data := files.load(key):
                    return self._impl.rebuild(context, data)
            except _DISK_TROUBLE:
                with suppress(OSError):
                    files.flush()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        key = self._index_key(signature, result.codegen)
        self._cache_file = self._files(self.cache_path, key)
        try:
            super().save_overload(signature, result)
        except _DISK_TROUBLE as error:
            _fail(getattr(error, "strerror", None) or "a file there is damaged")

    def _files(self, folder: str | Path, key: Any) -> Any:
        """Each signature and CPU has an index of its own, since processes write with no lock.

        In numba's shared one, two of them can claim the same data file for different code.
        """
        name = f"{self._impl.filename_base}.{zlib.crc32(repr(key).encode()):08x}"
        # The name stands for the source. A file's time, which older numba uses, does not survive
        # being packed into a container image.
        stamp = None if self._source_file.is_file() else self._impl.locator.get_source_stamp()
        return IndexDataCacheFile(str(folder), name, stamp)

    def _read_only_folders(self) -> list[Path]:
        """numba passes over a folder that it cannot write, such as one in a container image."""
        folder = self._source_file.parent / "__pycache__"
        if _CHOSEN_FOLDER:
            part = self._impl.locator.get_suitable_cache_subpath(str(self._source_file))
            folder = Path(_CHOSEN_FOLDER, part)
        return [] if os.access(folder, os.W_OK) else [folder]


def _fail(reason: str) -> None:
    """Note why a kernel is not kept, and warn once of each reason."""
    message = f"cannot keep compiled kernels: {reason}; set NUMBA_CACHE_DIR to another folder"
    if message not in failures:
        failures.append(message)
        _log.warning(message)


@cache
def _fingerprint(module_name: str) -> int:
    """A checksum of a module's source, and of every module whose code or constants it can reach.

    The imports are read from the source, since a constant does not know where it came from. A
    kernel can only use global names, so imports inside functions are not followed.
    """
    names = [module_name]
    for name in names:
        names += [imported for imported in _source_facts(name)[1] if imported not in names]
    return zlib.crc32(repr([_source_facts(name)[0] for name in sorted(names)]).encode())


@cache
def _source_facts(module_name: str) -> tuple[int, tuple[str, ...]]:
    """The checksum of a module's file, and the modules of the same project that it imports."""
    file = Path(getattr(sys.modules[module_name], "__file__", None) or "")
    source = file.read_bytes() if file.is_file() else b""
    project = module_name.partition(".")[0]
    candidates = []
    for match in _IMPORT.finditer(source.decode()):
        package = match["package"] or match["module"]
        members = re.findall(r"\w+", match["members"] or "")
        candidates += [package, *(f"{package}.{member}" for member in members)]
    own = (name for name in candidates if name.partition(".")[0] == project)
    return zlib.crc32(source), tuple(dict.fromkeys(name for name in own if name in sys.modules))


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
