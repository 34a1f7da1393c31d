"""How a format writes the characters that it gives a meaning, and what stands for non-prose."""

import html
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

# In decoded text, one of these characters stands for each stretch that is not prose. The first
# two are white space, so they end a word as a tag does.
MARKUP = "\v"
BREAK = "\n"
PLACEHOLDER = "\ufffc"

REFERENCE = (
    r"&(?:#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6}|[^\W\d][\w.:-]{0,63});"
    r"|&(?:nbsp|copy|reg|amp|quot|lt|gt|laquo|raquo)(?![A-Za-z0-9])"  # Browsers need no semicolon.
)
UTF16_ESCAPE = r"\\u[dD][89abAB][0-9a-fA-F]{2}\\u[dD][c-fC-F][0-9a-fA-F]{2}|\\u[0-9a-fA-F]{4}"
XML_SPECIALS = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
_CONTROLS = {"a": "\a", "b": "\b", "e": "\x1b", "f": "\f", "n": "\n", "r": "\r", "t": "\t"}


@dataclass(frozen=True)
class Escapes:
    """The rules of one kind of string.

    Attributes:
        pattern: Matches an escape sequence.
        decode: The character that a sequence means. It is empty for a mere seam between two
            halves of a string.
        specials: How to write the characters that cannot stand for themselves.
        by_number: How to write any character in ASCII, if the format can.
        guard_start: Escapes what has a meaning only at the start of a string or a line.
    """

    pattern: re.Pattern[str] | None = None
    decode: Callable[[str], str] = str
    specials: Mapping[str, str] = field(default_factory=dict)
    by_number: Callable[[str], str] | None = None
    guard_start: Callable[[str], str] = str


def decode_reference(reference: str) -> str:
    """A character reference or one of HTML's entities. No other entity is ever expanded."""
    character = html.unescape(reference)
    return character if len(character) == 1 else PLACEHOLDER


def decode_backslash(escape: str) -> str:
    """A backslash escape as C, Java and JSON have them."""
    body = escape[1:]
    if body[0] == "u" and len(body) > 1:
        units = bytes.fromhex(escape.replace("\\u", ""))
        return units.decode("utf-16-be", "ignore") or PLACEHOLDER
    if body[0] in "01234567" or (body[0] == "x" and len(body) > 1):
        byte = int(body[1:], 16) if body[0] == "x" else int(body, 8)
        return chr(byte) if byte < 0x80 else PLACEHOLDER
    return _CONTROLS.get(body, body)


def decode_either(escape: str) -> str:
    """A backslash escape or a character reference."""
    return decode_backslash(escape) if escape[0] == "\\" else decode_reference(escape)


def as_reference(character: str) -> str:
    return f"&#{ord(character)};"


def as_utf16_escape(character: str) -> str:
    digits = character.encode("utf-16-be").hex()
    return "".join(f"\\u{digits[at : at + 4]}" for at in range(0, len(digits), 4))


def with_references(specials: Mapping[str, str]) -> Escapes:
    """The rules of XML and HTML, for a place where `specials` need escaping."""
    return Escapes(
        pattern=re.compile(REFERENCE),
        decode=decode_reference,
        specials=specials,
        by_number=as_reference,
    )


NO_ESCAPES = Escapes()
XML_TEXT = with_references(XML_SPECIALS)
