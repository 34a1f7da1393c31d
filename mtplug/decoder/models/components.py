"""The learned parts of a translator, in one record."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from mtplug.decoder.models.inflections import InflectionRules
from mtplug.decoder.models.phrase_table import PhraseTable
from mtplug.decoder.models.settings import FEATURES, LEXICON_FEATURES
from mtplug.decoder.text.detokenizer import Detokenizer
from mtplug.decoder.text.tokenizer import Tokenizer
from mtplug.lexicon.bilingual import BilingualLexicon, Rendering
from mtplug.ngram.language_model import LanguageModel
from mtplug.transliteration.transliterator import Transliterator

if TYPE_CHECKING:  # Few translators have an identifier, so the others do not import its package.
    from mtplug.ttt.identifier import Identifier


@dataclass(frozen=True, kw_only=True)
class TranslatorModels:
    """Everything that a translator has learned, except its weights."""

    tokenizer: Tokenizer
    detokenizer: Detokenizer
    table: PhraseTable
    inflections: InflectionRules
    lm: LanguageModel
    transliterator: Transliterator | None
    forms: Mapping[str, str]  # How a normalised target word is written, where that differs.
    identifier: "Identifier | None" = None
    lexicon: BilingualLexicon | None = None

    def knows(self, word: str) -> bool:
        """Whether the table or the lexicon has a source word, given as it is written."""
        normalised = self.tokenizer.normalize(word)
        if self.table.find(self.tokenizer.style.fold(normalised)) >= 0:
            return True
        return self.lexicon is not None and bool(self.lexicon.readings(normalised))

    @property
    def features(self) -> tuple[str, ...]:
        """The names of its features, in the order of their columns."""
        return FEATURES if self.lexicon is None else (*FEATURES, *LEXICON_FEATURES)

    def renderings(self, source: str) -> Mapping[str, Rendering]:
        """What the lexicon has for a word or phrase. Most phrases are ruled out by their start."""
        start, space, _ = source.rpartition(" ")
        if self.lexicon is None or (space and not self.lexicon.starts_phrase(start)):
            return {}
        return self.lexicon.renderings(source)
