"""Warnings about input that would otherwise be lost or ignored without a word."""

import logging
import unicodedata
from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

import regex

from mtplug._facade import unwrap
from mtplug._wording import listed
from mtplug.decoder.models.components import TranslatorModels
from mtplug.decoder.search.lattices import LineBatch
from mtplug.decoder.text.tokenizer import TokenKind
from mtplug.text.lines import Text, name_of
from mtplug.text.scripts import script_of
from mtplug.transliteration.inputs.lists import other_direction

_LONE_MARK = regex.compile(r"(?<![\p{L}\p{M}\p{Cf}])\p{M}")
_log = logging.getLogger(__name__)


class Findings(NamedTuple):
    """What a batch of lines may give cause to warn of."""

    lost: set[str]  # Characters that are left out: with their whole token, or as a letter.
    has_own_word: bool
    foreign_words: set[str]  # They are only collected if it has no word in the model's script.


class InputNotices:
    """The warnings for one text. `transliterates` says whether unknown words are rewritten."""

    def __init__(self, text: Text, models: TranslatorModels, *, transliterates: bool) -> None:
        self._name, self._tokenizer = name_of(text), models.tokenizer
        self._transliterates = transliterates
        transliterator = models.transliterator
        self._known = frozenset() if transliterator is None else unwrap(transliterator).letters
        self._reported: set[str] = set()
        self._has_own_word = self._has_foreign_word = False
        self._other_scripts: set[str | None] = set()

    def inspect(self, batch: LineBatch) -> Findings:
        """It changes nothing, so it may run in another process than `report`."""
        tokens = list(chain.from_iterable(batch.sentences))
        has_own_word = any(token.kind is TokenKind.WORD for token in tokens)
        foreign = (token.text for token in tokens if token.kind is TokenKind.FOREIGN)
        return Findings(self._lost(batch), has_own_word, set(() if has_own_word else foreign))

    def report(self, findings: Findings) -> None:
        """Name each lost character once, and note the scripts for `finish`."""
        self._has_own_word |= findings.has_own_word
        self._has_foreign_word |= bool(findings.foreign_words)
        self._other_scripts |= {script_of(w) for w in findings.foreign_words if not w.isascii()}
        if lost := findings.lost - self._reported:
            self._reported |= lost
            _log.warning("%s: left out for lack of a spelling: %s", self._name, named(lost))

    def _lost(self, batch: LineBatch) -> set[str]:
        text = " ".join(batch.lines)
        doubtful = set(_LONE_MARK.findall(text)).union(filter(self._may_be_lost, set(text)))
        for (_, word), (best, *_) in batch.new_options.items():
            if best.origin == "letters" and not best.text:
                doubtful.update(word)
        spelled = self._tokenizer.style.without_source_letters
        return {character for character in doubtful if not spelled(character)}

    def _may_be_lost(self, character: str) -> bool:
        """A combining mark on a letter does not count, since it may need no transliteration."""
        if character.isalpha():
            letters = self._tokenizer.normalize(character)
            return self._transliterates and not self._known.issuperset(letters)
        return not unicodedata.category(character).startswith("M")

    def finish(self) -> None:
        """Warn if the whole text was in another script."""
        if self._has_foreign_word and not self._has_own_word:
            own = listed(self._tokenizer.scripts, "or")
            advice = max((other_direction(one, own) for one in self._other_scripts), default="")
            _log.warning(
                "%s has no word in %s script, which this model translates from; %s",
                *(self._name, own, advice or "is it the right text, model and encoding?"),
            )


def named(characters: Iterable[str]) -> str:
    """Characters with their code points, since a terminal may not show them."""
    return listed([f"{c} (U+{ord(c):04X})" for c in sorted(characters)])
