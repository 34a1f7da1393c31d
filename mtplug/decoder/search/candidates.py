"""What a word or phrase may become, with the evidence for it. No weight plays a part here."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

import numpy as np

from mtplug._arrays import Float64s, Int64s
from mtplug._facade import unwrap
from mtplug.decoder.models.language_model import UNKNOWN, LanguageModel
from mtplug.decoder.models.phrase_table import PhraseTable
from mtplug.decoder.models.stems import Stems
from mtplug.decoder.settings import Settings
from mtplug.decoder.text.sentences import Tokenizer
from mtplug.ngram.counts import starts_of
from mtplug.text.normalize import normalize
from mtplug.text.tokens.tokenize import split_text
from mtplug.transliteration.letters import to_letters
from mtplug.transliteration.transliterator import Transliterator

if TYPE_CHECKING:
    from mtplug.ttt.identifier import Identifier

_RARE = 2  # A word that was seen no more often than this also takes its relatives' translations.
_N_GUESSES = 4
_LOG_UNSPELLED = -25.0  # Stands for log p_c(u) where there is no character model.


# How a stretch of the source is treated. A "word" has translations and transliterations, a
# "phrase" has translations only, and an "optional" mark is copied or dropped.
Role: TypeAlias = Literal["word", "phrase", "copy", "optional", "glossary"]
Source: TypeAlias = tuple[Role, str]  # For the glossary, the text is its targets, between tabs.


class PhraseCandidate(NamedTuple):
    text: str | None  # As the training text wrote it; None to copy the source.
    origin: str
    lm_words: tuple[str, ...]


class Columns(NamedTuple):
    """Numbers about each candidate."""

    source: Float64s  # The source's number in the table, or -1.
    row: Float64s  # The pair's row in the table, or -1.
    spelling: Float64s  # p(u | h) among the transliterations, or 0.
    log_joint: Float64s  # log p_c(h, u)
    log_prior: Float64s  # log p_c(u)
    guess: Float64s  # p(u | h) by the rules for endings, or 0.
    target_count: Float64s  # For a target with no row.
    is_unknown: Float64s  # To the language model.
    is_fixed: Float64s  # It is copied, dropped or from the glossary: no channel applies.
    length: Float64s
    n_source_words: Float64s
    lm_first: Float64s  # The language model's scores with no context.
    lm_rest: Float64s


class PhraseCandidates(NamedTuple):
    """Those of `sources[i]` run from `starts[i]` up to `starts[i + 1]`."""

    sources: Sequence[Source]
    starts: Int64s
    items: list[PhraseCandidate]
    columns: Columns


@dataclass(frozen=True)
class Models:
    """Everything that a translator has learned, but for its weights."""

    scribe: Tokenizer
    table: PhraseTable
    stems: Stems
    lm: LanguageModel
    transliterator: Transliterator | None
    forms: Mapping[str, str]  # How a normalised target word is written, where that differs.
    identifier: "Identifier | None" = None


class _Spelling(NamedTuple):
    probability: float
    log_joint: float
    log_prior: float
    text: str


class _Target(NamedTuple):
    """What the language model and the written forms say of a normalised word or phrase."""

    written: str
    lm_words: tuple[str, ...]
    is_unknown: bool
    length: int
    lm_first: float
    lm_rest: float


_NO_SPELLING = _Spelling(0.0, -math.inf, math.nan, "")


def gather(
    models: Models, settings: Settings, sources: Sequence[Source], translit: str
) -> PhraseCandidates:
    """The candidates of each source. Every source has at least one."""
    table, fold = models.table, models.scribe.style.fold
    numbers = [
        table.find(fold(text) if role == "word" else text) if role in ("word", "phrase") else -1
        for role, text in sources
    ]
    words = [
        text
        for (role, text), number in zip(sources, numbers, strict=True)
        if role == "word" and (translit == "all" or (translit == "oov" and number < 0))
    ]
    spellings = _spell(models, settings, words)
    collector = _Collector(models, settings)
    sizes = []
    for (role, text), number in zip(sources, numbers, strict=True):
        before = len(collector.items)
        if role == "word":
            is_rare = number < 0 or table.source_counts[number] <= _RARE
            guesses = collector.guesses(fold(text)) if is_rare and translit != "none" else {}
            collector.add_targets(number, 1, spellings.get(text, {}), guesses)
        elif role == "phrase":
            collector.add_targets(number, text.count(" ") + 1, {}, {})
        elif role == "glossary":
            for target in text.split("\t"):
                collector.add_fixed(
                    target, "glossary", " ".join(map(normalize, split_text(target)))
                )
        elif role == "optional":
            collector.add_fixed(None, "copy", text)
            collector.add_fixed("", "dropped", "")
        if len(collector.items) == before:
            collector.add_last_resort(text, is_spelled=role == "word" and translit != "none")
        sizes.append(len(collector.items) - before)
    return PhraseCandidates(sources, starts_of(sizes), collector.items, collector.columns())


def _spell(models: Models, settings: Settings, words: list[str]) -> dict[str, dict[str, _Spelling]]:
    """Each word's n best transliterations, under their normalised forms."""
    transliterator = models.transliterator
    if transliterator is None or not words:
        return {}
    lists = transliterator.transliterate(words, n=settings.n_spellings, threads=1)
    known, style = unwrap(transliterator).letters, models.scribe.style
    pairs, probabilities = [], []
    for word, candidates in zip(words, lists, strict=True):
        is_readable = known.issuperset(word)
        for text, probability in candidates:
            if probability > settings.min_spelling_probability:
                pairs.append((word, text if is_readable else style.without_source_letters(text)))
                probabilities.append(probability)
    found: dict[str, dict[str, _Spelling]] = {}
    scores = transliterator.score(pairs, threads=1)
    for (word, text), probability, score in zip(pairs, probabilities, scores, strict=True):
        if text.strip() and math.isfinite(score.log_prior):
            log_joint = score.log_conditional + score.log_prior
            spelling = _Spelling(probability, log_joint, score.log_prior, text)
            found.setdefault(word, {}).setdefault(normalize(text), spelling)
    return found


