"""From the phrases that the search chose to a finished line."""

import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

from mtplug.decoder.text.finishing import Finisher, OutputPhrase
from mtplug.decoder.text.style import Style
from mtplug.decoder.text.tokenizer import TaggedToken, TokenKind
from mtplug.text import casing
from mtplug.text.orthography import orthography_of
from mtplug.text.tokens.segmentation import has_unspaced, needs_no_space


class Detokenizer:
    """Writes lines of the target language. With `capitalize`, each starts with a capital.

    With `is_unspaced`, the language is written without spaces between its words.
    """

    def __init__(
        self,
        style: Style,
        *,
        capitalize: bool = False,
        is_turkish: bool = False,
        is_unspaced: bool = False,
    ) -> None:
        self.is_unspaced = is_unspaced
        self.style, self.capitalize, self.is_turkish = style, capitalize, is_turkish
        self.orthography = orthography_of(style.scripts, style.sign)
        self.properly_typed = lru_cache(1 << 16)(self.orthography.proper)
        self.finisher = Finisher(style.rows, is_script_only=False)

    def detokenize(self, tokens: Sequence[TaggedToken], phrases: Iterable[OutputPhrase]) -> str:
        """Join the phrases. Spacing follows the source, except around punctuation and numbers."""
        if not any(token.kind is TokenKind.WORD for token in tokens):
            return "".join(" " * tokens[start].is_spaced + text for start, _, text, _ in phrases)
        parts: list[str] = []
        before, is_first, follows_mark = None, self.capitalize, False
        for start, end, text, _ in self.finisher.finish(tokens, phrases):
            if text and text == self.style.linker and before and before.kind is TokenKind.WORD:
                parts[-1], text = self.style.linked(parts[-1]), ""
            if not text:
                follows_mark = True
                continue
            token, last = tokens[start], tokens[end - 1]
            if end - start > 1:
                for mark in self.style.optional:
                    text = text.replace(f" {mark}", mark)
                if token.kind is TokenKind.PUNCTUATION and not text.startswith(token.text):
                    token = tokens[start + 1]._replace(is_spaced=True)  # The phrase lost its mark.
            text, is_joined = self.orthography.following(parts[-1] if parts else "", text)
            if self.is_unspaced and token.kind is not TokenKind.LAYOUT:
                text = _run_together(text)
                # A space after a word of a source without spaces ends a clause, as in Thai.
                ends_clause = token.is_spaced and before is not None and has_unspaced(before.text)
                is_joined |= bool(parts) and not ends_clause and needs_no_space(parts[-1], text)
            if is_first and token.kind in (TokenKind.WORD, TokenKind.FOREIGN, TokenKind.VERBATIM):
                is_first = False
                if token.kind is TokenKind.WORD:
                    text = casing.capitalize(text, turkish=self.is_turkish)
            if before and not (is_joined or self._attaches(before, parts[-1], text)):
                follows_mark = follows_mark or self._is_closing(parts[-1][-1], token)
                is_apart = token.is_spaced or _needs_space(before, token, follows_mark)
                if is_apart or (
                    _joins_number(before, token) and self.orthography.needs_space(parts[-1], text)
                ):
                    parts.append(" ")
            parts.append(text)
            before = last
            follows_mark = (
                end - start > 1
                and last.kind is TokenKind.PUNCTUATION
                and not text.endswith(last.text)
            )
        return "".join(parts)

    def _attaches(self, before: TaggedToken, written: str, text: str) -> bool:
        """Whether `text` takes no space after what was written for `before`, in any case."""
        return self._is_closing(text[0], before) or written[-1].isspace()

    def _is_closing(self, character: str, neighbour: TaggedToken) -> bool:
        """Whether it is closing punctuation. Away from words, ASCII may be a formula or code."""
        is_prose = neighbour.kind is TokenKind.WORD or not character.isascii()
        return is_prose and character in self.style.closing


def _run_together(phrase: str) -> str:
    text, *words = phrase.split(" ")
    for word in words:
        text += word if needs_no_space(text, word) else f" {word}"
    return text


def _joins_number(before: TaggedToken, token: TaggedToken) -> bool:
    """Whether one of two neighbours is a word, and the other a number or its sign."""
    if token.kind is TokenKind.WORD:
        return before.text[-1].isdecimal() or (before.text == "%" and not before.is_spaced)
    return before.kind is TokenKind.WORD and (
        token.text[0].isdecimal() or unicodedata.category(token.text[0]) == "Sc"
    )


def _needs_space(before: TaggedToken, token: TaggedToken, follows_mark: bool) -> bool:
    """Whether to separate two tokens that the source ran together."""
    if token.kind is TokenKind.WORD:
        is_closed = before.text in ("”", "’", ")", "]") and not before.is_spaced
        return follows_mark or is_closed or before.kind in (TokenKind.WORD, TokenKind.FOREIGN)
    if token.kind is TokenKind.FOREIGN and before.kind is TokenKind.WORD:
        return True
    if token.kind is TokenKind.PUNCTUATION:
        return follows_mark and unicodedata.category(token.text[0]) in ("Pi", "Ps")
    return follows_mark and token.kind is not TokenKind.LAYOUT
