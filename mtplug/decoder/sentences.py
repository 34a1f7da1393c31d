"""From a raw line to the units that are decoded, and from the chosen words to a finished line."""

import unicodedata
from collections.abc import Iterable, Sequence
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from mtplug.decoder.style import Style, is_in_script
from mtplug.text.normalize import normalize
from mtplug.text.scripts import script_of
from mtplug.text.tokenize import is_verbatim, tokenize


class Kind(Enum):
    WORD = "word"  # In the source language's script.
    FOREIGN = "foreign"  # A word in any other.
    MARK = "mark"
    VERBATIM = "verbatim"  # A number, an address or a placeholder.
    LAYOUT = "layout"  # A tag, a tab or an indent, which the language model does not see.


class Unit(NamedTuple):
    text: str  # What is written if the unit is not translated.
    word: str  # Normalised.
    key: str  # As the tables hold it.
    kind: Kind
    is_spaced: bool  # Whether white space comes before it.


class Piece(NamedTuple):
    """The output for the units from `start` up to `end`."""

    start: int
    end: int
    text: str


class Scribe:
    """Reads and writes the lines of one language pair."""

    def __init__(self, style: Style, scripts: Sequence[str], *, capitalize: bool = False) -> None:
        self.style, self.scripts, self.capitalize = style, list(scripts), capitalize
        self._describe = lru_cache(maxsize=1 << 17)(self._description)

    def read(self, line: str) -> list[Unit]:
        """The line's units. Its punctuation is already that of the target language."""
        tokens = tokenize(line, split_hyphens=True)
        described = [self._describe(token.text) for token in tokens]
        kinds = {pair[0].kind for pair in described}
        is_foreign = Kind.WORD not in kinds and Kind.FOREIGN in kinds
        units: list[Unit] = []
        position, follows_drop = 0, False
        for (text, start, end), pair in zip(tokens, described, strict=True):
            if start > position and (position == 0 or "\t" in line[position:start]):
                units.append(Unit(line[position:start], "", "", Kind.LAYOUT, False))
                position = start
            unit = pair[start > position or follows_drop]
            position, follows_drop = end, False
            if unit.kind is Kind.MARK and not is_foreign:
                mark = self.style.mark(line, start, end)
                follows_drop = not mark
                if mark != text:
                    unit = Unit(mark, mark, mark, Kind.MARK, unit.is_spaced)
            if unit.text:
                units.append(unit)
        if "\t" in line[position:]:
            units.append(Unit(line[position:], "", "", Kind.LAYOUT, False))
        return units

    def kind_of(self, token: str) -> Kind:
        return self._describe(token)[0].kind

    def _description(self, text: str) -> tuple[Unit, Unit]:
        """A token's unit without a space before it, and with one."""
        word = key = normalize(text)
        script = script_of(text)
        if text.startswith("<") and len(text) > 2:
            kind, word, key = Kind.LAYOUT, "", ""
        elif is_verbatim(text) or (script is None and any(map(str.isdigit, text))):
            kind, text = Kind.VERBATIM, text if script else self.style.respell(text)
        elif script in self.scripts:
            word = self.style.mend(word)
            kind, key = Kind.WORD, self.style.fold(word)
        elif script is not None:
            kind = Kind.FOREIGN
        else:
            kind = Kind.MARK
        if kind is not Kind.WORD and kind is not Kind.LAYOUT and self._has_stray_sign(text, kind):
            text = self.style.without_source_letters(text)
        return Unit(text, word, key, kind, False), Unit(text, word, key, kind, True)

    def _has_stray_sign(self, text: str, kind: Kind) -> bool:
        if text.isascii() or kind is Kind.VERBATIM:
            return False
        return any(is_in_script(c, script) for c in text for script in self.scripts)

    def write(self, units: Sequence[Unit], pieces: Iterable[Piece]) -> str:
        """Join the pieces. Spaces are those of the source, but for the style's closing marks."""
        parts: list[str] = []
        before, is_first, is_parted = None, self.capitalize, False
        for start, end, text in pieces:
            if not text:
                is_parted = True
                continue
            unit, last = units[start], units[end - 1]
            if end - start > 1:
                for mark in self.style.optional:
                    text = text.replace(f" {mark}", mark)
                if unit.kind is Kind.MARK and not text.startswith(unit.text):
                    unit = units[start + 1]._replace(is_spaced=True)  # The phrase lost its mark.
            if is_first and unit.kind in (Kind.WORD, Kind.FOREIGN, Kind.VERBATIM):
                is_first = False
                if unit.kind is Kind.WORD:
                    text = text[0].upper() + text[1:]
            if before and not (self._closes(text[0], before) or parts[-1][-1].isspace()):
                is_parted = is_parted or self._closes(parts[-1][-1], unit)
                if unit.is_spaced or _needs_space(before, unit, is_parted):
                    parts.append(" ")
            parts.append(text)
            before = last
            is_parted = end - start > 1 and last.kind is Kind.MARK and not text.endswith(last.text)
        return "".join(parts)

    def _closes(self, character: str, neighbour: Unit) -> bool:
        """An ASCII mark that touches no word may be part of a formula or of code."""
        is_prose = neighbour.kind is Kind.WORD or not character.isascii()
        return is_prose and character in self.style.closing


def _needs_space(before: Unit, unit: Unit, follows_mark: bool) -> bool:
    """Whether to part two units that the source ran together."""
    if unit.kind is Kind.WORD:
        is_closed = before.text in ("”", "’", ")", "]") and not before.is_spaced
        return follows_mark or is_closed or before.kind in (Kind.WORD, Kind.FOREIGN)
    if unit.kind is Kind.FOREIGN and before.kind is Kind.WORD:
        return True
    if unit.kind is Kind.MARK:
        return follows_mark and unicodedata.category(unit.text[0]) in ("Pi", "Ps")
    return follows_mark and unit.kind is not Kind.LAYOUT