class _Collector:
    def __init__(self, models: Models, settings: Settings) -> None:
        self.items: list[PhraseCandidate] = []
        self._numbers: list[float] = []
        self._models, self._settings = models, settings
        self._is_joint = settings.channel.model == "joint"
        self._targets: dict[str, _Target] = {}
        self._without_prior: dict[int, str] = {}

    def _describe(self, target: str) -> _Target:
        found = self._targets.get(target)
        if found is None:
            lm, forms, words = self._models.lm, self._models.forms, target.split()
            written = " ".join(map(forms.get, words, words))
            known = lm.known(target, written)
            lm_words = UNKNOWN if known is None else known
            found = _Target(written, lm_words, known is None, len(words), *lm.alone(lm_words))
            self._targets[target] = found
        return found

    def guesses(self, key: str) -> dict[str, float]:
        """The likeliest translations by analogy that are real words."""
        found = self._models.stems.guesses(key, self._models.table)
        real = [item for item in found.items() if not self._describe(item[0]).is_unknown]
        return dict(sorted(real, key=lambda item: -item[1])[:_N_GUESSES])

    def add_targets(
        self, source: int, n_words: int, spellings: dict[str, _Spelling], guesses: dict[str, float]
    ) -> None:
        table = self._models.table
        rows = table.translations(source, self._settings.n_translations // (1 + (n_words > 1)))
        for target in {**rows, **spellings, **guesses}:
            row, guess = rows.get(target, -1), guesses.get(target, 0.0)
            probability, log_joint, log_prior, spelled = spellings.get(target, _NO_SPELLING)
            written, lm_words, is_unknown, length, first, rest = self._describe(target)
            if row >= 0:
                origin = "both" if spelled else "translation"
            else:
                origin = "transliteration" if spelled else "stem"
                written = spelled if is_unknown else written
            if not spelled and (is_unknown or self._is_joint):
                self._without_prior[len(self.items)] = target
            count = table.target_count(target) if row < 0 and self._is_joint else 0.0
            self.items.append(PhraseCandidate(written, origin, lm_words))
            self._numbers += source, row, probability, log_joint, log_prior, guess, count
            self._numbers += is_unknown, 0, length, n_words, first, rest

    def add_fixed(self, text: str | None, origin: str, target: str) -> None:
        _, lm_words, _, length, first, rest = self._describe(target)
        self.items.append(PhraseCandidate(text, origin, lm_words))
        self._numbers += -1, -1, 0, -math.inf, math.nan, 0, 0, 0, 1, length, 1, first, rest

    def add_last_resort(self, word: str, *, is_spelled: bool) -> None:
        """Spell a word letter by letter, if that is wanted and the style can; else copy it."""
        spelled = self._models.scribe.style.without_source_letters(word) if is_spelled else word
        if spelled == word:
            self.add_fixed(None, "copy", word)
        else:
            self.add_fixed(spelled, "letters", spelled)

    def columns(self) -> Columns:
        table = np.array(self._numbers, np.float64).reshape(-1, len(Columns._fields))
        columns = Columns(*table.T.copy())
        transliterator = self._models.transliterator
        if transliterator is not None and self._without_prior:
            targets = [to_letters(target) for target in self._without_prior.values()]
            priors = unwrap(transliterator).generator.log_priors(targets)
            columns.log_prior[list(self._without_prior)] = priors
        columns.log_prior[np.isnan(columns.log_prior)] = _LOG_UNSPELLED
        return columns
