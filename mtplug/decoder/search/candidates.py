"""What a word or phrase may become, with the evidence for it. No weight plays a part here."""

import math
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from mtplug._arrays import Float64s, Int64s
from mtplug._facade import unwrap
from mtplug.decoder.models.components import TranslatorModels
from mtplug.decoder.models.settings import DecoderSettings
from mtplug.lexicon.bilingual import Rendering
from mtplug.ngram.counts import starts_of
from mtplug.ngram.language_model import UNKNOWN
from mtplug.text.tokens.tokenize import split_text
from mtplug.transliteration.letters import to_letters
from mtplug.transliteration.ranking import Candidate
from mtplug.transliteration.transliterator import Transliterator

# These three were set by judgement.
_MAX_RARE_COUNT = 2  # A word that was seen no more often also gets guesses from its inflections.
_N_GUESSES = 4
_DEFAULT_LOG_PRIOR = -25.0  # Stands for log p_c(u) where there is no character model.

# How a span of the source is treated. A "word" has translations and transliterations, a
# "phrase" has translations only, and "optional" punctuation is copied or dropped.
Role: TypeAlias = Literal["word", "phrase", "copy", "optional", "glossary"]
SourcePhrase: TypeAlias = tuple[
    Role, str
]  # For the glossary, the text is its targets, between tabs.


class PhraseCandidate(NamedTuple):
    text: str | None  # As the training text wrote it; None to copy the source.
    origin: str
    lm_words: tuple[str, ...]


class CandidateColumns(NamedTuple):
    """The numbers from which features are computed, each as an array over the candidates."""

    source: Float64s  # The source's number in the table, or -1.
    row: Float64s  # The pair's row in the table, or -1.
    translit_probability: Float64s  # p(u | h) among the transliterations, or 0.
    log_joint: Float64s  # log p_c(h, u)
    log_prior: Float64s  # log p_c(u)
    guess: Float64s  # p(u | h) by the inflection rules, or 0.
    lexicon_weight: Float64s  # By the bilingual lexicon, or 0.
    lexicon_total: Float64s  # The sum of those weights over the source's candidates.
    target_count: Float64s  # The target's count in the table, if the pair has no row.
    is_unknown: Float64s  # To the language model.
    is_fixed: Float64s  # It is copied, dropped or from the glossary: no channel applies.
    length: Float64s  # In target words.
    n_source_words: Float64s
    lm_first: Float64s  # The first word's log probability with no context.
    lm_rest: Float64s  # That of the other words.


class _CandidateRow(NamedTuple):
    """One candidate's entry in each column. The defaults mean that a model has nothing on it."""

    length: int
    lm_first: float
    lm_rest: float
    n_source_words: int = 1
    source: int = -1
    row: int = -1
    translit_probability: float = 0.0
    log_joint: float = -math.inf
    log_prior: float = math.nan
    guess: float = 0.0
    lexicon_weight: float = 0.0
    lexicon_total: float = 0.0
    target_count: float = 0.0
    is_unknown: bool = False
    is_fixed: bool = False


class PhraseCandidates(NamedTuple):
    """The candidates of `sources[i]` run from `starts[i]` up to `starts[i + 1]`."""

    sources: Sequence[SourcePhrase]
    starts: Int64s
    items: list[PhraseCandidate]
    columns: CandidateColumns


class _Transliteration(NamedTuple):
    probability: float
    log_joint: float
    log_prior: float
    text: str


class _TargetPhrase(NamedTuple):
    """What the language model and the written forms say of a normalised word or phrase."""

    written: str
    lm_words: tuple[str, ...]
    is_unknown: bool
    length: int
    lm_first: float
    lm_rest: float


_NO_TRANSLITERATION = _Transliteration(
    probability=0.0, log_joint=-math.inf, log_prior=math.nan, text=""
)


