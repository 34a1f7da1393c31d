"""From a raw line to the tokens that are decoded."""

import re
from collections.abc import Sequence
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from mtplug.decoder.text.foreign import foreign_marks
from mtplug.decoder.text.style import Style
from mtplug.text.normalize import Normalizer, normalize
from mtplug.text.orthography import orthography_of_words
from mtplug.text.scripts import is_in_script, script_of
from mtplug.text.tokens.protected import SpanKind, protected_spans
from mtplug.text.tokens.tokenize import is_verbatim, split_text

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
    """Cuts the lines of one language into tokens. `scripts` are those of its own words.

    With `is_unspaced`, the language is written without spaces, and is cut by ICU's word breaker.
    """

    def __init__(
        self,
        style: Style,
        scripts: Sequence[str],
        normalize: Normalizer = normalize,
        *,
        is_unspaced: bool = False,
    ) -> None:
        self.is_unspaced = is_unspaced
        self.style, self.scripts, self.normalize = style, list(scripts), normalize
        self._orthography = orthography_of_words(["".join(style.rows)])
        self._tagged = lru_cache(maxsize=1 << 17)(self._tag)

    def tokenize(self, line: str) -> list[TaggedToken]:
        """The line's tokens. Its punctuation is already that of the target language."""
        if self.style.needs_rewriting(line):
            line = self._rewritten(line)
        texts, forms = self._cut(line)
        kinds = [unspaced.kind for unspaced, _ in forms]
        has_word = TokenKind.WORD in kinds
        kept_space = _COLUMN_BREAK if has_word else _UNUSUAL_SPACE
        has_kept_space = kept_space.search(line) is not None
        converted = _own_marks(texts, kinds) if has_word else set()
        tokens: list[TaggedToken] = []
        position, follows_drop = 0, False
        for at, text in enumerate(texts):
            start = line.index(text, position)  # Only white space lies between tokens.
            if start > position and (
                position == 0 or (has_kept_space and kept_space.search(line, position, start + 1))
            ):
                tokens.append(_layout(line[position:start]))
                position = start
            token = forms[at][start > position or follows_drop]
            position, follows_drop = start + len(text), False
            if at in converted:
                mark = self.style.mark(line, start, position)
                follows_drop = not mark
                if mark != text:
                    token = token._replace(text=mark, word=mark, key=mark)
            if token.text:
                tokens.append(token)
        if has_kept_space and kept_space.search(line, position):
            tokens.append(_layout(line[position:]))
        return tokens

    def _rewritten(self, line: str) -> str:
        """The line with the style's changes to its prose."""
        parts, done = [], 0
        for span in protected_spans(line):
            parts += [self.style.rewrite(line[done : span.start]), line[span.start : span.end]]
            done = span.end
        return "".join(parts) + self.style.rewrite(line[done:])

    def _cut(self, line: str) -> tuple[list[str], list[tuple[TaggedToken, TaggedToken]]]:
        """The text of each token, and its tagged forms. A protected span is one token."""
        texts: list[str] = []
        forms: list[tuple[TaggedToken, TaggedToken]] = []
        done = 0
        for span in [*protected_spans(line), None]:
            prose = split_text(
                line[done : span.start if span else None],
                split_hyphens=True,
                split_unspaced=self.is_unspaced,
            )
            texts += prose
            forms += map(self._tagged, prose)
            if span:
                texts.append(line[span.start : span.end])
                forms.append(_protected(texts[-1], span.kind, self.normalize))
                done = span.end
        return texts, forms

    def kind_of(self, token: str) -> TokenKind:
        return self._tagged(token)[0].kind

    def _tag(self, text: str) -> tuple[TaggedToken, TaggedToken]:
        """The tagged token for `text` without a space before it, and with one."""
        word = key = self.normalize(text)
        script = script_of(text)
        if (text.startswith("<") and len(text) > 2) or text == self.style.linker:
            kind, word, key = TokenKind.LAYOUT, "", ""
        elif is_verbatim(text) or (script is None and any(map(str.isdigit, text))):
            kind, text = TokenKind.VERBATIM, text if script else self.style.respell(text)
        elif script in self.scripts:
            if self._orthography and (meant := self._orthography.disambiguated(text)) != text:
                word = self.normalize(meant)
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


def _own_marks(texts: Sequence[str], kinds: Sequence[TokenKind]) -> set[int]:
    """The positions of the punctuation that belongs to the line's own language."""
    punctuation = TokenKind.PUNCTUATION  # Looking a member up for each token is slow.
    marks = {at for at, kind in enumerate(kinds) if kind is punctuation}
    if TokenKind.FOREIGN in kinds:
        is_own = [kind is TokenKind.WORD for kind in kinds]
        is_foreign = [kind is TokenKind.FOREIGN for kind in kinds]
        marks -= {at for at in foreign_marks(texts, is_own, is_foreign) if texts[at].isascii()}
    return marks


def _protected(text: str, kind: SpanKind, normalize: Normalizer) -> tuple[TaggedToken, TaggedToken]:
    token = _layout(text)
    if kind == "placeholder":
        word = "".join(normalize(text).split())
        token = token._replace(word=word, key=word, kind=TokenKind.VERBATIM)
    return token, token._replace(is_spaced=True)


def _layout(text: str) -> TaggedToken:
    return TaggedToken(text=text, word="", key="", kind=TokenKind.LAYOUT, is_spaced=False)
