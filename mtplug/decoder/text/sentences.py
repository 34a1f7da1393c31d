"""From a raw line to the units that are decoded, and from the chosen words to a finished line."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from mtplug.decoder.text.style import Style
from mtplug.text.normalize import normalize
from mtplug.text.orthography import orthography_of
from mtplug.text.scripts import is_in_script, script_of
from mtplug.text.tokens.tokenize import is_verbatim, tokenize

_COLUMN_BREAK = re.compile(r"[\t\x1c-\x1f]")  # White space that is kept as it is.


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


class Tokenizer:
    """Reads and writes the lines of one language pair."""

    def __init__(self, style: Style, scripts: Sequence[str], *, capitalize: bool = False) -> None:
        self.style, self.scripts, self.capitalize = style, list(scripts), capitalize
        self.orthography = orthography_of(style.scripts, style.sign)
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
            if start > position and (position == 0 or _COLUMN_BREAK.search(line, position, start)):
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
        if _COLUMN_BREAK.search(line, position):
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
        """Join the pieces. Spaces are those of the source, but around marks and numbers."""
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
            text, is_joined = self.orthography.following(parts[-1] if parts else "", text)
            if is_first and unit.kind in (Kind.WORD, Kind.FOREIGN, Kind.VERBATIM):
                is_first = False
                if unit.kind is Kind.WORD:
                    text = text[0].upper() + text[1:]
            if before and not (is_joined or self._touches(before, parts[-1], text)):
                is_parted = is_parted or self._closes(parts[-1][-1], unit)
                is_apart = unit.is_spaced or _needs_space(before, unit, is_parted)
                if is_apart or (
                    _joins_number(before, unit) and self.orthography.needs_space(parts[-1], text)
                ):
                    parts.append(" ")
            parts.append(text)
            before = last
            is_parted = end - start > 1 and last.kind is Kind.MARK and not text.endswith(last.text)
        return "".join(parts)

    def _touches(self, before: Unit, written: str, text: str) -> bool:
        """Whether `text` takes no space after what was written for `before`, in any case."""
        return self._closes(text[0], before) or written[-1].isspace()

    def _closes(self, character: str, neighbour: Unit) -> bool:
        """An ASCII mark that touches no word may be part of a formula or of code."""
        is_prose = neighbour.kind is Kind.WORD or not character.isascii()
        return is_prose and character in self.style.closing


def _joins_number(before: Unit, unit: Unit) -> bool:
    """Whether one of two neighbours is a word, and the other a number or its sign."""
    if unit.kind is Kind.WORD:
        return before.text[-1].isdecimal() or (before.text == "%" and not before.is_spaced)
    return before.kind is Kind.WORD and (
        unit.text[0].isdecimal() or unicodedata.category(unit.text[0]) == "Sc"
    )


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