def collect_candidates(
    models: TranslatorModels,
    settings: DecoderSettings,
    sources: Sequence[SourcePhrase],
    translit: str,
    *,
    is_script_only: bool = False,
) -> PhraseCandidates:
    """The candidates of each source. Every source has at least one.

    Unless `is_script_only`, a word with well-founded translations may get only its best spellings.
    """
    table, fold = models.table, models.tokenizer.style.fold
    numbers = [
        table.find(fold(text) if role == "word" else text) if role in ("word", "phrase") else -1
        for role, text in sources
    ]
    words = {
        text: not is_script_only and _is_familiar(models, text, number)
        for (role, text), number in zip(sources, numbers, strict=True)
        if role == "word"
        and (
            translit == "all" or (translit == "oov" and number < 0 and not models.renderings(text))
        )
    }
    transliterations = _transliterate(models, settings, words)
    collector = _CandidateCollector(models, settings)
    sizes = []
    for (role, text), number in zip(sources, numbers, strict=True):
        before = len(collector.items)
        if role == "word":
            is_rare = number < 0 or table.source_counts[number] <= _MAX_RARE_COUNT
            guesses = collector.guesses(fold(text)) if is_rare and translit != "none" else {}
            collector.add_targets(
                number,
                n_words=1,
                renderings=models.renderings(text),
                transliterations=transliterations.get(text, {}),
                guesses=guesses,
            )
        elif role == "phrase":
            collector.add_targets(
                number,
                n_words=text.count(" ") + 1,
                renderings=models.renderings(text),
                transliterations={},
                guesses={},
            )
        elif role == "glossary":
            for target in text.split("\t"):
                parts = split_text(target, split_unspaced=models.detokenizer.is_unspaced)
                lm_text = " ".join(map(models.tokenizer.normalize, parts))
                collector.add_fixed(target, origin="glossary", lm_text=lm_text)
        elif role == "optional":
            collector.add_fixed(None, origin="copy", lm_text=text)
            collector.add_fixed("", origin="dropped", lm_text="")
        if len(collector.items) == before:
            collector.add_last_resort(text, may_respell=role == "word" and translit != "none")
        sizes.append(len(collector.items) - before)
    return PhraseCandidates(
        sources=sources, starts=starts_of(sizes), items=collector.items, columns=collector.columns()
    )


def _is_familiar(models: TranslatorModels, word: str, number: int) -> bool:
    """Whether the table, in which it has this number, or the lexicon knows the word well."""
    if number >= 0 and models.table.source_counts[number] > _MAX_RARE_COUNT:
        return True
    return any(rendering.weight == 1 for rendering in models.renderings(word).values())


def _transliterate(
    models: TranslatorModels, settings: DecoderSettings, words: Mapping[str, bool]
) -> dict[str, dict[str, _Transliteration]]:
    """Each word's n best transliterations, under their normalised forms.

    `words` says of each word whether it is familiar.
    """
    transliterator = models.transliterator
    if transliterator is None or not words:
        return {}
    lists = _spellings(models, transliterator, words, settings.n_spellings)
    known, style = unwrap(transliterator).letters, models.tokenizer.style
    pairs, probabilities = [], []
    for word, candidates in zip(words, lists, strict=True):
        is_readable = known.issuperset(word)
        for text, probability in candidates:
            if probability > settings.min_spelling_probability:
                pairs.append((word, text if is_readable else style.without_source_letters(text)))
                probabilities.append(probability)
    found: dict[str, dict[str, _Transliteration]] = {}
    scores = transliterator.score(pairs, threads=1)
    for (word, text), probability, score in zip(pairs, probabilities, scores, strict=True):
        if text.strip() and math.isfinite(score.log_prior):
            log_joint = score.log_conditional + score.log_prior
            transliteration = _Transliteration(
                probability=probability, log_joint=log_joint, log_prior=score.log_prior, text=text
            )
            found.setdefault(word, {}).setdefault(models.tokenizer.normalize(text), transliteration)
    return found


def _spellings(
    models: TranslatorModels, transliterator: Transliterator, words: Mapping[str, bool], n: int
) -> list[list[Candidate]]:
    """A transliterator that follows the lexicon is not asked what the lexicon can answer."""
    found: dict[str, list[Candidate]] = {}
    engine = unwrap(transliterator)
    is_by_rules = engine.generator.method == "rules"  # Then it alone ranks several spellings.
    if models.lexicon is not None and (is_by_rules or engine.prior is not None):
        for word, is_familiar in words.items():
            weights = models.lexicon.spellings(word)
            if (is_by_rules and len(weights) > 1) or engine.look_up(word):
                continue
            if max(weights.values(), default=0) == 1:
                total = sum(weights.values())
                found[word] = [Candidate(text, weight / total) for text, weight in weights.items()]
            elif is_familiar and engine.prior is not None:
                found[word] = engine.prior.likeliest(word)
    others = [word for word in words if word not in found]
    found.update(zip(others, transliterator.transliterate(others, n=n, threads=1), strict=True))
    return [found[word] for word in words]


