"""The object behind `Translator`, which takes text through the decoder in batches."""

from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from mtplug._batches import batches_by_size
from mtplug._checks import check_choice, check_count
from mtplug._errors import UsageError
from mtplug._workers import ordered_map, thread_count
from mtplug.decoder import results
from mtplug.decoder.models.components import TranslatorModels
from mtplug.decoder.models.settings import DecoderSettings
from mtplug.decoder.notices import InputNotices
from mtplug.decoder.results import Explanation, Translation
from mtplug.decoder.search import terms
from mtplug.decoder.search.candidates import SourcePhrase, collect_candidates
from mtplug.decoder.search.features import score_options
from mtplug.decoder.search.output import line_of
from mtplug.decoder.search.sentence import SentenceScorer
from mtplug.decoder.search.spans import SpanFinder, Spans, arcs_of, sources_of
from mtplug.decoder.search.spellings import follow_vowel_marks, only_spellings, single_words
from mtplug.decoder.search.stack_decoder import Arcs, TranslationOption, best_path, search
from mtplug.decoder.text.finishing import Finisher
from mtplug.decoder.text.tokenizer import TaggedToken
from mtplug.storage.folder import Part
from mtplug.text.lines import Text, check_one_stdin, is_live, read_lines
from mtplug.text.wordlists.reader import WordList

MAX_N = 1000
# These two were set by judgement. They trade memory for speed, and change no result.
_BATCH_CHARACTERS = 20_000
_SCRIPT_ONLY_FREQUENCY = -0.95  # It leaves of the language model little but context. By judgement.
_MAX_CACHED = 100_000  # Words and phrases whose options are kept for later lines.


class TranslationRequest(NamedTuple):
    """The arguments that `translate`, `nbest` and `explain` share."""

    translit: str = "all"
    glossary: WordList | None = None
    translate_foreign: bool = False
    beam: int | None = None
    threads: int | None = None


class _LineBatch(NamedTuple):
    lines: list[str]
    sentences: list[list[TaggedToken]]
    line_spans: list[Spans]
    new_sources: list[SourcePhrase]
    clears_cache: bool  # Whether the options of earlier batches are discarded before it.


@dataclass(frozen=True)
class TranslationPipeline:
    """Its methods give their results line by line, so that a command can stream them."""

    models: TranslatorModels
    settings: DecoderSettings
    other_parts: Mapping[str, Part] = field(default_factory=dict)  # Saved for other commands.
    is_script_only: bool = False

    def script_only(self) -> "TranslationPipeline":
        """One that converts the script and replaces no word, so that none needs to agree."""
        if self.models.transliterator is None:
            raise UsageError("this model has no transliterator, so it cannot convert the script")
        detokenizer = copy(self.models.detokenizer)
        detokenizer.finisher = Finisher(detokenizer.style.rows, is_script_only=True)
        weights = {**self.settings.weights, "agreement": 0.0}
        if not len(self.models.table.targets):  # A built-in transliterator has weighed frequency.
            weights["frequency"] = _SCRIPT_ONLY_FREQUENCY
        return replace(
            self,
            models=replace(self.models, detokenizer=detokenizer),
            settings=replace(self.settings, weights=weights),
            is_script_only=True,
        )

    def lines(self, text: Text, request: TranslationRequest) -> Iterator[str]:
        for tokens, arcs, beam in self._lattices(text, request):
            path = best_path(search(self.models.lm, arcs, beam))
            yield line_of(self.models, tokens, path)

    def nbest_lists(
        self, text: Text, request: TranslationRequest, n: int
    ) -> Iterator[list[Translation]]:
        check_count("n", n, MAX_N)
        for lattice in self._lattices(text, request):
            yield results.best_translations(self.models, *lattice, n)

    def explanations(self, text: Text, request: TranslationRequest) -> Iterator[Explanation]:
        for lattice in self._lattices(text, request):
            yield results.explanation(self.models, *lattice)

    def _lattices(
        self, text: Text, request: TranslationRequest
    ) -> Iterator[tuple[list[TaggedToken], Arcs, int]]:
        """Each line's tokens and options, and the beam. Other threads prepare the coming lines."""
        models, settings = self.models, self.settings
        beam = settings.beam if request.beam is None else request.beam
        check_choice("translit", request.translit, ("all", "oov", "none"))
        check_count("beam", beam)
        if self.is_script_only and (request.translit != "all" or request.translate_foreign):
            other = "translate_foreign" if request.translate_foreign else "translit"
            raise UsageError(f"script_only spells every word, so leave out {other}")
        check_one_stdin(text, request.glossary)
        one_by_one = is_live(text)
        threads = 1 if one_by_one else thread_count(request.threads)
        finder = SpanFinder(
            models,
            may_drop=settings.is_log_linear and not self.is_script_only,
            translate_foreign=request.translate_foreign,
            glossary=request.glossary,
        )

        def prepare(
            batch: _LineBatch,
        ) -> tuple[_LineBatch, dict[SourcePhrase, list[TranslationOption]]]:
            candidates = collect_candidates(
                models,
                settings,
                batch.new_sources,
                request.translit,
                is_script_only=self.is_script_only,
            )
            if self.is_script_only:
                candidates = only_spellings(candidates)
            else:
                follow_vowel_marks(models, candidates)
            return batch, score_options(models, settings, candidates)

        size = 1 if one_by_one else _BATCH_CHARACTERS
        groups = batches_by_size(read_lines(text), lambda line: len(line) + 1, size)
        notices = InputNotices(text, models, transliterates=request.translit != "none")
        options: dict[SourcePhrase, list[TranslationOption]] = {}
        scorer = models.lexicon and SentenceScorer(models, models.lexicon, settings.weights)
        for batch, new in ordered_map(prepare, self._batches(groups, finder), threads):
            notices.check_batch(batch.lines, batch.sentences, new)
            if batch.clears_cache:
                options.clear()
            options.update(new)
            lattices = (arcs_of(spans, options) for spans in batch.line_spans)
            if models.identifier is not None:
                values = terms.term_values(models.identifier, batch.sentences)
                lattices = (
                    terms.with_terms(arcs, found, settings.weights["term"])
                    for arcs, found in zip(lattices, values, strict=True)
                )
            for tokens, arcs in zip(batch.sentences, lattices, strict=True):
                yield tokens, scorer.rescored(tokens, arcs) if scorer else arcs, beam
        notices.finish()

    def _batches(self, groups: Iterable[list[str]], finder: SpanFinder) -> Iterator[_LineBatch]:
        seen: set[SourcePhrase] = set()
        for lines in groups:
            sentences = [self.models.tokenizer.tokenize(line) for line in lines]
            line_spans = [finder.find(tokens) for tokens in sentences]
            if self.is_script_only:
                line_spans = list(map(single_words, line_spans))
            if clears_cache := len(seen) > _MAX_CACHED:
                seen.clear()
            new = [source for source in sources_of(line_spans) if source not in seen]
            seen.update(new)
            yield _LineBatch(
                lines=lines,
                sentences=sentences,
                line_spans=line_spans,
                new_sources=new,
                clears_cache=clears_cache,
            )
