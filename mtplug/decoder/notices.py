"""Warnings about input that would otherwise be lost or ignored without a word."""

import logging
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

import regex

from mtplug._facade import unwrap
from mtplug._wording import listed
from mtplug.decoder.models.components import TranslatorModels
from mtplug.decoder.search.candidates import SourcePhrase
from mtplug.decoder.search.stack_decoder import TranslationOption
from mtplug.decoder.text.tokenizer import TaggedToken, TokenKind
from mtplug.text.lines import Text, name_of
from mtplug.text.scripts import script_of
from mtplug.transliteration.inputs.lists import other_direction

_LONE_MARK = regex.compile(r"(?<![\p{L}\p{M}\p{Cf}])\p{M}")
_log = logging.getLogger(__name__)


class InputNotices:
    """The warnings for one text. `transliterates` says whether unknown words are rewritten."""

    def __init__(self, text: Text, models: TranslatorModels, *, transliterates: bool) -> None:
        self._name, self._tokenizer = name_of(text), models.tokenizer
        self._transliterates = transliterates
        transliterator = models.transliterator
        self._known = frozenset() if transliterator is None else unwrap(transliterator).letters
        self._reported: set[str] = set()
        self._kinds: set[TokenKind] = set()
        self._other_scripts: set[str | None] = set()

    def check_batch(
        self,
        lines: Sequence[str],
        sentences: Iterable[Sequence[TaggedToken]],
        options: Mapping[SourcePhrase, Sequence[TranslationOption]],
    ) -> None:
        """Name, once, each character that is lost: with its whole token, or as a letter."""
        if TokenKind.WORD not in self._kinds:
            for token in chain.from_iterable(sentences):
                self._kinds.add(token.kind)
                if token.kind is TokenKind.FOREIGN and not token.text.isascii():
                    self._other_scripts.add(script_of(token.text))
        text = " ".join(lines)
        doubtful = set(_LONE_MARK.findall(text)).union(filter(self._may_be_lost, set(text)))
        for (_, word), (best, *_) in options.items():
            if best.origin == "letters" and not best.text:
                doubtful.update(word)
        spelled = self._tokenizer.style.without_source_letters
        if lost := {character for character in doubtful - self._reported if not spelled(character)}:
            self._reported |= lost
            _log.warning("%s: left out for lack of a spelling: %s", self._name, named(lost))

    def _may_be_lost(self, character: str) -> bool:
        """A combining mark on a letter does not count, since it may need no transliteration."""
        if character.isalpha():
            letters = self._tokenizer.normalize(character)
            return self._transliterates and not self._known.issuperset(letters)
        return not unicodedata.category(character).startswith("M")

    def finish(self) -> None:
        """Warn if the whole text was in another script."""
        if TokenKind.FOREIGN in self._kinds and TokenKind.WORD not in self._kinds:
            own = listed(self._tokenizer.scripts, "or")
            advice = max((other_direction(one, own) for one in self._other_scripts), default="")
            _log.warning(
                "%s has no word in %s script, which this model translates from; %s",
                *(self._name, own, advice or "is it the right text, model and encoding?"),
            )


def named(characters: Iterable[str]) -> str:
    """Characters with their code points, since a terminal may not show them."""
    return listed([f"{c} (U+{ord(c):04X})" for c in sorted(characters)])
