"""Symbols that must stay as they are: capitals that carry meaning, and phones such as `OW1`.

The models fold case, and take each character for a letter. So they are given a private-use
character for each such symbol, and what they write is turned back.
"""

import logging
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import regex

from mtplug._errors import InputError
from mtplug.storage.folder import Part
from mtplug.text.wordlists.pronunciations import are_phones
from mtplug.text.wordlists.reader import Row

_FIRST_CODES = {"source": 0xF0000, "target": 0xF8000}
_MAX_SYMBOLS = 0x7FF0  # Of a side. More would not fit between those codes.
_INNER_CAPITAL = regex.compile(r"\p{Ll}\p{Lu}|\p{Lu}{2}\p{Ll}")
_MAX_INNER_CAPITALS = 0.1  # The share of words like McDonald among names. Set by judgement.
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class SideNotation:
    """The `symbols` of the source or the target: its phones, or else its capitals."""

    side: str
    symbols: Sequence[str] = ()
    has_phones: bool = False

    @classmethod
    def learn(cls, side: str, words: Sequence[str], *, keep_case: bool) -> "SideNotation":
        """The notation of one column of the training pairs."""
        if are_phones(words):
            phones = sorted({phone for word in words for phone in _composed(word).split()})
            if len(phones) > _MAX_SYMBOLS:
                raise InputError(f"the {side}s look like phones, but have over {_MAX_SYMBOLS:,}")
            _log.info("the %ss are taken as strings of %d different phones", side, len(phones))
            return cls(side=side, symbols=phones, has_phones=True)
        if keep_case:
            letters = set(_composed(" ".join(words)))
            return cls(side=side, symbols=sorted(c for c in letters if c != c.lower()))
        return cls(side=side)

    def encode(self, word: str) -> str:
        """The word with a character for each of its symbols."""
        if not self.symbols:
            return word
        parts: Iterable[str] = _composed(word).split() if self.has_phones else _composed(word)
        return "".join([self.codes.get(part, part) for part in parts])

    @cached_property
    def codes(self) -> dict[str, str]:
        return {one: chr(code) for code, one in enumerate(self.symbols, _FIRST_CODES[self.side])}


@dataclass(frozen=True)
class Notation:
    """The notations of both sides. By default, all text passes through as it is."""

    source: SideNotation = SideNotation(side="source")
    target: SideNotation = SideNotation(side="target")

    @classmethod
    def learn(cls, rows: Sequence[Row], *, keep_case: bool) -> "Notation":
        """Learn from the training pairs, and warn if they seem to need `keep_case`."""
        sources, targets = ([row[at] for row in rows] for at in (0, 1))
        source = SideNotation.learn("source", sources, keep_case=keep_case)
        target = SideNotation.learn("target", targets, keep_case=keep_case)
        folded = [words for words, own in ((sources, source), (targets, target)) if not own.symbols]
        if example := next(filter(None, map(_word_that_needs_case, folded)), None):
            _log.warning(
                "letter case seems to carry meaning, as in %r, but it is ignored; "
                "to keep it, give --keep-case",
                example[:50],
            )
        return cls(source=source, target=target)

    @property
    def is_plain(self) -> bool:
        return not (self.source.symbols or self.target.symbols)

    def encode(self, row: Row) -> Row:
        """A source, a target and any supplements, as the models are to see them."""
        return (self.source.encode(row[0]), self.target.encode(row[1]), *row[2:])

    def decode(self, spelling: str) -> str:
        """A spelling with its symbols, and with those of the source that were copied into it."""
        text = spelling.translate(self._symbols)
        return " ".join(text.split()) if self.source.has_phones or self.target.has_phones else text

    @cached_property
    def _symbols(self) -> dict[int, str]:
        return {
            ord(code): f" {symbol} " if side.has_phones else symbol
            for side in (self.source, self.target)
            for symbol, code in side.codes.items()
        }

    def to_part(self) -> Part:
        """What it adds to the part of its transliterator."""
        sides = [side for side in (self.source, self.target) if side.symbols]
        return Part(
            settings={f"{one.side}_has_phones": one.has_phones for one in sides},
            words={f"{one.side}_symbols": one.symbols for one in sides},
        )

    @classmethod
    def from_part(cls, part: Part) -> "Notation":
        """The reverse of `to_part`."""

        def saved(side: str) -> SideNotation:
            if f"{side}_has_phones" not in part.settings:
                return SideNotation(side=side)
            symbols, has_phones = part.words[f"{side}_symbols"], part.settings[f"{side}_has_phones"]
            if len(symbols) > _MAX_SYMBOLS:
                raise ValueError("it has too many symbols")
            return SideNotation(side=side, symbols=symbols, has_phones=bool(has_phones))

        return cls(source=saved("source"), target=saved("target"))


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _word_that_needs_case(words: Sequence[str]) -> str | None:
    """An example, if many of the words have a capital inside, as in WX, SLP1 or Buckwalter."""
    sample = words[:: 1 + len(words) // 1000]
    found = list(filter(_INNER_CAPITAL.search, sample))
    return found[0] if len(found) > max(2, _MAX_INNER_CAPITALS * len(sample)) else None
