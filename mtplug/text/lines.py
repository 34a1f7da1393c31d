"""The one way to read text: from a file, a pipe or a list, in any usual encoding or compression."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import Any, TypeAlias

from mtplug._errors import InputError, UsageError

MAX_LINE_LENGTH = 1 << 20
_BLOCK_SIZE = 1 << 16
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_COMPRESSIONS = (
    (re.compile(rb"\x1f\x8b"), gzip.open),
    (re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)"), bz2.open),
    (re.compile(rb"\xfd7zXZ\x00"), lzma.open),
)
_READ_ERRORS = (OSError, EOFError, zlib.error, lzma.LZMAError)
_AS_TEXT = "save it as text, such as CSV UTF-8"
_NOT_TEXT = (
    (b"PK\x03\x04", f"it is a zip archive or an office document; unpack it, or {_AS_TEXT}"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", f"it is an office document; {_AS_TEXT}"),
    (b"\x28\xb5\x2f\xfd", "it is compressed with zstd; give it through zstdcat"),
)
_TMX_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)["'].*?<tmx""", re.DOTALL)
_HEAD_SIZE = 10  # Enough for the longest of these signatures.


@dataclass(frozen=True)
class TextFile:
    """A file, with how to read it: ``TextFile("old.txt", "cp1251")``.

    A plain path serves where the defaults do. The path ``-`` is standard input.

    Attributes:
        encoding: Needed only if it is not UTF-8 or UTF-16.
        skip_line_numbers: Leave out the number that starts each line of a corpus or of links.
    """

    path: str | os.PathLike[str]
    encoding: str | None = None
    skip_line_numbers: bool = False


class LiveFile(TextFile):
    """A file whose writer may wait for each line's answer, so that no reader can look ahead."""


@dataclass(frozen=True)
class _OpenPipe(TextFile):
    """A pipe that `peek` has opened. `pieces` is all of its text, from the start."""

    pieces: Iterator[str] = field(kw_only=True)


@dataclass(frozen=True)
class NamedLines:
    """Lines that were taken from a file, whose name they keep for messages."""

    name: str
    lines: Iterable[str]

    def __iter__(self) -> Iterator[str]:
        return iter(self.lines)


# A string is always a path. Text itself comes as a list, or any iterable, of lines.
Text: TypeAlias = str | os.PathLike[str] | TextFile | Iterable[str]


def as_file(text: object) -> TextFile | None:
    """The file that `text` names, or None if it holds the lines themselves."""
    if isinstance(text, str | os.PathLike):
        return TextFile(text)
    return text if isinstance(text, TextFile) else None


def name_of(text: object) -> str:
    """What to call `text` in a message."""
    file = as_file(text)
    if file is None:
        return text.name if isinstance(text, NamedLines) else "the given text"
    return "standard input" if file.path == "-" else os.fspath(file.path)


def is_live(text: object) -> bool:
    """Whether each line must be answered before the next is read, as at a terminal."""
    is_typed = name_of(text) == "standard input" and sys.stdin is not None and sys.stdin.isatty()
    return is_typed or isinstance(text, LiveFile)


def line_error(text: object, line_number: int, problem: str) -> InputError:
    """An error that points at a line, counted from 1."""
    return InputError(f"{name_of(text)}, line {line_number}: {problem}")


def check_one_stdin(*texts: object) -> None:
    """Refuse inputs of which several would read standard input."""
    if sum(file.path == "-" for file in map(as_file, texts) if file) > 1:
        raise UsageError("only one input can come from standard input")


def read_lines(text: Text, *, keep_ends: bool = False) -> Iterator[str]:
    """Yield each line as soon as it has arrived, so that pipes work a line at a time.

    Only LF and CRLF end a line, or CR in a file that has no LF at all.
    """
    file = as_file(text)
    if file is not None:
        return _file_lines(file, keep_ends)
    lines = _given_lines(text)
    return lines if keep_ends else (line.rstrip("\r\n") for line in lines)


