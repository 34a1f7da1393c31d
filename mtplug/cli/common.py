"""Options that mean the same in every command, and printing results."""

import logging
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TextIO, TypeVar

import click

from mtplug import _progress
from mtplug.storage.atomic import write_text
from mtplug.text.lines import TextFile

_Command = TypeVar("_Command", bound=Callable[..., Any])

SYMMETRIZATION_METHODS = (
    "intersection",
    "union",
    "grow-diag",
    "grow-diag-final",
    "grow-diag-final-and",
)


def _set_quiet(_context: click.Context, _option: click.Parameter, quiet: bool) -> None:
    if quiet:
        logging.getLogger("mtplug").setLevel(logging.WARNING)
        _progress.display = None


output_option = click.option(
    "-o", "--output", metavar="FILE", help="Write here instead of to standard output."
)
model_output_option = click.option(
    "-o", "--output", metavar="DIR", required=True, help="The model folder to write."
)
encoding_option = click.option(
    "--encoding", metavar="NAME", help="Encoding of the input, if it is not UTF-8 or UTF-16."
)
threads_option = click.option(
    "--threads",
    type=click.IntRange(min=1),
    metavar="N",
    help="Threads to use; the result is the same at any number.  [default: all cores]",
)
line_buffered_option = click.option(
    "--line-buffered", is_flag=True, help="Answer each line before reading the next."
)
lexicon_option = click.option(
    "--lexicon", metavar="FILE", help="Target words to prefer, with any frequencies."
)
dictionary_option = click.option(
    "--dictionary", metavar="PAIRS", help="Pairs that override the model."
)
glossary_option = click.option(
    "--glossary", metavar="PAIRS", help="Words and phrases, with what they must become."
)
translit_option = click.option(
    "--translit",
    type=click.Choice(["all", "oov", "none"]),
    default="all",
    show_default=True,
    help="Which words offer transliterations. With none, unknown words stay as they are.",
)
quiet_option = click.option(
    "-q",
    "--quiet",
    is_flag=True,
    expose_value=False,
    callback=_set_quiet,
    help="Print only warnings and errors to standard error.",
)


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


class OutputClosed(Exception):
    """Standard output's reader has gone."""


def write_lines(stream: TextIO, lines: Iterable[str], *, flush: bool = False) -> None:
    """Write each line. With `flush`, the reader gets it at once."""
    for line in lines:
        stream.write(line + "\n")
        if flush:
            stream.flush()


def rows_options(function: _Command) -> _Command:
    """Which lines or pairs a view shows."""
    number: dict[str, Any] = {"type": click.IntRange(min=1), "metavar": "N", "show_default": True}
    count = click.option("--count", default=100, help="How many to show.", **number)
    first = click.option("--first", default=1, help="The first to show.", **number)
    return first(count(function))


def text_file(name: str | None, encoding: str | None) -> TextFile | None:
    """An optional input."""
    return None if name is None else TextFile(name, encoding)
