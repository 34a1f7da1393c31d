"""Output that is cut into subwords, by subword-nmt (`Mum@@ bai`) or SentencePiece (`▁Mum bai`)."""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Sequence

_WORD_START = "▁"
_BPE_JOINT = re.compile(r"@@(?: |$)")
_SENTENCEPIECE_JOINT = re.compile(rf" (?!{_WORD_START})|{_WORD_START}")


class SubwordLine:
    """A line of output, and the same line `joined` into whole words."""

    def __init__(self, line: str) -> None:
        self.is_sentencepiece = line.startswith(_WORD_START) or f" {_WORD_START}" in line
        joint = _SENTENCEPIECE_JOINT if self.is_sentencepiece else _BPE_JOINT
        self.joined = joint.sub("", line)
        self._offsets: Sequence[int] = range(len(line))  # In the line, of each joined character.
        if len(self.joined) < len(line):
            dropped = {at for match in joint.finditer(line) for at in range(*match.span())}
            self._offsets = [at for at in self._offsets if at not in dropped]

    def in_line(self, start: int, end: int) -> tuple[int, int]:
        """The stretch of the line that holds `joined[start:end]`, which is not empty."""
        return self._offsets[start], self._offsets[end - 1] + 1

    def in_joined(self, offset: int) -> int:
        """The place in `joined` of an offset in the line."""
        return bisect_left(self._offsets, offset)

    def written(self, spelling: str) -> str:
        """A spelling of several words, as this line would have it."""
        return spelling.replace(" ", f" {_WORD_START}") if self.is_sentencepiece else spelling


def whole_words(tokens: Sequence[str]) -> list[tuple[int, str]]:
    """For each token, the position of its word's first token, and that whole word.

    SentencePiece does not part punctuation from a word, so a token with no letter stands alone.
    """
    is_sentencepiece = any(token.startswith(_WORD_START) for token in tokens)
    firsts: list[int] = []
    words: dict[int, str] = {}
    for at, token in enumerate(tokens):
        if is_sentencepiece:
            has_letters = at > 0 and _has_letter(token) and _has_letter(tokens[at - 1])
            continues = has_letters and not token.startswith(_WORD_START)
        else:
            continues = at > 0 and tokens[at - 1].endswith("@@")
        firsts.append(firsts[-1] if continues else at)
        piece = token.removeprefix(_WORD_START).removesuffix("@@")
        words[firsts[-1]] = words.get(firsts[-1], "") + piece
    return [(first, words[first]) for first in firsts]


def _has_letter(token: str) -> bool:
    return any(unicodedata.category(character)[0] in "LMN" for character in token) or token == "-"
