"""Warnings about input that would otherwise be lost or ignored without a word."""

import logging
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

import regex

from mtplug._facade import unwrap
from mtplug._wording import listed
from mtplug.decoder.search.candidates import Models, Source
from mtplug.decoder.search.stack_decoder import Option
from mtplug.decoder.text.sentences import Kind, Unit
from mtplug.text.lines import Text, name_of
from mtplug.text.normalize import normalize

_LONE_MARK = regex.compile(r"(?<![\p{L}\p{M}\p{Cf}])\p{M}")
_log = logging.getLogger(__name__)


class Notices:
    """Watches one text go by. `spells` is whether unknown words lose their script."""

    def __init__(self, text: Text, models: Models, *, spells: bool) -> None:
        self._name, self._scribe, self._spells = name_of(text), models.scribe, spells
        speller = models.transliterator
        self._known = frozenset() if speller is None else unwrap(speller).letters
        self._named: set[str] = set()
        self._kinds: set[Kind] = set()

    def see(
        self,
        lines: Sequence[str],
        sentences: Iterable[Sequence[Unit]],
        options: Mapping[Source, Sequence[Option]],
    ) -> None:
        """Name, once, each character that is lost: with its whole token, or as a letter."""
        if Kind.WORD not in self._kinds:
            self._kinds.update(unit.kind for units in sentences for unit in units)
        text = " ".join(lines)
        suspects = set(_LONE_MARK.findall(text)).union(filter(self._is_unread, set(text)))
        for (_, word), (best, *_) in options.items():
            if best.origin == "letters" and not best.text:
                suspects.update(word)
        spelled = self._scribe.style.without_source_letters
        if lost := {character for character in suspects - self._named if not spelled(character)}:
            self._named |= lost
            _log.warning("%s: left out for lack of a spelling: %s", self._name, named(lost))

    def _is_unread(self, character: str) -> bool:
        """A mark on a letter does not count: it may well need no spelling."""
        if character.isalpha():
            return self._spells and not self._known.issuperset(normalize(character))
        return not unicodedata.category(character).startswith("M")

    def finish(self) -> None:
        if Kind.FOREIGN in self._kinds and Kind.WORD not in self._kinds:
            _log.warning(
                "%s has no word in %s script, which this model translates from; "
                "is it the right text, model and encoding?",
                *(self._name, listed(self._scribe.scripts, "or")),
            )


def named(characters: Iterable[str]) -> str:
    """Characters with their code points, since a terminal may not show them."""
    return listed([f"{c} (U+{ord(c):04X})" for c in sorted(characters)])
