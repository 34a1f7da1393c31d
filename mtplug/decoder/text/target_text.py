"""Training text in the target language, and what it shows about how words are written."""

from collections import Counter
from functools import cache
from itertools import chain

from mtplug.decoder.text.tokenizer import Tokenizer, TokenKind
from mtplug.text import casing
from mtplug.text.normalize import normalize
from mtplug.text.orthography import orthography_of


class TargetText:
    """Reads target lines, corrects their typing, and counts the corrected words."""

    def __init__(self, tokenizer: Tokenizer) -> None:
        self._tokenizer = tokenizer
        self._proper = cache(orthography_of(tokenizer.style.scripts, tokenizer.style.sign).proper)
        self._written: Counter[str] = Counter()
        self._first: Counter[str] = Counter()  # A line's first word says little about its case.

    def read(self, line: str) -> list[str]:
        tokens = self._tokenizer.tokenize(" ".join(map(self._proper, line.split(" "))))
        words = [token.text for token in tokens if token.kind is TokenKind.WORD]
        self._first.update(words[:1])
        self._written.update(words[1:])
        return [token.word for token in tokens if token.kind is not TokenKind.LAYOUT]

    def frequencies(self) -> list[tuple[str, int]]:
        return list((self._written + self._first).items())

    def is_turkish(self) -> bool:
        """Whether the capital of i is İ."""
        return casing.is_turkish([*self._written, *self._first])

    def forms(self) -> dict[str, str]:
        """The usual writing of each normalised word, where that differs from it."""
        usual: dict[str, str] = {}
        turkish = self.is_turkish()
        for text, _ in chain(self._written.most_common(), self._first.most_common()):
            word = normalize(text)
            is_cased_by_place = text not in self._written and text.istitle()
            usual.setdefault(
                word, casing.lower(text, turkish=turkish) if is_cased_by_place else text
            )
        return {word: text for word, text in usual.items() if word != text and _is_clean(text)}


def _is_clean(text: str) -> bool:
    """A direction mark or a stretched letter is no part of a word's spelling. A joiner is."""
    return text.replace("\u200c", "").replace("\u200d", "").isprintable() and "\u0640" not in text
