"""From batches of lines to the options of each line, in three steps."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from mtplug.decoder.models.components import TranslatorModels
from mtplug.decoder.models.settings import DecoderSettings
from mtplug.decoder.search import terms
from mtplug.decoder.search.candidates import SourcePhrase, collect_candidates
from mtplug.decoder.search.features import score_options
from mtplug.decoder.search.sentence import SentenceScorer
from mtplug.decoder.search.spans import SpanFinder, Spans, arcs_of, sources_of
from mtplug.decoder.search.spellings import follow_vowel_marks, only_spellings, single_words
from mtplug.decoder.search.stack_decoder import Arcs, TranslationOption
from mtplug.decoder.text.tokenizer import TaggedToken

_MAX_CACHED = 100_000  # Words and phrases whose options are kept for later lines. By judgement.
_Options: TypeAlias = dict[SourcePhrase, list[TranslationOption]]


class LineBatch(NamedTuple):
    lines: Sequence[str]
    sentences: list[list[TaggedToken]]
    line_spans: list[Spans]
    new_options: _Options  # Of the sources that no earlier batch had. `score` fills them in.
    clears_cache: bool  # Whether the options of earlier batches are discarded before it.


class LatticeBuilder:
    """Batches pass `read` and `lattices` in one order. Between the two, any thread may `score`."""

    def __init__(
        self,
        models: TranslatorModels,
        settings: DecoderSettings,
        finder: SpanFinder,
        *,
        translit: str,
        is_script_only: bool,
    ) -> None:
        self._models, self._settings, self._finder = models, settings, finder
        self._translit, self._is_script_only = translit, is_script_only
        self._scorer = models.lexicon and SentenceScorer(models, models.lexicon, settings.weights)
        self._seen: set[SourcePhrase] = set()
        self._options: _Options = {}

    def read(self, lines: Sequence[str]) -> LineBatch:
        """Cut the lines into tokens and spans."""
        sentences = [self._models.tokenizer.tokenize(line) for line in lines]
        line_spans = [self._finder.find(tokens) for tokens in sentences]
        if self._is_script_only:
            line_spans = list(map(single_words, line_spans))
        if clears_cache := len(self._seen) > _MAX_CACHED:
            self._seen.clear()
        new = [source for source in sources_of(line_spans) if source not in self._seen]
        self._seen.update(new)
        return LineBatch(
            lines=lines,
            sentences=sentences,
            line_spans=line_spans,
            new_options={source: [] for source in new},
            clears_cache=clears_cache,
        )

    def score(self, batch: LineBatch) -> LineBatch:
        """The batch with the options of its new sources."""
        models, settings = self._models, self._settings
        candidates = collect_candidates(
            models,
            settings,
            list(batch.new_options),
            self._translit,
            is_script_only=self._is_script_only,
        )
        if self._is_script_only:
            candidates = only_spellings(candidates)
        else:
            follow_vowel_marks(models, candidates)
        return batch._replace(new_options=score_options(models, settings, candidates))

    def lattices(self, batch: LineBatch) -> Iterator[tuple[list[TaggedToken], Arcs]]:
        """Each line's tokens and options, with the features that depend on the sentence."""
        if batch.clears_cache:
            self._options.clear()
        self._options.update(batch.new_options)
        lattices = (arcs_of(spans, self._options) for spans in batch.line_spans)
        if self._models.identifier is not None:
            values = terms.term_values(self._models.identifier, batch.sentences)
            lattices = (
                terms.with_terms(arcs, found, self._settings.weights["term"])
                for arcs, found in zip(lattices, values, strict=True)
            )
        for tokens, arcs in zip(batch.sentences, lattices, strict=True):
            yield tokens, self._scorer.rescored(tokens, arcs) if self._scorer else arcs