class _CandidateCollector:
    """Adds up the candidates of one source after another."""

    def __init__(self, models: TranslatorModels, settings: DecoderSettings) -> None:
        self.items: list[PhraseCandidate] = []
        self._numbers: list[float] = []  # The candidates' rows, end to end.
        self._models, self._settings = models, settings
        self._is_joint = settings.channel.model == "joint"
        self._targets: dict[str, _TargetPhrase] = {}
        self._without_prior: dict[int, str] = {}  # Candidates whose p_c(u) is still to be found.

    def _describe(self, target: str) -> _TargetPhrase:
        found = self._targets.get(target)
        if found is None:
            lm, forms, words = self._models.lm, self._models.forms, target.split()
            written = " ".join(map(forms.get, words, words))
            known = lm.known_words(target, written)
            lm_words = UNKNOWN if known is None else known
            first, rest = lm.log_probs_alone(lm_words)
            found = _TargetPhrase(
                written=written,
                lm_words=lm_words,
                is_unknown=known is None,
                length=len(words),
                lm_first=first,
                lm_rest=rest,
            )
            self._targets[target] = found
        return found

    def guesses(self, key: str) -> dict[str, float]:
        """The likeliest translations by analogy that are real words."""
        found = self._models.inflections.guesses(key, self._models.table)
        real = [item for item in found.items() if not self._describe(item[0]).is_unknown]
        return dict(sorted(real, key=lambda item: -item[1])[:_N_GUESSES])

    def add_targets(
        self,
        source: int,
        *,
        n_words: int,
        renderings: Mapping[str, Rendering],
        transliterations: dict[str, _Transliteration],
        guesses: dict[str, float],
    ) -> None:
        table = self._models.table
        rows = table.translations(source, self._settings.n_translations // (1 + (n_words > 1)))
        lexicon_total = sum(rendering.weight for rendering in renderings.values())
        for target in {**rows, **renderings, **transliterations, **guesses}:
            row, transliteration = (
                rows.get(target, -1),
                transliterations.get(target, _NO_TRANSLITERATION),
            )
            written, lm_words, is_unknown, length, lm_first, lm_rest = self._describe(target)
            rendering = renderings.get(target)
            needs_count = self._is_joint or rendering is not None
            if row >= 0 or rendering:
                origin = "both" if transliteration.text else "translation"
                written = rendering.text if rendering else written
            else:
                origin = "transliteration" if transliteration.text else "stem"
                written = transliteration.text if is_unknown else written
            if not transliteration.text and (is_unknown or self._is_joint):
                self._without_prior[len(self.items)] = target
            self.items.append(PhraseCandidate(written, origin, lm_words))
            self._numbers += _CandidateRow(
                length=length,
                lm_first=lm_first,
                lm_rest=lm_rest,
                n_source_words=n_words,
                source=source,
                row=row,
                translit_probability=transliteration.probability,
                log_joint=transliteration.log_joint,
                log_prior=transliteration.log_prior,
                guess=guesses.get(target, 0.0),
                lexicon_weight=rendering.weight if rendering else 0.0,
                lexicon_total=lexicon_total,
                target_count=table.target_count(target) if row < 0 and needs_count else 0.0,
                is_unknown=is_unknown,
            )

    def add_fixed(self, text: str | None, *, origin: str, lm_text: str) -> None:
        """Add a candidate that no model proposed. The language model sees it as `lm_text`."""
        target = self._describe(lm_text)
        self.items.append(PhraseCandidate(text, origin, target.lm_words))
        self._numbers += _CandidateRow(
            length=target.length, lm_first=target.lm_first, lm_rest=target.lm_rest, is_fixed=True
        )

    def add_last_resort(self, word: str, *, may_respell: bool) -> None:
        """Spell a word letter by letter, if that is wanted and the style can; else copy it."""
        spelled = self._models.tokenizer.style.without_source_letters(word) if may_respell else word
        if spelled == word:
            self.add_fixed(None, origin="copy", lm_text=word)
        else:
            self.add_fixed(spelled, origin="letters", lm_text=spelled)

    def columns(self) -> CandidateColumns:
        names = _CandidateRow._fields
        matrix = np.array(self._numbers, np.float64).reshape(-1, len(names))
        columns = CandidateColumns(**dict(zip(names, matrix.T.copy(), strict=True)))
        transliterator = self._models.transliterator
        if transliterator is not None and self._without_prior:
            normalize = self._models.tokenizer.normalize
            targets = [to_letters(target, normalize) for target in self._without_prior.values()]
            priors = unwrap(transliterator).generator.log_priors(targets)
            columns.log_prior[list(self._without_prior)] = priors
        columns.log_prior[np.isnan(columns.log_prior)] = _DEFAULT_LOG_PRIOR
        return columns
