"""A system's output, side by side with the files that tell more about each line."""

from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple

from mtplug._batches import batches
from mtplug._errors import UsageError
from mtplug._wording import counted
from mtplug.text.corpora.links import Link, Links, read_links
from mtplug.text.corpora.parallel import _check_counts, _size, split_tokens
from mtplug.text.lines import Text, check_one_stdin, line_error, read_lines


class Line(NamedTuple):
    number: int  # From 1.
    text: str
    ending: str
    source: list[str] | None
    links: list[Link] | None  # (source position, position in `text`)
    unknowns: list[str] | None


def read_batches(
    text: Text, source: Text | None, links: Links | None, unknowns: Text | None, size: int
) -> Iterator[list[Line]]:
    """Unequal lengths are an error: at once for files and lists, and at its end for a pipe."""
    if links is not None and source is None:
        raise UsageError("links need the source text")
    check_one_stdin(text, source, links, unknowns)
    others: list[Any] = [other for other in (source, links, unknowns) if other is not None]
    n_lines = _size(text) if others else None
    for other in others:
        if n_lines is not None and (n_other := _size(other)) is not None:
            _check_counts(text, other, n_lines, n_other)
    yield from batches(_lines(text, source, links, unknowns), size)


def _lines(text: Text, source: Any, links: Any, unknowns: Any) -> Iterator[Line]:
    streams: list[tuple[Any, Iterator[Any] | None]] = [
        (source, None if source is None else map(split_tokens, read_lines(source))),
        (links, None if links is None else read_links(links)),
        (unknowns, None if unknowns is None else map(split_tokens, read_lines(unknowns))),
    ]
    lines = read_lines(text, keep_ends=True)
    for number, whole in enumerate(chain(lines, [None]), 1):
        beside: list[Any] = [stream and next(stream, None) for _, stream in streams]
        for (other, stream), record in zip(streams, beside, strict=True):
            if stream is not None and (record is None) != (whole is None):
                n_lines = number - (whole is None) + sum(1 for _ in lines)
                n_other = number - (record is None) + sum(1 for _ in stream)
                _check_counts(text, other, n_lines, n_other)
        if whole is not None:
            body = whole.rstrip("\r\n")
            line = Line(number, body, whole[len(body) :], *beside)
            _check_links(line, links)
            yield line


def _check_links(line: Line, links: Any) -> None:
    if line.links:
        n_source, n_output = len(line.source or ()), len(split_tokens(line.text))
        for i, j in line.links:
            if i >= n_source or j >= n_output:
                problem = (
                    f"the link {i}-{j} does not fit {counted(n_source, 'source token')} and "
                    f"{counted(n_output, 'output token')}; links are source-output, counted from 0"
                )
                raise line_error(links, line.number, problem)
