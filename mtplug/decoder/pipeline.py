"""The object behind `Translator`, which takes text through the decoder in batches."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple, TypeVar

from mtplug._batches import batches_by_size
from mtplug._checks import check_choice, check_count
from mtplug._errors import UsageError
from mtplug._forks import CAN_FORK, forked_map
from mtplug._workers import ordered_map, thread_count
from mtplug.decoder import results
from mtplug.decoder.models.components import TranslatorModels
from mtplug.decoder.models.settings import DecoderSettings
from mtplug.decoder.notices import Findings, InputNotices
from mtplug.decoder.results import Explanation, Translation
from mtplug.decoder.search.lattices import LatticeBuilder, LineBatch
from mtplug.decoder.search.output import line_of
from mtplug.decoder.search.spans import SpanFinder
from mtplug.decoder.search.stack_decoder import Arcs, best_path, search
from mtplug.decoder.text.finishing import Finisher
from mtplug.decoder.text.tokenizer import TaggedToken
from mtplug.storage.folder import Part
from mtplug.text.lines import Text, check_one_stdin, is_live, read_lines
from mtplug.text.wordlists.reader import WordList

MAX_N = 1000
# These two were set by judgement, and change no result. Small batches keep all processes busy.
_BATCH_CHARACTERS, _FORKED_BATCH_CHARACTERS = 20_000, 6_000
_MAX_FORKED_N = 100  # Whole batches of longer n-best lists take too much memory. By judgement.
_SCRIPT_ONLY_FREQUENCY = -0.95  # It leaves of the language model little but context. By judgement.
_Result = TypeVar("_Result")


class TranslationRequest(NamedTuple):
    """The arguments that `translate`, `nbest` and `explain` share."""

    translit: str = "all"
    glossary: WordList | None = None
    translate_foreign: bool = False
    beam: int | None = None
    threads: int | None = None
    may_fork: bool = False  # Whether processes may take the place of threads.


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
        def best_line(tokens: list[TaggedToken], arcs: Arcs, beam: int) -> str:
            return line_of(self.models, tokens, best_path(search(self.models.lm, arcs, beam)))

        return self._decoded(text, request, best_line)

    def nbest_lists(
        self, text: Text, request: TranslationRequest, n: int
    ) -> Iterator[list[Translation]]:
        check_count("n", n, MAX_N)
        request = request._replace(may_fork=request.may_fork and n <= _MAX_FORKED_N)
        return self._decoded(text, request, partial(results.best_translations, self.models, n=n))

    def explanations(self, text: Text, request: TranslationRequest) -> Iterator[Explanation]:
        return self._decoded(text, request, partial(results.explanation, self.models))

    def _decoded(
        self,
        text: Text,
        request: TranslationRequest,
        decode: Callable[[list[TaggedToken], Arcs, int], _Result],
    ) -> Iterator[_Result]:
        """What `decode` makes of each line's tokens and options, and the beam.

        A process takes a batch through all the steps. A thread only scores its new words.
        """
        beam = self.settings.beam if request.beam is None else request.beam
        check_choice("translit", request.translit, ("all", "oov", "none"))
        check_count("beam", beam)
        check_one_stdin(text, request.glossary)
        one_by_one = is_live(text)
        threads = 1 if one_by_one else thread_count(request.threads)
        builder = self._builder(request)
        notices = InputNotices(text, self.models, transliterates=request.translit != "none")

        def groups(size: int) -> Iterator[list[str]]:
            return batches_by_size(read_lines(text), lambda line: len(line) + 1, size)

        def finish(batch: LineBatch) -> tuple[Findings, Iterable[_Result]]:
            return notices.inspect(batch), (decode(*one, beam) for one in builder.lattices(batch))

        def all_steps(lines: list[str]) -> tuple[Findings, Iterable[_Result]]:
            findings, decoded = finish(builder.score(builder.read(lines)))
            return findings, list(decoded)

        if request.may_fork and CAN_FORK and threads > 1:
            done = forked_map(all_steps, groups(_FORKED_BATCH_CHARACTERS), threads)
        else:
            batches = map(builder.read, groups(1 if one_by_one else _BATCH_CHARACTERS))
            done = (finish(batch) for batch in ordered_map(builder.score, batches, threads))
        for findings, decoded in done:
            notices.report(findings)
            yield from decoded
        notices.finish()

    def _builder(self, request: TranslationRequest) -> LatticeBuilder:
        if self.is_script_only and (request.translit != "all" or request.translate_foreign):
            other = "translate_foreign" if request.translate_foreign else "translit"
            raise UsageError(f"script_only spells every word, so leave out {other}")
        finder = SpanFinder(
            self.models,
            may_drop=self.settings.is_log_linear and not self.is_script_only,
            translate_foreign=request.translate_foreign,
            glossary=request.glossary,
        )
        return LatticeBuilder(
            self.models,
            self.settings,
            finder,
            translit=request.translit,
            is_script_only=self.is_script_only,
        )
