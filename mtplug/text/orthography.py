"""How the target language is typed, where its training text is no safe guide.

The rules ship with mtplug and are not stored, so they also serve models that were saved earlier.
A file of them goes with the style that has the same `scripts` and `sign` rows. Its other rows are:

- `letter LETTER`: a word list is in this language if it has that, in enough of its words.
- `frequencies CODE`: the list of wordfreq's that tells which of two words is commoner. The training
  text cannot, since it may have the same fault throughout.
- `ambiguous LETTER`: a key that is typed for two letters, which normalising cannot tell apart.
  A transliterator's source word that has it gets the changes too.
- `suspect PATTERN`: a quick test, for `re`. Text that it does not match needs none of the changes.
- `always PATTERN [TEXT]`: a change to the target words. The changes are made in order.
- `maybe PATTERN [TEXT]`: the same, but only if it gives a commoner word.
- `likely PATTERN [TEXT]`: the same, unless it gives a rarer word.
- `joined PATTERN`: a number with an ending that takes no space, such as an ordinal.
- `year SIGN`: a word that is only written against the digits of a year.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache

import regex

from mtplug.text.data_files import shipped_files
from mtplug.text.normalize import normalize

# A letter in a smaller share of the words may come from another language. Set by judgement.
_MIN_LETTER_SHARE = 0.01
_YEAR = regex.compile(r"(?<![\d.,])\d{3,4}$")


class Orthography:
    """The rules of one file, which correct target text. With no rows, nothing is changed."""

    def __init__(self, lines: Iterable[str] = ()) -> None:
        rows = [line.split("\t") for line in lines]
        cells = {kind: tuple(rest) for kind, *rest in rows}
        self.scripts, self.sign = cells.get("scripts", ()), "".join(cells.get("sign", ()))
        self.letter = "".join(cells.get("letter", ()))
        self._ambiguous = "".join(cells.get("ambiguous", ()))
        self._language = "".join(cells.get("frequencies", ()))
        self._year_sign = "".join(cells.get("year", ()))
        self._changes = [
            (kind, regex.compile(pattern), "".join(text))
            for kind, pattern, *text in rows
            if kind in ("always", "likely", "maybe")
        ]
        self._suspect = re.compile("".join(cells.get("suspect", ())))
        self._joined = [regex.compile(row[1]) for row in rows if row[0] == "joined"]

    def proper(self, text: str) -> str:
        """Target words as they should be typed."""
        if not self._changes:
            return text
        text = unicodedata.normalize("NFC", text)
        if not self._suspect.search(text):
            return text
        for kind, pattern, replacement in self._changes:
            if kind == "always":
                text = pattern.sub(replacement, text)
            elif pattern.search(text):
                pairs = ((word, pattern.sub(replacement, word)) for word in text.split())
                tied_first = (pair[::-1] if kind == "likely" else pair for pair in pairs)
                text = " ".join(max(pair, key=self._frequency) for pair in tied_first)
        return text

    def disambiguated(self, word: str) -> str:
        """`proper` for a source word, if normalising could take one of its letters for another."""
        return self.proper(word) if self._ambiguous and self._ambiguous in word else word

    def _frequency(self, word: str) -> float:
        from wordfreq import get_frequency_dict

        return get_frequency_dict(self._language).get(normalize(word), 0.0)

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


def orthography_of(scripts: tuple[str, ...], sign: str) -> Orthography:
    """The rules that go with a translator's style; if there are none, ones that change nothing."""
    fitting = (one for one in _shipped() if (one.scripts, one.sign) == (scripts, sign))
    return next(fitting, Orthography())


def orthography_of_words(words: Sequence[str]) -> Orthography | None:
    """The rules for the language that these words are in, if a letter of its own shows which."""
    text = "".join(words)
    least = max(_MIN_LETTER_SHARE * len(words), 1)
    fitting = (one for one in _shipped() if text.count(one.letter) >= least)
    return next(fitting, None)


@cache
def _shipped() -> list[Orthography]:
    return list(map(Orthography, shipped_files(__package__, ".orthography.tsv")))
