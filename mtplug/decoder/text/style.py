"""The facts about a language pair's writing: punctuation, variants and fallback letters."""

import unicodedata
from collections.abc import Container, Iterable
from itertools import dropwhile
from typing import TypeAlias

import regex

from mtplug._wording import counted, listed
from mtplug.text.data_files import shipped_files
from mtplug.text.lines import Text, line_error
from mtplug.text.rule_files import read_rule_rows
from mtplug.text.scripts import is_in_script

# The kinds of row, which docs/translation.md describes, and the most cells that each takes.
_WIDTHS = {
    "scripts": 2,
    "sign": 1,
    "rewrite": 2,
    "linker": 1,
    "linked": 2,
    "mark": 2,
    "closing": 1,
    "optional": 1,
    "typed": 2,
    "same": 2,
    "letters": 2,
}
# `finishing` applies these. Each may be held to one mode by "prose-" or "verse-".
_FINISHING = {"join": 3, "write": 2, "marked": 2, "dot": 3, "heads": 2, "tails": 1, "quoted": 2}
_ALL_WIDTHS = _WIDTHS | {
    mode + kind: width for kind, width in _FINISHING.items() for mode in ("", "prose-", "verse-")
}
_Patterns: TypeAlias = list[tuple[regex.Pattern[str], str]]


class Style:
    """The rows of a style file. A model stores them, so that a later file cannot change it."""

    def __init__(self, rows: Iterable[str] = ()) -> None:
        self.rows: list[str] = []
        self.scripts: tuple[str, ...] = ()
        self.sign = ""  # A target token, such as a full stop, that tells the language.
        self.closing: set[str] = set()
        self.optional: set[str] = set()
        self.linker = ""  # A sign that is written as an ending of the word before it.
        self._rewrites: _Patterns = []
        self._linked: _Patterns = []
        self._marks: _Patterns = []
        self._typed: list[tuple[str, str]] = []
        self._same: list[tuple[str, str]] = []
        self._letters: dict[int, str] = {}
        for row in rows:
            self._add(row)

    @classmethod
    def read(cls, text: Text) -> "Style":
        """A style file, which a spreadsheet may have saved with quotes, commas or semicolons."""
        style = cls()
        for number, row in read_rule_rows(text, is_rule=lambda cells: cells[0] in _ALL_WIDTHS):
            cells = list(dropwhile(lambda cell: not cell, row))  # A row may be indented.
            try:
                if any(cells[2:]) and not cells[1]:
                    raise ValueError(f"the first cell after {cells[0][:50]!r} is empty")
                style._add("\t".join(cells))
            except (ValueError, regex.error) as error:
                raise line_error(text, number, str(error)) from None
        return style

    def _add(self, row: str) -> None:
        kind, *cells = (cell.strip() for cell in row.strip().split("\t"))
        if kind not in _ALL_WIDTHS:
            kinds = listed([*_WIDTHS, *_FINISHING], "or")
            raise ValueError(f"expected {kinds}, then its cells after tabs, not {kind[:50]!r}")
        if not 1 <= len(cells) <= _ALL_WIDTHS[kind]:
            most = counted(_ALL_WIDTHS[kind], "cell")
            raise ValueError(f"{kind} takes {most} after tabs, but has {len(cells)}")
        self.rows.append(row)
        first, second = (unicodedata.normalize("NFC", cell) for cell in (*cells, "")[:2])
        if kind == "scripts":
            self.scripts = first, second
        elif kind == "sign":
            self.sign = first
        elif kind == "linker":
            self.linker = first
        elif kind in ("rewrite", "linked", "mark"):
            lists = {"rewrite": self._rewrites, "linked": self._linked, "mark": self._marks}
            lists[kind].append((regex.compile(first), second))
        elif kind in ("typed", "same"):
            (self._typed if kind == "typed" else self._same).append((first, second))
        elif kind == "letters":
            letters, spellings = first.split(), second.split()
            if len(letters) != len(spellings) or set(map(len, letters)) != {1}:
                raise ValueError("expected single characters, and a spelling for each")
            self._letters.update(zip(map(ord, letters), spellings, strict=True))
        elif kind not in _WIDTHS:
            _check_finishing(kind.rpartition("-")[2], cells)
        else:
            (self.closing if kind == "closing" else self.optional).update(first.split())

    def needs_rewriting(self, line: str) -> bool:
        return any(pattern.search(line) for pattern, _ in self._rewrites)

    def rewrite(self, prose: str) -> str:
        """Source text as it is to be cut into tokens."""
        for pattern, replacement in self._rewrites:
            prose = pattern.sub(replacement.replace("\\x20", " ").replace("\\", "\\\\"), prose)
        return prose

    def linked(self, text: str) -> str:
        """Target text with the ending that the linker gives it."""
        ending = next((ending for pattern, ending in self._linked if pattern.search(text)), "")
        return text[:-1] + unicodedata.normalize("NFC", text[-1:] + ending)

    def mark(self, line: str, start: int, end: int) -> str:
        """What the punctuation `line[start:end]` becomes. It may be nothing."""
        for pattern, replacement in self._marks:
            match = pattern.match(line, start)
            # Invisible characters may follow the mark inside its token.
            if match and (match.end() == end or not line[match.end() : end].isprintable()):
                return replacement
        return line[start:end]

    def fold(self, word: str) -> str:
        """The form under which the tables hold a normalised source word."""
        return _replaced(word, self._same)

    def correct_typing(self, word: str) -> str:
        """A normalised source word, with the proper characters for those typed in their place."""
        return _replaced(word, self._typed)

    def respell(self, text: str) -> str:
        """Replace the characters for which the `letters` rows give a fallback."""
        return text.translate(self._letters)

    def without_source_letters(self, text: str) -> str:
        """`respell`, and remove whatever is still left of the source script."""
        if not (self._letters and self.scripts):
            return text
        spelled = self.respell(unicodedata.normalize("NFC", text))
        return "".join(c for c in spelled if not is_in_script(c, self.scripts[0]))


def _check_finishing(kind: str, cells: list[str]) -> None:
    n_patterns = {"join": 2, "write": 1, "marked": 1, "dot": 3}.get(kind, 0)
    if len(cells) < n_patterns:
        raise ValueError(f"{kind} needs {n_patterns} cells after tabs, but has {len(cells)}")
    for pattern in cells[:n_patterns]:
        regex.compile(pattern)


def _replaced(word: str, changes: list[tuple[str, str]]) -> str:
    changed = word
    for old, new in changes:
        if old in changed:
            changed = changed.replace(old, new)
    return changed or word


def shipped_style(source_script: str, target_script: str, tokens: Container[str]) -> Style | None:
    """The style for these scripts, if its sign is among the target text's tokens."""
    for style in map(Style.read, shipped_files("mtplug.decoder", ".style.tsv")):
        if style.scripts == (source_script, target_script) and style.sign in tokens:
            return style
    return None


def style_of_marks(marks: Iterable[tuple[str, str]]) -> Style:
    """A style that does no more than swap punctuation marks."""
    return Style([f"mark\t{regex.escape(source)}\t{target}" for source, target in marks])
