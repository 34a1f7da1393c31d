"""Moses' escapes for the characters that its formats give a meaning."""

import re

_ESCAPES = {
    "&": "&amp;",
    "|": "&#124;",
    "<": "&lt;",
    ">": "&gt;",
    "'": "&apos;",
    '"': "&quot;",
    "[": "&#91;",
    "]": "&#93;",
}
_TABLE = str.maketrans(_ESCAPES)
_CHARACTERS = {escaped: character for character, escaped in _ESCAPES.items()}
_ESCAPED = re.compile("|".join(_CHARACTERS))


def escape(text: str) -> str:
    """The text as Moses' tokenizer writes it."""
    return text.translate(_TABLE)


def unescape(text: str) -> str:
    """The reverse of `escape`. Other entities are left as they are."""
    return _ESCAPED.sub(lambda match: _CHARACTERS[match[0]], text) if "&" in text else text
