"""A long sequence of array tuples that moves to a temporary file once it is large."""

import tempfile
import threading
import weakref
from collections.abc import Iterator, Sequence
from contextlib import suppress
from io import BufferedRandom
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

MAX_BYTES_IN_MEMORY = 2 << 20  # Set by judgement. The system's file cache keeps the rest close.

Arrays = Sequence[NDArray[Any]]
_Layout = tuple[tuple[int, ...], np.dtype[Any]]  # A shape and a type.


class Spool:
    """Append tuples of arrays, then read them in order as often as needed."""

    def __init__(self) -> None:
        self._in_memory: list[Arrays] = []
        self._n_bytes = 0
        self._file: BufferedRandom | None = None
        self._lock = threading.Lock()  # Several threads may read.
        self._on_disk: list[
            tuple[int, list[_Layout]]
        ] = []  # The offset of each tuple, and its arrays.

    def __len__(self) -> int:
        return len(self._in_memory) + len(self._on_disk)

    def append(self, arrays: Arrays) -> None:
        self._n_bytes += sum(array.nbytes for array in arrays)
        if self._file is None and self._n_bytes > MAX_BYTES_IN_MEMORY:
            with suppress(OSError):  # With no folder to write in, everything stays in memory.
                # It has no name, so not even a kill leaves it behind.
                self._file = tempfile.TemporaryFile(prefix="mtplug-")  # noqa: SIM115
                weakref.finalize(self, self._file.close)
        if self._file is None:
            self._in_memory.append(arrays)
            return
        self._on_disk.append((self._file.seek(0, 2), [(one.shape, one.dtype) for one in arrays]))
        for array in arrays:
            self._file.write(np.ascontiguousarray(array).data)

    def __getitem__(self, index: int) -> Arrays:
        if index < len(self._in_memory):
            return self._in_memory[index]
        offset, layouts = self._on_disk[index - len(self._in_memory)]
        arrays = [np.empty(*layout) for layout in layouts]
        assert self._file is not None
        with self._lock:
            self._file.seek(offset)
            for array in arrays:
                self._file.readinto(array.data)
        return arrays

    def __iter__(self) -> Iterator[Arrays]:
        return map(self.__getitem__, range(len(self)))

    def write(self, path: Path) -> None:
        """Write every array, as .npy records end to end."""
        with path.open("wb") as stream:
            for arrays in self:
                for array in arrays:
                    np.save(stream, array, allow_pickle=False)

    @classmethod
    def read(cls, path: Path, n_arrays: int) -> "Spool":
        """The reverse of `write`, for tuples of `n_arrays`."""
        spool = cls()
        with path.open("rb") as stream:
            while stream.peek(1):
                spool.append([np.load(stream, allow_pickle=False) for _ in range(n_arrays)])
        return spool
