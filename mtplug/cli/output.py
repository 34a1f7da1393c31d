"""Where a command's results go."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from mtplug._errors import UsageError
from mtplug.storage.atomic import is_stream, write_text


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


def check_distinct(given: Mapping[str, Any], *names: str) -> None:
    """Refuse one path for two of these options, since one output would replace the other."""
    seen: dict[Path, str] = {}
    for name in names:
        if given[name] in (None, "-") or is_stream(Path(given[name])):
            continue
        flag = "--" + name.replace("_", "-")
        if (other := seen.setdefault(Path(given[name]).resolve(), flag)) != flag:
            raise UsageError(f"{other} and {flag} both name {given[name]}; give each its own")


def write_lines(stream: TextIO, lines: Iterable[str], *, flush: bool = False) -> None:
    """Write each line. With `flush`, the reader gets it at once."""
    for line in lines:
        stream.write(line + "\n")
        if flush:
            stream.flush()
