"""A whole document: reading it, sending its prose through a tool, and writing it back."""

import codecs
import logging
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, tee

from mtplug._errors import InputError, UsageError
from mtplug._wording import counted
from mtplug.text.documents.cut_words import IsWord
from mtplug.text.documents.formats import Format
from mtplug.text.documents.masking import Edit, MaskedPassage
from mtplug.text.documents.passages import LINE_END, ParseError, Passage
from mtplug.text.lines import (
    LiveFile,
    NamedLines,
    Text,
    TextFile,
    as_file,
    encoding_of,
    line_error,
    name_of,
    read_blocks,
)

# Where XML, HTML and PO files name their encoding.
_DECLARATION = re.compile(
    r"""(?:<\?xml[^>]{0,99}?encoding|<meta[^>]{0,99}?charset|"Content-Type:[^"]{0,99}?charset)"""
    r"""\s*=\s*["']?([\w.:-]+)""",
    re.IGNORECASE,
)
_HEAD_SIZE = 1 << 14  # A declaration is sought this far. A PO file may open with many comments.
_BYTE_ORDER_MARK = "\ufeff"
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Document:
    """A document's `source` text, with all that it takes to give it back in the same form.

    `n_lines_given` says how many lines each string held, if the document came as a list.
    """

    name: str
    format: Format
    source: str
    encoding: str = "utf-8"
    has_byte_order_mark: bool = False
    n_lines_given: tuple[int, ...] | None = None

    @classmethod
    def read(cls, text: Text, format_: Format) -> "Document":
        """Read a whole file, or a list of strings that hold one or more lines each."""
        if file := as_file(text):
            return cls._from_file(file, format_)
        given = list(text) if isinstance(text, Iterable) else [text]
        strings = [one for one in given if isinstance(one, str)]
        if len(strings) < len(given):
            raise UsageError("expected a path or a list of lines")
        ended = [one if one.endswith("\n") else one + "\n" for one in strings]
        return cls(
            name=name_of(text),
            format=format_,
            source="".join(ended).removeprefix(_BYTE_ORDER_MARK),
            n_lines_given=tuple(one.count("\n") for one in ended),
        )

    @classmethod
    def _from_file(cls, file: TextFile, format_: Format) -> "Document":
        if isinstance(file, LiveFile) and file.path == "-":
            raise UsageError(f"{format_.title} is read whole, so it cannot be line-buffered")
        data = b"".join(read_blocks(file))
        stated = file.encoding or (_declared(data) if format_.declares_encoding else None)
        encoding, mark_size = encoding_of(data[:_HEAD_SIZE], stated)
        try:
            source = data[mark_size:].decode(encoding)
        except UnicodeDecodeError as error:
            before = error.object[: error.start].decode(encoding, "ignore")
            problem = (
                f"the bytes {error.object[error.start : error.end].hex(' ')} are not {encoding}; "
                "name the file's encoding with --encoding (in Python, with mtplug.TextFile)"
            )
            raise line_error(file, _line_number(before, len(before)), problem) from None
        return cls(
            name=name_of(file),
            format=format_,
            source=source,
            encoding=codecs.lookup(encoding).name.removesuffix("-sig"),
            has_byte_order_mark=mark_size > 0,
        )

    def passages(self, is_word: IsWord | None = None) -> Iterator[MaskedPassage]:
        """The passages that hold words. The whole document is parsed before the first is given."""
        try:
            found: list[Passage] = list(self.format.read(self.source))
        except ParseError as error:
            raise InputError(
                f"{self.name}, line {_line_number(self.source, error.offset)}: cannot be read as "
                f"{self.format.title}: {error}. If it is in another format, say which with "
                "--input-format; with text, it is read as plain lines"
            ) from None
        n_given = 0
        for passage in found:
            masked = MaskedPassage(
                self.source, passage, is_running_text=self.format.is_running_text, is_word=is_word
            )
            if masked.has_prose:
                n_given += 1
                yield masked
        if not n_given and self.source.strip():
            _log.warning("%s has no prose: %s", self.name, self.format.prose)

    def lines_of(self, passages: Iterable[MaskedPassage]) -> NamedLines:
        """What a tool is given: a line for each passage, under the document's name."""
        return NamedLines(self.name, (passage.line for passage in passages))

    def rewritten(
        self, tool: Callable[[Text], Iterable[str]], is_word: IsWord | None = None
    ) -> str:
        """The source with its prose changed by `tool`, which answers each line with one line.

        `is_word` says which words the tool knows. That helps to find those that a tag cuts in two.
        """
        ahead, passages = tee(self.passages(is_word))
        edits: list[Edit] = []
        n_failed = 0
        for answer, passage in zip(tool(self.lines_of(ahead)), passages, strict=True):
            own = passage.edits(answer)
            n_failed += own is None
            edits += own or ()
        if n_failed:
            _log.warning(
                "%s: %s left unchanged, since a tag or a placeholder would have been lost or added",
                *(self.name, counted(n_failed, "passage")),
            )
        pieces, done = [], 0
        for start, end, text in sorted(edits):
            pieces += [self.source[done:start], text]
            done = end
        return "".join([*pieces, self.source[done:]])

    def encoded(self, text: str) -> bytes:
        """`text` in the document's own Unicode encoding, or in UTF-8 in place of a legacy one."""
        if self.encoding.startswith("utf"):
            return (_BYTE_ORDER_MARK * self.has_byte_order_mark + text).encode(self.encoding)
        if not text.isascii():
            _log.info("%s is in %s, and its output is in UTF-8", self.name, self.encoding)
            declaration = _DECLARATION.search(text, 0, _HEAD_SIZE)
            if declaration and self.format.declares_encoding:
                text = text[: declaration.start(1)] + "UTF-8" + text[declaration.end(1) :]
        return text.encode()

    def split(self, text: str) -> list[str]:
        """`text` as a file's lines, or as a string for each that was given, without line ends."""
        if self.n_lines_given is None:
            lines = text.split("\n" if "\n" in text else "\r")
            return [line.rstrip("\r") for line in (lines if lines[-1] else lines[:-1])]
        rest = iter(text.split("\n"))
        return ["\n".join(islice(rest, n)).rstrip("\r") for n in self.n_lines_given]


def _line_number(source: str, offset: int) -> int:
    return 1 + sum(1 for _ in LINE_END.finditer(source, 0, offset))


def _declared(data: bytes) -> str | None:
    """The legacy encoding that a file names, unless its bytes show that it is UTF-8 after all."""
    declaration = _DECLARATION.search(data[:_HEAD_SIZE].decode("ascii", "replace"))
    with suppress(UnicodeError):
        if not data.decode().isascii():
            return None
    with suppress(LookupError, UnicodeError):  # A template has the word CHARSET there.
        if declaration and "<".encode(declaration[1]) == b"<":
            return declaration[1]
    return None
