"""How the target language is typed, where its training text is no safe guide.

The rules ship with mtplug and are not stored, so they also serve models that were saved earlier.
A file of them goes with the style that has the same `scripts` and `sign` rows. Its other rows are:

- `always PATTERN [TEXT]`: a change to the target words. The changes are made in order.
- `maybe PATTERN [TEXT]`: the same, but only if it gives a commoner word.
- `joined PATTERN`: a number with an ending that takes no space, such as an ordinal.
- `year SIGN`: a word that is only written against the digits of a year.
"""

import unicodedata
from collections.abc import Callable, Iterable, Sequence
from functools import cache

import regex

from mtplug.decoder.style import Style, shipped_files
from mtplug.transliteration.ranking import Candidate

_LATIN = regex.compile(r"\p{Latin}")
_OTHER = regex.compile(r"\p{Lo}")  # A letter of a script without case.
_YEAR = regex.compile(r"(?<![\d.,])\d{3,4}$")


class Orthography:
    """With no rows, it changes nothing."""

    def __init__(self, lines: Iterable[str] = ()) -> None:
        rows = [line.split("\t") for line in lines if line and not line.startswith("#")]
        cells = {kind: tuple(rest) for kind, *rest in rows}
        self.scripts, self.sign = cells.get("scripts", ()), "".join(cells.get("sign", ()))
        self._year_sign = "".join(cells.get("year", ()))
        self._changes = [
            (kind == "always", regex.compile(pattern), "".join(text))
            for kind, pattern, *text in rows
            if kind in ("always", "maybe")
        ]
        self._any_change = regex.compile("|".join(found.pattern for _, found, _ in self._changes))
        self._joined = [regex.compile(row[1]) for row in rows if row[0] == "joined"]

    def proper(self, text: str, commonness: Callable[[str], float]) -> str:
        """Target words as they should be typed. `commonness` ranks the ways to type one word."""
        if not self._changes:
            return text
        text = unicodedata.normalize("NFC", text)
        if not self._any_change.search(text):
            return text
        for is_sure, pattern, replacement in self._changes:
            if is_sure:
                text = pattern.sub(replacement, text)
            elif pattern.search(text):
                pairs = ((word, pattern.sub(replacement, word)) for word in text.split())
                text = " ".join(max(pair, key=commonness) for pair in pairs)
        return text

    def needs_space(self, before: str, after: str) -> bool:
        """Whether a number and a word, in either order, need a space that the source lacks."""
        run = before + after.partition(" ")[0]
        return bool(self._joined) and not any(found.fullmatch(run) for found in self._joined)

    def following(self, before: str, words: str) -> tuple[str, bool]:
        """`words` as they may follow the text `before`, and whether they must touch it.

        The table learns a year's sign as part of the next word's translation, so it also offers
        the sign where there is no year.
        """
        first, _, rest = words.partition(" ")
        if not first or first != self._year_sign:
            return words, False
        return (words, True) if _YEAR.search(before) else (rest or words, False)


def without_latin_leaks(word: str, candidates: Sequence[Candidate]) -> Sequence[Candidate]:
    """A word's spellings, but those that are only partly Latin, unless nothing else is left.

    A transliterator makes them if some of its pairs had an English word for their target.
    """
    if _LATIN.search(word):
        return candidates
    kept = [one for one in candidates if not (_LATIN.search(one.text) and _OTHER.search(one.text))]
    return kept or candidates


def orthography_of(style: Style) -> Orthography:
    """The shipped rules that go with a style, if there are any."""
    fitting = (one for one in _shipped() if (one.scripts, one.sign) == (style.scripts, style.sign))
    return next(fitting, Orthography())


@cache
def _shipped() -> list[Orthography]:
    return list(map(Orthography, shipped_files(".orthography.tsv")))
