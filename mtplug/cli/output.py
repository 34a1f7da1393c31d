"""Where a command's results go."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TextIO

from mtplug.storage.atomic import write_text


class OutputClosed(Exception):
    """Standard output's reader has gone."""


@contextmanager
def open_output(path: str | None) -> Iterator[TextIO]:
    """Standard output, or a file that appears only when it is complete.

    Open it before long work, so that a wrong path fails at once.
    """
    if path not in (None, "-"):
        with write_text(str(path)) as stream:
            yield stream
        return
    try:
        yield sys.stdout
        sys.stdout.flush()
    except BrokenPipeError:  # The reader has all that it wants. click would exit with 1.
        raise OutputClosed from None


def write_lines(stream: TextIO, lines: Iterable[str], *, flush: bool = False) -> None:
    """Write each line. With `flush`, the reader gets it at once."""
    for line in lines:
        stream.write(line + "\n")
        if flush:
            stream.flush()
