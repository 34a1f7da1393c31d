"""The public translator."""

from functools import partial

from mtplug._errors import UsageError
from mtplug._facade import Facade
from mtplug.decoder import storing
from mtplug.decoder.pipeline import TranslationPipeline, TranslationRequest
from mtplug.decoder.results import Explanation, Translation
from mtplug.storage.atomic import PathName
from mtplug.text.documents.document import Document
from mtplug.text.documents.formats import check_plain, format_of
from mtplug.text.lines import Text
from mtplug.text.wordlists.reader import WordList


class Translator(Facade[TranslationPipeline]):
    """Translates raw text. Get one from `train_translator`, `load` or `builtin`."""

    def __init__(self, _pipeline: TranslationPipeline) -> None:
        if not isinstance(_pipeline, TranslationPipeline):
            raise UsageError("use Translator.load(path), Translator.builtin() or train_translator")
        super().__init__(_pipeline)

    @classmethod
    def builtin(cls, *, to: str = "ur") -> "Translator":
        """The model that comes with mtplug: Hindi to Urdu, or with ``to="hi"`` the other way."""
        from mtplug.decoder.builtin import builtin_pipeline

        return cls(builtin_pipeline(to))

    @classmethod
    def load(cls, path: PathName) -> "Translator":
        """Open a model folder that holds a translator."""
        return cls(storing.load(path))

    def save(self, path: PathName) -> None:
        """Write a model folder, which also serves `transliterate`, `mine` and `oov`."""
        storing.save(path, self._inner)

    def translate(
        self,
        text: Text,
        *,
        input_format: str | None = None,
        script_only: bool = False,
        translit: str = "all",
        glossary: WordList | None = None,
        translate_foreign: bool = False,
        beam: int | None = None,
        threads: int | None = None,
    ) -> list[str]:
        """A line of finished text for each line of raw text.

        Args:
            text: A file or a list of lines.
            input_format: "json", "jsonl", "csv", "tsv", "po", "srt", "vtt", "ass", "markdown",
                "html" or "xml" for a document, of which only the prose changes, or "text". By
                default a file's extension decides, and a list is plain text.
            script_only: Convert the script and replace no word, as for verse, lyrics and
                quotations. The context still picks each spelling, and a glossary still holds.
            translit: Which words offer transliterations: "all", "oov" (those that the table
                lacks) or "none". With "none", unknown words stay as they are.
            glossary: Words or phrases, each with the translation that it must get. Of several
                translations, the context picks one.
            translate_foreign: Translate words in other scripts, such as English words in Hindi,
                where the training text did. By default they are kept.
            beam: The hypotheses to keep at each word. The default is the model's own.
            threads: All cores by default. The result is the same at any number.
        """
        request = TranslationRequest(
            translit=translit,
            glossary=glossary,
            translate_foreign=translate_foreign,
            beam=beam,
            threads=threads,
        )
        pipeline = self._pipeline(script_only)
        if found := format_of(text, input_format):
            document = Document.read(text, found)
            tool = partial(pipeline.lines, request=request)
            return document.split(document.rewritten(tool, pipeline.models.knows))
        return list(pipeline.lines(text, request))

    def nbest(
        self,
        text: Text,
        *,
        n: int = 10,
        script_only: bool = False,
        translit: str = "all",
        glossary: WordList | None = None,
        translate_foreign: bool = False,
        beam: int | None = None,
        threads: int | None = None,
    ) -> list[list[Translation]]:
        """Up to `n` different translations of each line, best first. See `translate`."""
        request = TranslationRequest(
            translit=translit,
            glossary=glossary,
            translate_foreign=translate_foreign,
            beam=beam,
            threads=threads,
        )
        check_plain(text, None, "nbest")
        return list(self._pipeline(script_only).nbest_lists(text, request, n))

    def explain(
        self,
        text: Text,
        *,
        script_only: bool = False,
        translit: str = "all",
        glossary: WordList | None = None,
        translate_foreign: bool = False,
        beam: int | None = None,
        threads: int | None = None,
    ) -> list[Explanation]:
        """Each line's translation, with what competed for each word. See `translate`."""
        request = TranslationRequest(
            translit=translit,
            glossary=glossary,
            translate_foreign=translate_foreign,
            beam=beam,
            threads=threads,
        )
        check_plain(text, None, "explain")
        return list(self._pipeline(script_only).explanations(text, request))

    def _pipeline(self, script_only: bool) -> TranslationPipeline:
        return self._inner.script_only() if script_only else self._inner
