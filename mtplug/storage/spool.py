"""A long sequence of array tuples that moves to a temporary file once it is large."""

import tempfile
import weakref
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

MAX_BYTES_IN_MEMORY = 64 << 20  # Set by judgement.

Arrays = Sequence[NDArray[Any]]


class Spool:
    """Append tuples of arrays, then read them in order as often as needed."""

    def __init__(self) -> None:
        self._in_memory: list[Arrays] = []
        self._n_bytes = 0
        self._file: IO[bytes] | None = None
        self._on_disk: list[tuple[int, int]] = []  # Offset and number of arrays.

    def __len__(self) -> int:
        return len(self._in_memory) + len(self._on_disk)

    def append(self, arrays: Arrays) -> None:
        self._n_bytes += sum(array.nbytes for array in arrays)
        if self._n_bytes <= MAX_BYTES_IN_MEMORY:
            self._in_memory.append(arrays)
            return
        if self._file is None:  # It has no name, so not even a kill leaves it behind.
            self._file = tempfile.TemporaryFile(prefix="mtplug-")  # noqa: SIM115
            weakref.finalize(self, self._file.close)
        self._on_disk.append((self._file.seek(0, 2), len(arrays)))
        _write(self._file, arrays)

    def __getitem__(self, index: int) -> Arrays:
        if index < len(self._in_memory):
            return self._in_memory[index]
        offset, n_arrays = self._on_disk[index - len(self._in_memory)]
        assert self._file is not None
        self._file.seek(offset)
        return _read(self._file, n_arrays)

    def __iter__(self) -> Iterator[Arrays]:
        return map(self.__getitem__, range(len(self)))

    def write(self, path: Path) -> None:
        """Write every array, as .npy records end to end."""
        with path.open("wb") as stream:
            for arrays in self:
                _write(stream, arrays)

    @classmethod
    def read(cls, path: Path, n_arrays: int) -> "Spool":
        """The reverse of `write`, for tuples of `n_arrays`."""
        spool = cls()
        with path.open("rb") as stream:
            while stream.peek(1):
                spool.append(_read(stream, n_arrays))
        return spool


def _write(stream: IO[bytes], arrays: Arrays) -> None:
    for array in arrays:
        np.save(stream, array, allow_pickle=False)


def _read(stream: IO[bytes], n_arrays: int) -> Arrays:
    return [np.load(stream, allow_pickle=False) for _ in range(n_arrays)]
