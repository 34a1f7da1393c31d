"""From a raw line to the tokens that are decoded."""

import re
from collections.abc import Iterator, Sequence
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from mtplug.decoder.text.foreign import foreign_marks
from mtplug.decoder.text.style import Style
from mtplug.text.normalize import Normalizer, normalize
from mtplug.text.scripts import is_in_script, script_of
from mtplug.text.tokens.protected import SpanKind, protected_spans
from mtplug.text.tokens.tokenize import is_verbatim, tokenize

_COLUMN_BREAK = re.compile(r"[\t\x1c-\x1f]")  # White space that is kept as it is.
_UNUSUAL_SPACE = re.compile(r"[^\S ]|  | $")  # So is this, in a line with no word to translate.


class TokenKind(Enum):
    WORD = "word"  # In the language's own script.
    FOREIGN = "foreign"  # A word in any other.
    PUNCTUATION = "punctuation"  # Or a symbol.
    VERBATIM = "verbatim"  # A number, an address, a placeholder or code.
    LAYOUT = "layout"  # A tag, a tab or an indent, which the language model does not see.


class TaggedToken(NamedTuple):
    text: str  # What is written if the token is not translated.
    word: str  # Its normalised form.
    key: str  # The form under which the phrase table holds it.
    kind: TokenKind
    is_spaced: bool  # Whether white space comes before it.


class Tokenizer:
    """Cuts the lines of one language into tokens. `scripts` are those of its own words."""

    def __init__(
        self, style: Style, scripts: Sequence[str], normalize: Normalizer = normalize
    ) -> None:
        self.style, self.scripts, self.normalize = style, list(scripts), normalize
        self._tagged = lru_cache(maxsize=1 << 17)(self._tag)

    def tokenize(self, line: str) -> list[TaggedToken]:
        """The line's tokens. Its punctuation is already that of the target language."""
        found = list(self._tokens_in(line))
        kinds = [pair[0].kind for _, _, pair in found]
        has_word = TokenKind.WORD in kinds
        kept_space = _COLUMN_BREAK if has_word else _UNUSUAL_SPACE
        foreign: set[int] = set()
        if has_word and TokenKind.FOREIGN in kinds:
            texts = [line[start:end] for start, end, _ in found]
            is_own = [kind is TokenKind.WORD for kind in kinds]
            is_foreign = [kind is TokenKind.FOREIGN for kind in kinds]
            foreign = {at for at in foreign_marks(texts, is_own, is_foreign) if texts[at].isascii()}
        tokens: list[TaggedToken] = []
        position, follows_drop = 0, False
        for at, (start, end, pair) in enumerate(found):
            if start > position and (position == 0 or kept_space.search(line, position, start + 1)):
                tokens.append(_layout(line[position:start]))
                position = start
            token = pair[start > position or follows_drop]
            position, follows_drop = end, False
            if token.kind is TokenKind.PUNCTUATION and has_word and at not in foreign:
                mark = self.style.mark(line, start, end)
                follows_drop = not mark
                if mark != line[start:end]:
                    token = token._replace(text=mark, word=mark, key=mark)
            if token.text:
                tokens.append(token)
        if kept_space.search(line, position):
            tokens.append(_layout(line[position:]))
        return tokens

    def _tokens_in(self, line: str) -> Iterator[tuple[int, int, tuple[TaggedToken, TaggedToken]]]:
        """Each token's start and end, with its tagged forms. A protected span is one token."""
        done = 0
        for span in [*protected_spans(line), None]:
            prose = line[done : span.start if span else None]
            for text, start, end in tokenize(prose, split_hyphens=True):
                yield done + start, done + end, self._tagged(text)
            if span:
                text = line[span.start : span.end]
                yield span.start, span.end, _protected(text, span.kind, self.normalize)
                done = span.end

    def kind_of(self, token: str) -> TokenKind:
        return self._tagged(token)[0].kind

    def _tag(self, text: str) -> tuple[TaggedToken, TaggedToken]:
        """The tagged token for `text` without a space before it, and with one."""
        word = key = self.normalize(text)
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


def _protected(text: str, kind: SpanKind, normalize: Normalizer) -> tuple[TaggedToken, TaggedToken]:
    token = _layout(text)
    if kind == "placeholder":
        word = "".join(normalize(text).split())
        token = token._replace(word=word, key=word, kind=TokenKind.VERBATIM)
    return token, token._replace(is_spaced=True)


def _layout(text: str) -> TaggedToken:
    return TaggedToken(text=text, word="", key="", kind=TokenKind.LAYOUT, is_spaced=False)