def read_pieces(text: Text) -> Iterator[str]:
    """Yield the text in pieces of any size, for a format whose lines may be of any length."""
    file = as_file(text)
    if file is None:
        yield from (line + "\n" for line in read_lines(text))
        return
    n_lines = 0
    try:
        for piece in _decoded(file):
            n_lines += piece.count("\n")
            yield piece
    except UnicodeError as error:
        raise _undecodable(file, n_lines + 1, error) from None
    except _READ_ERRORS as error:
        raise _unreadable(file, error) from None


def peek(text: Text, n_lines: int) -> tuple[list[str], Text]:
    """The first lines, and the whole text to use in place of `text`, which may have been a pipe.

    A line that is very long is cut short.
    """
    file = as_file(text)
    if file is None:
        lines = read_lines(text)
        first = list(islice(lines, n_lines))
        is_list = isinstance(text, list | tuple)
        return first, text if is_list else NamedLines(name_of(text), chain(first, lines))
    pieces, head = read_pieces(file), ""
    for piece in pieces:
        head += piece
        if head.count("\n") >= n_lines or len(head) > MAX_LINE_LENGTH // 4:
            break
    first = re.split("\r?\n" if "\n" in head else "\r", head, maxsplit=n_lines)[:n_lines]
    if is_rereadable(file):
        return first, file
    return first, _OpenPipe(**{**vars(file), "pieces": chain([head], pieces)})


def is_rereadable(file: TextFile) -> bool:
    """Whether this is a file on disk, which unlike a pipe can be read twice."""
    try:
        return file.path != "-" and Path(file.path).is_file()
    except OSError:
        return False


def _given_lines(lines: Any) -> Iterator[str]:
    if isinstance(lines, bytes) or not isinstance(lines, Iterable):
        raise UsageError(f"expected a path or a list of lines, not {type(lines).__name__}")
    for number, line in enumerate(lines, 1):
        if not isinstance(line, str):
            raise line_error(lines, number, f"expected a string, not {type(line).__name__}")
        if "\n" in line[:-1]:
            raise line_error(lines, number, "holds a line break; give one string per line")
        _check_length(lines, number, line)
        yield line.removeprefix("\ufeff") if number == 1 else line


def _check_length(text: object, number: int, line: str) -> None:
    if len(line) > MAX_LINE_LENGTH // 4 and len(line.encode(errors="replace")) > MAX_LINE_LENGTH:
        raise line_error(text, number, "is over 1 MB long; give one sentence or word per line")


def _file_lines(file: TextFile, keep_ends: bool) -> Iterator[str]:
    n_lines, rest, ending = 0, "", "\n"
    try:
        for piece in chain(_decoded(file), [None]):
            rest += piece or ""
            no_line_feed_in_sight = piece is None or len(rest) > MAX_LINE_LENGTH // 4
            if n_lines == 0 and no_line_feed_in_sight and "\n" not in rest and "\r" in rest[:-1]:
                ending = "\r"
            has_returns = "\r" in rest
            *lines, rest = rest.split(ending)
            if lines:  # Only the first can have begun in an earlier piece, and so be long.
                _check_length(file, n_lines + 1, lines[0])
            if keep_ends:
                lines = [line + ending for line in lines]
            elif has_returns:
                lines = [line.strip("\n").rstrip("\r") for line in lines]
            yield from lines
            n_lines += len(lines)
            _check_length(file, n_lines + 1, rest)
    except UnicodeError as error:
        raise _undecodable(file, n_lines + 1, error) from None
    except _READ_ERRORS as error:
        raise _unreadable(file, error) from None
    if rest:
        yield rest if keep_ends else rest.rstrip("\r\n")


def _undecodable(file: TextFile, line_number: int, error: UnicodeError) -> InputError:
    remedy = "name the file's encoding with --encoding (in Python, with mtplug.TextFile)"
    return line_error(file, line_number, f"{error}; {remedy}")


