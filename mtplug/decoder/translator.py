"""The translator, which takes text through the decoder in batches."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from mtplug._batches import batches_by_size
from mtplug._checks import check_choice, check_count
from mtplug._errors import UsageError
from mtplug._workers import ordered_map, thread_count
from mtplug.decoder import results, storing
from mtplug.decoder.notices import Notices
from mtplug.decoder.results import Explanation, Translation
from mtplug.decoder.search import terms
from mtplug.decoder.search.candidates import Models, Source, gather
from mtplug.decoder.search.features import weigh
from mtplug.decoder.search.planning import Plan, Planner, arcs_of, sources_of
from mtplug.decoder.search.stack_decoder import Arcs, Option, best_path, search
from mtplug.decoder.settings import Settings
from mtplug.decoder.text.sentences import Unit
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import Part
from mtplug.text.lines import Text, check_one_stdin, is_live, read_lines
from mtplug.text.wordlists.reader import WordList

MAX_N = 1000
_BATCH_CHARACTERS = 20_000
_MAX_REMEMBERED = 100_000  # Words and phrases whose options are kept for later lines.


class Request(NamedTuple):
    """The arguments that `translate`, `nbest` and `explain` share."""

    translit: str = "all"
    glossary: WordList | None = None
    translate_foreign: bool = False
    beam: int | None = None
    threads: int | None = None


class _Batch(NamedTuple):
    lines: list[str]
    sentences: list[list[Unit]]
    plans: list[Plan]
    new_sources: list[Source]
    forgets: bool  # Whether the options of earlier batches are given up before it.


class Translator:
    """Translates raw text. Get one from `train_translator`, `load` or `builtin`."""

    def __init__(
        self, _models: Models, _settings: Settings, _parts: Mapping[str, Part] | None = None
    ) -> None:
        if not isinstance(_models, Models):
            raise UsageError("use Translator.load(path), Translator.builtin() or train_translator")
        self._models, self._settings, self._parts = _models, _settings, _parts or {}

    @classmethod
    def builtin(cls) -> "Translator":
        """The Hindi-to-Urdu model that comes with mtplug. A trained one is much better."""
        from mtplug.decoder.builtin import builtin_models

        return cls(*builtin_models())

    @classmethod
    def load(cls, path: PathName) -> "Translator":
        """Open a model folder that holds a translator."""
        return cls(*storing.load(path))

    def save(self, path: PathName) -> None:
        """Write a model folder, which also serves `transliterate`, `mine` and `oov`."""
        storing.save(path, storing.Stored(self._models, self._settings, self._parts))

    def translate(
        self,
        text: Text,
        *,
        translit: str = "all",
        glossary: WordList | None = None,
        translate_foreign: bool = False,
        beam: int | None = None,
        threads: int | None = None,
    ) -> list[str]:
        """A line of finished text for each line of raw text.

        Args:
            text: A file or a list of lines.
            translit: Which words offer transliterations: "all", "oov" (those that the table
                lacks) or "none". With "none", unknown words stay as they are.
            glossary: Words or phrases, each with the translation that it must get. Of several
                translations, the context picks one.
            translate_foreign: Translate words in other scripts, such as English words in Hindi,
                where the training text did. By default they are kept.
            beam: The hypotheses to keep at each word. The default is the model's own.
            threads: All cores by default. The result is the same at any number.
        """
        request = Request(translit, glossary, translate_foreign, beam, threads)
        return list(self._lines(text, request))

    def nbest(
        self,
        text: Text,
        *,
        n: int = 10,
        translit: str = "all",
        glossary: WordList | None = None,
        translate_foreign: bool = False,
        beam: int | None = None,
        threads: int | None = None,
    ) -> list[list[Translation]]:
        """Up to `n` different translations of each line, best first. See `translate`."""
        request = Request(translit, glossary, translate_foreign, beam, threads)
        return list(self._lists(text, request, n))

    def explain(
        self,
        text: Text,
        *,
        translit: str = "all",
        glossary: WordList | None = None,
        translate_foreign: bool = False,
        beam: int | None = None,
        threads: int | None = None,
    ) -> list[Explanation]:
        """Each line's translation, with what competed for each word. See `translate`."""
        request = Request(translit, glossary, translate_foreign, beam, threads)
        return list(self._explanations(text, request))

    def _lines(self, text: Text, request: Request) -> Iterator[str]:
        for units, arcs, beam in self._lattices(text, request):
            path = best_path(search(self._models.lm, arcs, beam))
            yield results.line_of(self._models, units, path)

    def _lists(self, text: Text, request: Request, n: int) -> Iterator[list[Translation]]:
        check_count("n", n, MAX_N)
        for lattice in self._lattices(text, request):
            yield results.best_translations(self._models, *lattice, n)

    def _explanations(self, text: Text, request: Request) -> Iterator[Explanation]:
        for lattice in self._lattices(text, request):
            yield results.explanation(self._models, *lattice)

    def _lattices(self, text: Text, request: Request) -> Iterator[tuple[list[Unit], Arcs, int]]:
        """Each line's units and options, and the beam. Other threads prepare the coming lines."""
        models, settings = self._models, self._settings
        beam = settings.beam if request.beam is None else request.beam
        check_choice("translit", request.translit, ("all", "oov", "none"))
        check_count("beam", beam)
        check_one_stdin(text, request.glossary)
        one_by_one = is_live(text)
        threads = 1 if one_by_one else thread_count(request.threads)
        planner = Planner(
            models,
            may_drop=settings.is_log_linear,
            translate_foreign=request.translate_foreign,
            glossary=request.glossary,
        )

        def prepare(batch: _Batch) -> tuple[_Batch, dict[Source, list[Option]]]:
            candidates = gather(models, settings, batch.new_sources, request.translit)
            return batch, weigh(models, settings, candidates)

        size = 1 if one_by_one else _BATCH_CHARACTERS
        groups = batches_by_size(read_lines(text), lambda line: len(line) + 1, size)
        notices = Notices(text, models, spells=request.translit != "none")
        options: dict[Source, list[Option]] = {}
        for batch, new in ordered_map(prepare, self._batches(groups, planner), threads):
            notices.see(batch.lines, batch.sentences, new)
            if batch.forgets:
                options.clear()
            options.update(new)
            lattices = (arcs_of(plan, options) for plan in batch.plans)
            if models.identifier is not None:
                values = terms.term_values(models.identifier, batch.sentences)
                lattices = (
                    terms.with_terms(arcs, found, settings.weights["term"])
                    for arcs, found in zip(lattices, values, strict=True)
                )
            for units, arcs in zip(batch.sentences, lattices, strict=True):
                yield units, arcs, beam
        notices.finish()

    def _batches(self, groups: Iterable[list[str]], planner: Planner) -> Iterator[_Batch]:
        seen: set[Source] = set()
        for lines in groups:
            sentences = [self._models.scribe.read(line) for line in lines]
            plans = [planner.plan(units) for units in sentences]
            if forgets := len(seen) > _MAX_REMEMBERED:
                seen.clear()
            new = [source for source in sources_of(plans) if source not in seen]
            seen.update(new)
            yield _Batch(lines, sentences, plans, new, forgets)
