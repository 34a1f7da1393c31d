"""Writing a file so that a failed or killed run leaves the old one whole."""

import bz2
import errno
import gzip
import io
import lzma
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TextIO, TypeAlias

from mtplug._errors import InputError

PathName: TypeAlias = str | os.PathLike[str]


def temporary_name(path: Path) -> Path:
    """A free name beside `path`, on the same file system."""
    return path.with_name(f".{path.name[:50]}.{secrets.token_hex(4)}.tmp")


def is_vacant(folder: Path) -> bool:
    """Whether a folder holds nothing but files under `temporary_name`."""
    return all(re.fullmatch(r"\..*\.[0-9a-f]{8}\.tmp", file.name) for file in folder.iterdir())


def replace_file(source: Path, destination: Path) -> None:
    """Move a file over another in one step, even from another file system.

    `shutil.move` would copy into the old file there, and on Windows whenever there is an old file.
    """
    try:
        source.replace(destination)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        copy = temporary_name(destination)
        try:
            shutil.copyfile(source, copy)
            copy.replace(destination)
        finally:
            copy.unlink(missing_ok=True)
        source.unlink()


def is_stream(path: Path) -> bool:
    """Whether this is a device, a named pipe or an open descriptor."""
    is_descriptor = str(path).startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/"))
    return is_descriptor or (path.exists() and not path.is_file() and not path.is_dir())


@contextmanager
def write_text(path: PathName) -> Iterator[TextIO]:
    """Write UTF-8 to `path`, compressed if its name ends in .gz, .bz2 or .xz.

    A device or a named pipe is written directly, since it cannot be replaced.
    """
    given = Path(path)
    is_special = is_stream(given) or given.is_dir()
    final = given if is_special else given.resolve()
    scratch = final if is_special else temporary_name(final)
    try:
        with ExitStack() as stack:
            try:
                stream: Any = stack.enter_context(scratch.open("ab"))
            except OSError as error:
                raise InputError(f"cannot write {given}: {error.strerror}") from None
            if given.suffix == ".gz":  # With no name or time inside, reruns give the same bytes.
                stream = stack.enter_context(gzip.GzipFile("", "wb", 6, stream, mtime=0))
            elif given.suffix in (".bz2", ".xz"):
                codec: Any = bz2 if given.suffix == ".bz2" else lzma
                stream = stack.enter_context(codec.open(stream, "wb"))
            yield stack.enter_context(io.TextIOWrapper(stream, "utf-8", newline=""))
        if not is_special:
            if final.exists():
                shutil.copymode(final, scratch)
            scratch.replace(final)
    finally:
        if not is_special:
            with suppress(OSError):  # It was renamed, or could not be made.
                scratch.unlink()