def _unreadable(file: TextFile, error: Exception) -> InputError:
    reason = getattr(error, "strerror", None) or f"damaged or cut short ({error})"
    name = name_of(file)
    if isinstance(error, OSError) and " " in name and name != "standard input":
        reason += " (a string is taken as a path; text itself goes in a list of lines)"
    elif isinstance(error, FileNotFoundError) and not name.isascii() and "." not in name:
        reason += " (this is taken as a file's name; text itself goes to standard input)"
    return InputError(f"cannot read {name[:200]}: {reason}")


def _decoded(file: TextFile) -> Iterator[str]:
    """Pieces of text. On bytes that do not decode, all before them comes out first."""
    if isinstance(file, _OpenPipe):
        yield from file.pieces
        return
    blocks = _blocks(file)
    head = next(blocks, b"")
    encoding, mark_size = encoding_of(head, file.encoding or _declared_encoding(head))
    decoder = codecs.getincrementaldecoder(encoding)()
    for block in chain([head[mark_size:]], blocks, [None]):
        try:
            yield decoder.decode(block or b"", final=block is None)
        except UnicodeDecodeError as error:
            yield error.object[: error.start].decode(encoding, errors="ignore")
            bad = error.object[error.start : error.end].hex(" ")
            raise UnicodeError(f"the bytes {bad} are not {encoding}") from None


def _declared_encoding(head: bytes) -> str | None:
    """The encoding that a TMX file names. One that was converted may still say UTF-16."""
    if match := _TMX_ENCODING.match(head[:4096]):
        with suppress(LookupError, UnicodeError):
            if "<".encode(name := match[1].decode()) == b"<":
                return name
    return None


def encoding_of(head: bytes, stated: str | None) -> tuple[str, int]:
    """The encoding, and the size of the byte order mark, which overrules what was stated."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding, len(mark)
    if stated is not None:
        try:
            b"a".decode(stated, "ignore")  # Codecs that are not for files, such as idna, refuse.
        except (LookupError, UnicodeError):
            raise UsageError(f"unknown encoding {stated!r}; try cp1252 or utf-16") from None
        if codecs.lookup(stated).name != "utf-16":
            return stated, 0
    # In unmarked UTF-16, ASCII puts a zero in every other byte, in any script's spaces at least.
    n_even, n_odd = head[0::2].count(0), head[1::2].count(0)
    if stated is not None or max(n_even, n_odd) > max(len(head) // 50, 1, 4 * min(n_even, n_odd)):
        return ("utf-16-be" if n_even > n_odd else "utf-16-le"), 0
    return "utf-8", 0


def read_blocks(file: TextFile) -> Iterator[bytes]:
    """The file's bytes, decompressed, for a reader that does not go by lines."""
    try:
        yield from _blocks(file)
    except _READ_ERRORS as error:
        raise _unreadable(file, error) from None


def _blocks(file: TextFile) -> Iterator[bytes]:
    """The file's bytes as they arrive, decompressed if their signature says so."""
    with ExitStack() as stack:
        if file.path == "-" and sys.stdin is None:
            raise InputError("cannot read standard input: it is closed")
        stream: Any = sys.stdin.buffer if file.path == "-" else None
        stream = stream or stack.enter_context(Path(file.path).open("rb"))
        block = _read_head(stream)
        for signature, opener in _COMPRESSIONS:
            if signature.match(block):
                stream = stack.enter_context(opener(io.BufferedReader(_Rewound(block, stream))))
                block = _read_head(stream)
                break
        for start, remedy in _NOT_TEXT:
            if block.startswith(start):
                raise InputError(f"cannot read {name_of(file)}: {remedy}")
        while block:
            yield block
            block = stream.read1(_BLOCK_SIZE)


def _read_head(stream: Any) -> bytes:
    head: bytes = stream.read1(_BLOCK_SIZE)
    while 0 < len(head) < _HEAD_SIZE and b"\n" not in head and (more := stream.read1(_BLOCK_SIZE)):
        head += more
    return head


class _Rewound(io.RawIOBase):
    """A stream with the bytes that were already taken from it put back in front."""

    def __init__(self, head: bytes, stream: Any) -> None:
        self._head = io.BytesIO(head)
        self._stream = stream

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._head.readinto(buffer) or int(self._stream.readinto1(buffer))
