"""Which spellings are one word. The head of `data/hi-ur.variants.tsv` describes the rows."""

import re
from collections.abc import Iterable

from mtplug.text.normalize import normalize

# The weights of a row that is spelled otherwise than the text. They were set by judgement.
_MARK_WEIGHTS = {"optional": 0.5, "distinctive": 0.01}
_MAX_SHORT = 4  # In a longer key, no mark is needed to tell one word from another.
_MAX_INITIALS = 12


class Variants:
    """The spelling facts of a source language that a lexicon needs to find its rows."""

    def __init__(self, rows: Iterable[str]) -> None:
        cells: dict[str, list[tuple[str, str]]] = {}
        for kind, first, second, *_ in ((*row.split("\t"), "") for row in rows):
            cells.setdefault(kind, []).append((first, second))
        self._same = cells.get("same", [])
        self._has_variant = re.compile("|".join(re.escape(old) for old, _ in self._same)).search
        self._loose = cells.get("loose", [])
        self.often_omitted = [old for old, new in self._loose if not new]
        self._marks = [(kind, mark) for kind in _MARK_WEIGHTS for mark, _ in cells.get(kind, [])]
        self.letter_names = {self.key(name): text for name, text in cells.get("letter", [])}
        name = "|".join(sorted(self.letter_names, key=len, reverse=True))
        # A name must leave the rest readable: एसी is ए and सी, though it starts like एस.
        self._letter = re.compile(f"(?:{name})(?=(?:{name})*$)")
        self._is_initials = re.compile(f"(?:{name}){{2,{_MAX_INITIALS}}}").fullmatch
        # Each possessive pronoun, with the postposition that it holds and the target's stem.
        self.genitives = dict(cells.get("genitive", []))
        self.possessives = {
            stem + postposition[1:]: (postposition, target)
            for stem, target in cells.get("possessive", [])
            for postposition in self.genitives
        }

    def key(self, text: str) -> str:
        """The form under which a lexicon holds a word or phrase."""
        return self.fold(normalize(text))

    def fold(self, text: str) -> str:
        """`key` for text that is already normalised."""
        for old, new in self._same if self._has_variant(text) else ():
            if old in text:
                text = text.replace(old, new)
        return text

    def loosen(self, key: str) -> str:
        """A key without the differences that common misspellings make."""
        for old, new in self._loose:
            key = key.replace(old, new)
        return key

    def closeness(self, word: str, lemma: str) -> float:
        """1 if the two have the same marks, of those that keys leave out, and otherwise less."""
        weight = 1.0
        for kind, mark in self._marks:
            if (mark in word) != (mark in lemma):
                is_short = len(self.fold(lemma)) <= _MAX_SHORT
                weight = min(weight, _MARK_WEIGHTS[kind if is_short else "optional"])
        return weight

    def initials(self, key: str) -> str:
        """The target's spelling of a run of two or more letter names, or nothing."""
        if not (self.letter_names and self._is_initials(key)):
            return ""
        return " ".join(map(self.letter_names.__getitem__, self._letter.findall(key)))
