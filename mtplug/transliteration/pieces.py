"""Words that hold characters which the model never saw.

Such a word is cut into runs. Those that the model can read are spelled as words of their own, and
the others are copied as they were written.
"""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from mtplug.text.normalize import Normalizer, normalize
from mtplug.transliteration.letters import is_ignored, to_letters
from mtplug.transliteration.ranking import Candidate


class InputPiece(NamedTuple):
    """A stretch of a word that is either spelled or copied as a whole."""

    text: str  # As it was written.
    letters: str  # Empty if the piece is to be copied.


def split(word: str, known: frozenset[str], normalize: Normalizer = normalize) -> list[InputPiece]:
    """Cut `word` where the model stops or starts being able to read it."""
    letters = to_letters(word, normalize)
    if known.issuperset(letters) and (letters == word or not _has_folded_symbol(word)):
        return [InputPiece(text=word, letters=letters)]
    characters = (
        InputPiece(text=text, letters=_readable(text, known, normalize))
        for text in _marked_characters(word)
    )
    runs = (list(run) for _, run in groupby(characters, lambda piece: bool(piece.letters)))
    return [InputPiece(*map("".join, zip(*run, strict=True))) for run in runs]


def _marked_characters(word: str) -> Iterator[str]:
    """Each character, together with the accents and joiners that follow it."""
    start = 0
    for place, character in enumerate(word[1:], 1):
        if not (unicodedata.combining(character) or is_ignored(character)):
            yield word[start:place]
            start = place
    yield word[start:]


def _readable(text: str, known: frozenset[str], normalize: Normalizer) -> str:
    """The letters of one character. With an accent that is new, it is read as the bare letter."""
    if _has_folded_symbol(text):
        return ""
    if text == "\u2019" and text not in known and "'" in known:  # As word processors type it.
        return "'"
    letters = to_letters(text, normalize)  # Nothing for a space, which is then copied.
    if not known.issuperset(letters):
        parts = unicodedata.normalize("NFD", letters)
        letters = to_letters(
            "".join(c for c in parts if c in known or not unicodedata.combining(c)), normalize
        )
    return letters if known.issuperset(letters) else ""


def _has_folded_symbol(text: str) -> bool:
    """Whether normalising would make letters of a symbol, such as ™ or №."""
    return not unicodedata.is_normalized("NFKC", text) and any(
        unicodedata.category(c) in ("So", "Sc") and not unicodedata.is_normalized("NFKC", c)
        for c in text
    )


def join(choices: Sequence[list[Candidate]], n: int) -> list[Candidate]:
    """The best `n` ways to take one candidate for each piece."""
    best = choices[0]
    for candidates in choices[1:]:
        joined: dict[str, float] = {}
        for place, (head, share) in enumerate(best, 1):
            for tail, probability in candidates[: n // place]:  # The rest cannot be among the best.
                joined.setdefault(head + tail, share * probability)
        best = [Candidate(*item) for item in sorted(joined.items(), key=lambda item: -item[1])[:n]]
    return best
