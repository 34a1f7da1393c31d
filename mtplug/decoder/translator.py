"""The translator: loading, saving, and taking text through the decoder in batches."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import NamedTuple

from mtplug._errors import UsageError
from mtplug._workers import ordered_map, thread_count
from mtplug.decoder import language_model, results, terms
from mtplug.decoder.candidates import Models, Source, gather
from mtplug.decoder.features import weigh
from mtplug.decoder.language_model import LanguageModel
from mtplug.decoder.planning import Plan, Planner, arcs_of, sources_of
from mtplug.decoder.results import Explanation, Translation
from mtplug.decoder.search import Arcs, Option, best_path, search
from mtplug.decoder.sentences import Scribe, Unit
from mtplug.decoder.settings import Settings
from mtplug.decoder.stems import Stems
from mtplug.decoder.style import Style
from mtplug.decoder.table import Table
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import ModelFolder, Part, save_model
from mtplug.text.lines import Text, check_one_stdin, read_lines
from mtplug.text.wordlists import WordList
from mtplug.transliteration import transliterator
from mtplug.transliteration.transliterator import Transliterator

PART = "translator"
MAX_N = 1000
_CARRIED_PARTS = ("miner",)  # They are kept for other commands.
_BATCH_CHARACTERS = 20_000
_MAX_REMEMBERED = 100_000  # Words and phrases whose options are kept for later lines.


class Request(NamedTuple):
    """The arguments that `translate`, `nbest` and `explain` share."""

    translit: str = "all"
    glossary: WordList | None = None
    translate_foreign: bool = False
    beam: int | None = None
    threads: int | None = None
    one_by_one: bool = False  # Read no line before the last one is answered.


class _Batch(NamedTuple):
    sentences: list[list[Unit]]
    plans: list[Plan]
    new_sources: list[Source]
    forgets: bool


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
        folder = ModelFolder(path)
        with folder.reading(PART) as part:
            settings = Settings.from_json(part.settings)
            style, cells = Style(part.words["style"]), part.words["forms"]
            scribe = Scribe(style, part.settings["scripts"], capitalize=part.settings["capitalize"])
            table, stems = Table.from_part(part), Stems(part.words["stems"])
            forms = dict(zip(cells[::2], cells[1::2], strict=True))
        with folder.reading(language_model.PART) as part:
            lm = LanguageModel(part.files["model"].resolve())
        speller = Transliterator.load(path) if transliterator.PART in folder else None
        carried = {}
        for name in filter(folder.__contains__, _CARRIED_PARTS):
            with folder.reading(name) as carried[name]:
                pass
        identifier = None
        if terms.PART in folder:
            from mtplug.ttt.identifier import Identifier

            identifier = Identifier.load(path)
        return cls(Models(scribe, table, stems, lm, speller, forms, identifier), settings, carried)

    def save(self, path: PathName) -> None:
        """Write a model folder, which also serves `transliterate`, `mine` and `oov`."""
        models, scribe = self._models, self._models.scribe
        table = models.table.to_part()
        settings = {"scripts": scribe.scripts, "capitalize": scribe.capitalize}
        words = {"style": scribe.style.rows, "stems": models.stems.rows}
        words["forms"] = list(chain.from_iterable(models.forms.items()))
        own = Part({**self._settings.to_json(), **settings}, table.arrays, {**table.words, **words})
        parts = {PART: own, language_model.PART: models.lm.to_part(), **self._parts}
        if models.transliterator is not None:
            parts[transliterator.PART] = models.transliterator._to_part()
        if models.identifier is not None:
            parts[terms.PART] = models.identifier._to_part()
        save_model(path, PART, parts)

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
        return list(
            self._lines(text, Request(translit, glossary, translate_foreign, beam, threads))
        )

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
        if not isinstance(n, int) or not 1 <= n <= MAX_N:
            raise UsageError(f"n must be from 1 to {MAX_N}, not {n!r}")
        for lattice in self._lattices(text, request):
            yield results.best_translations(self._models, *lattice, n)

    def _explanations(self, text: Text, request: Request) -> Iterator[Explanation]:
        for lattice in self._lattices(text, request):
            yield results.explanation(self._models, *lattice)

    def _lattices(self, text: Text, request: Request) -> Iterator[tuple[list[Unit], Arcs, int]]:
        """Each line's units and options, and the beam. Other threads prepare the coming lines."""
        models, settings = self._models, self._settings
        beam = settings.beam if request.beam is None else request.beam
        if request.translit not in ("all", "oov", "none"):
            raise UsageError(f"translit must be all, oov or none, not {request.translit!r}")
        if not isinstance(beam, int) or beam < 1:
            raise UsageError(f"the beam must be at least 1, not {beam!r}")
        check_one_stdin(text, request.glossary)
        threads = 1 if request.one_by_one else thread_count(request.threads)
        planner = Planner(
            models,
            may_drop=settings.is_log_linear,
            translate_foreign=request.translate_foreign,
            glossary=request.glossary,
        )

        def prepare(batch: _Batch) -> tuple[_Batch, dict[Source, list[Option]]]:
            candidates = gather(models, settings, batch.new_sources, request.translit)
            return batch, weigh(models, settings, candidates)

        groups = _groups(read_lines(text), 0 if request.one_by_one else _BATCH_CHARACTERS)
        options: dict[Source, list[Option]] = {}
        for batch, new in ordered_map(prepare, self._batches(groups, planner), threads):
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

    def _batches(self, groups: Iterable[list[str]], planner: Planner) -> Iterator[_Batch]:
        seen: set[Source] = set()
        for lines in groups:
            sentences = [self._models.scribe.read(line) for line in lines]
            plans = [planner.plan(units) for units in sentences]
            if forgets := len(seen) > _MAX_REMEMBERED:
                seen.clear()
            new = [source for source in sources_of(plans) if source not in seen]
            seen.update(new)
            yield _Batch(sentences, plans, new, forgets)


def _groups(lines: Iterable[str], n_characters: int) -> Iterator[list[str]]:
    group, size = [], 0
    for line in lines:
        group.append(line)
        size += len(line) + 1
        if size > n_characters:
            yield group
            group, size = [], 0
    if group:
        yield group
