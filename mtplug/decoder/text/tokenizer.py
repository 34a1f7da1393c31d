"""From a raw line to the tokens that are decoded."""

import re
from collections.abc import Sequence
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from mtplug.decoder.text.style import Style
from mtplug.text.normalize import normalize
from mtplug.text.scripts import is_in_script, script_of
from mtplug.text.tokens.tokenize import is_verbatim, tokenize

_COLUMN_BREAK = re.compile(r"[\t\x1c-\x1f]")  # White space that is kept as it is.


class TokenKind(Enum):
    WORD = "word"  # In the language's own script.
    FOREIGN = "foreign"  # A word in any other.
    PUNCTUATION = "punctuation"  # Or a symbol.
    VERBATIM = "verbatim"  # A number, an address or a placeholder.
    LAYOUT = "layout"  # A tag, a tab or an indent, which the language model does not see.


class TaggedToken(NamedTuple):
    text: str  # What is written if the token is not translated.
    word: str  # Its normalised form.
    key: str  # The form under which the phrase table holds it.
    kind: TokenKind
    is_spaced: bool  # Whether white space comes before it.


class Tokenizer:
    """Cuts the lines of one language into tokens. `scripts` are those of its own words."""

    def __init__(self, style: Style, scripts: Sequence[str]) -> None:
        self.style, self.scripts = style, list(scripts)
        self._tagged = lru_cache(maxsize=1 << 17)(self._tag)

    def tokenize(self, line: str) -> list[TaggedToken]:
        """The line's tokens. Its punctuation is already that of the target language."""
        raw_tokens = tokenize(line, split_hyphens=True)
        tagged = [self._tagged(token.text) for token in raw_tokens]
        kinds = {pair[0].kind for pair in tagged}
        is_foreign = TokenKind.WORD not in kinds and TokenKind.FOREIGN in kinds
        tokens: list[TaggedToken] = []
        position, follows_drop = 0, False
        for (text, start, end), pair in zip(raw_tokens, tagged, strict=True):
            if start > position and (position == 0 or _COLUMN_BREAK.search(line, position, start)):
                tokens.append(_layout(line[position:start]))
                position = start
            token = pair[start > position or follows_drop]
            position, follows_drop = end, False
            if token.kind is TokenKind.PUNCTUATION and not is_foreign:
                mark = self.style.mark(line, start, end)
                follows_drop = not mark
                if mark != text:
                    token = token._replace(text=mark, word=mark, key=mark)
            if token.text:
                tokens.append(token)
        if _COLUMN_BREAK.search(line, position):
            tokens.append(_layout(line[position:]))
        return tokens

    def kind_of(self, token: str) -> TokenKind:
        return self._tagged(token)[0].kind

    def _tag(self, text: str) -> tuple[TaggedToken, TaggedToken]:
        """The tagged token for `text` without a space before it, and with one."""
        word = key = normalize(text)
        script = script_of(text)
        if text.startswith("<") and len(text) > 2:
            kind, word, key = TokenKind.LAYOUT, "", ""
        elif is_verbatim(text) or (script is None and any(map(str.isdigit, text))):
            kind, text = TokenKind.VERBATIM, text if script else self.style.respell(text)
        elif script in self.scripts:
            word = self.style.correct_typing(word)
            kind, key = TokenKind.WORD, self.style.fold(word)
        elif script is not None:
            kind = TokenKind.FOREIGN
        else:
            kind = TokenKind.PUNCTUATION
        if (
            kind is not TokenKind.WORD
            and kind is not TokenKind.LAYOUT
            and self._has_source_characters(text, kind)
        ):
            text = self.style.without_source_letters(text)
        unspaced = TaggedToken(text=text, word=word, key=key, kind=kind, is_spaced=False)
        spaced = TaggedToken(text=text, word=word, key=key, kind=kind, is_spaced=True)
        return unspaced, spaced

    def _has_source_characters(self, text: str, kind: TokenKind) -> bool:
        if text.isascii() or kind is TokenKind.VERBATIM:
            return False
        return any(is_in_script(c, script) for c in text for script in self.scripts)


def _layout(text: str) -> TaggedToken:
    return TaggedToken(text=text, word="", key="", kind=TokenKind.LAYOUT, is_spaced=False)
