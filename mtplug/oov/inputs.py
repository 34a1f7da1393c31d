"""A system's output, side by side with the files that tell more about each line."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

from mtplug._batches import batches
from mtplug._errors import UsageError
from mtplug._wording import counted
from mtplug._workers import thread_count
from mtplug.text.corpora.links import Link, Links, read_links
from mtplug.text.corpora.parallel import check_line_counts, known_line_count, split_tokens
from mtplug.text.documents.document import Document
from mtplug.text.documents.formats import check_plain, format_of
from mtplug.text.lines import Text, check_one_stdin, is_live, line_error, read_lines

_LINES_PER_BATCH = 1000  # Set by judgement. It bounds memory, and does not change the results.


class OutputLine(NamedTuple):
    """A line of output, with the same line of each other file that was given."""

    number: int  # Counted from 1.
    text: str
    ending: str  # The line end that followed `text`, if any.
    source: list[str] | None
    links: list[Link] | None  # Each is a source position and a position in `text`.
    unknowns: list[str] | None


@dataclass(frozen=True)
class OovInput:
    """A text, with the files that help to find its unknown words. `OovRepairer` explains them."""

    text: Text
    source: Text | None = None
    links: Links | None = None
    unknowns: Text | None = None
    threads: int | None = None
    input_format: str | None = None

    def read_document(self) -> Document | None:
        """The text as a document, or None if it is to be read line by line."""
        for name in ("source", "links", "unknowns"):
            if getattr(self, name) is not None:
                check_plain(self.text, self.input_format, f"--{name}")
                return None
        found = format_of(self.text, self.input_format)
        return Document.read(self.text, found) if found else None

    def batches(self) -> Iterator[list[OutputLine]]:
        """Yield the lines in batches, or one by one if the writer waits for each answer.

        Files of unequal lengths are an error. It is raised at once for files and lists, and for
        a pipe when it ends.
        """
        text, source, links, unknowns = self.text, self.source, self.links, self.unknowns
        thread_count(self.threads)
        if links is not None and source is None:
            raise UsageError("links need the source text")
        check_one_stdin(text, source, links, unknowns)
        others: list[Any] = [other for other in (source, links, unknowns) if other is not None]
        n_lines = known_line_count(text) if others else None
        for other in others:
            if n_lines is not None and (n_other := known_line_count(other)) is not None:
                check_line_counts(text, other, n_lines, n_other)
        size = 1 if is_live(text) else _LINES_PER_BATCH
        yield from batches(_lines(text, source, links, unknowns), size)


def _lines(text: Text, source: Any, links: Any, unknowns: Any) -> Iterator[OutputLine]:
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
                check_line_counts(text, other, n_lines, n_other)
        if whole is not None:
            body = whole.rstrip("\r\n")
            source_tokens, line_links, unknown_words = beside
            line = OutputLine(
                number=number,
                text=body,
                ending=whole[len(body) :],
                source=source_tokens,
                links=line_links,
                unknowns=unknown_words,
            )
            _check_links(line, links)
            yield line


def _check_links(line: OutputLine, links: Any) -> None:
    if line.links:
        n_source, n_output = len(line.source or ()), len(split_tokens(line.text))
        for i, j in line.links:
            if i >= n_source or j >= n_output:
                problem = (
                    f"the link {i}-{j} does not fit {counted(n_source, 'source token')} and "
                    f"{counted(n_output, 'output token')}; links are source-output, counted from 0"
                )
                raise line_error(links, line.number, problem)
