"""JSON and JSON lines. String values are prose, and keys never are."""

import json
import re
from collections.abc import Iterator

from mtplug.text.documents.escapes import (
    UTF16_ESCAPE,
    Escapes,
    as_utf16_escape,
    decode_backslash,
)
from mtplug.text.documents.passages import (
    LITERALS,
    MACHINE_FIELD,
    ParseError,
    Passage,
    check_depth,
    is_identifier,
    lines_in,
    whole,
)

# The closing quote is optional so that the search for an unclosed string is not repeated.
_TOKEN = re.compile(r'"(?P<string>[^"\\]*(?:\\.[^"\\]*)*)"?(?P<colon>\s*:)?|[\[\]{}]', re.DOTALL)
_STRING_OR_COMMENT = re.compile(
    r'"[^"\\]*(?:\\.[^"\\]*)*"?|(//[^\r\n]*|/\*.*?(?:\*/|\Z))', re.DOTALL
)
# Beside a message, Chrome's extensions and FormatJS have these members for translators.
_NOTES = frozenset(["description", "placeholders"])
_STRING = Escapes(
    pattern=re.compile(rf"{UTF16_ESCAPE}|\\."),
    decode=decode_backslash,
    specials={chr(code): json.dumps(chr(code))[1:-1] for code in (*range(32), *b'"\\')},
    by_number=as_utf16_escape,
)


def read_json(source: str) -> Iterator[Passage]:
    """One value. A file of several, one to a line, is often named .json too."""
    source = _STRING_OR_COMMENT.sub(_blank_if_comment, source)
    filled = (line for _, line in lines_in(source) if line.strip())
    first, second = next(filled, ""), next(filled, None)
    if not first or (second and _is_value(first)):
        return read_json_lines(source)
    return _passages(source, 0)


def read_json_lines(source: str) -> Iterator[Passage]:
    for offset, line in lines_in(source):
        if line.strip():
            yield from _passages(line, offset)


def _blank_if_comment(match: re.Match[str]) -> str:
    is_comment = match[1] and (match[1].startswith("//") or match[1].endswith("*/"))
    return re.sub(r"[^\r\n]", " ", match[0]) if is_comment else match[0]


def _is_value(text: str) -> bool:
    try:
        _parse(text, 0)
    except ParseError:
        return False
    return True


def _parse(text: str, offset: int) -> object:
    depth = 0
    for token in _TOKEN.finditer(text):
        depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
        check_depth(depth, offset + token.start())
    try:
        return json.loads(text, parse_int=str)
    except json.JSONDecodeError as error:
        problem = error.msg[0].lower() + error.msg[1:].removesuffix(" at").removesuffix(" starting")
        raise ParseError(offset + error.pos, f"{problem} at column {error.colno}") from None


def _passages(text: str, offset: int) -> Iterator[Passage]:
    value = _parse(text, offset)
    metadata, notes = _arb_metadata(value), _NOTES if _is_catalogue(value) else ()
    keys: list[str] = []  # The latest key of each open object, and "" for each open array.
    for token in _TOKEN.finditer(text):
        if token[0] in ("[", "{"):
            keys.append("")
        elif token[0] in ("]", "}"):
            keys.pop()
        elif token["colon"]:
            keys[-1] = json.loads(f'"{token["string"]}"')
        elif len(keys) > 1 and keys[1] in notes and json.loads(token[0]).isascii():
            continue
        elif not (keys and (keys[0] in metadata or _is_for_programs(keys[-1], token[0]))):
            yield whole(offset + token.start("string"), offset + token.end("string"), _STRING)


def _is_for_programs(key: str, literal: str) -> bool:
    if literal[1:-1] in LITERALS:
        return True
    return bool(MACHINE_FIELD.fullmatch(key)) and is_identifier(json.loads(literal))


def _is_catalogue(value: object) -> bool:
    """Whether every member is a message with its notes."""
    return isinstance(value, dict) and all(
        isinstance(entry, dict) and entry.keys() - _NOTES in ({"message"}, {"defaultMessage"})
        for entry in value.values()
    )


def _arb_metadata(value: object) -> set[str]:
    """In Flutter's ARB files, "@name" describes the message "name", and "@@name" the file."""
    keys = value if isinstance(value, dict) else {}
    return {key for key in keys if key[:2] == "@@" or (key[:1] == "@" and key[1:] in keys)}
