"""The public class of the OOV tool. It loads the models, and hands each text to the pipeline."""

import logging
from collections.abc import Iterable

from mtplug._checks import check_choice
from mtplug._errors import UsageError
from mtplug._facade import Facade, unwrap
from mtplug.decoder.storing import conventions_in, lm_in
from mtplug.decoder.text.style import Style
from mtplug.oov.casing import CASES
from mtplug.oov.context import ContextModel
from mtplug.oov.finding import OovFinder
from mtplug.oov.inputs import OovInput
from mtplug.oov.pipeline import OovPipeline
from mtplug.oov.results import OovCounter, OovReport
from mtplug.oov.scoring import OovScorer
from mtplug.oov.spellings import SpellingGenerator
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import ModelFolder
from mtplug.text.corpora.links import Links
from mtplug.text.lines import Text, as_file
from mtplug.text.wordlists.reader import WordList
from mtplug.transliteration.transliterator import Transliterator
from mtplug.ttt.identifier import PART as IDENTIFIER_PART
from mtplug.ttt.identifier import Identifier

_log = logging.getLogger(__name__)


class OovRepairer(Facade[OovPipeline]):
    """Finds, scores and transliterates the words that an MT system left untranslated.

    Args:
        model: A transliterator, or a model folder that holds one. A language model and an
            identifier in that folder are used too, unless others are given.
        lm: An ARPA or kenlm binary file of the target language.
        identifier: An identifier of the source language's terms, or its folder.
        lexicon: Target words, with or without frequencies, in place of the folder's own.
        dictionary: Pairs that override the folder's transliterator.
        prefix: What marks an unknown word, such as "UNK" from Moses' ``-mark-unknown``. With no
            marker and no list of `unknowns`, words are found by their script.
        suffix: The marker after the word.
        case: "auto" restores capitals. "lower" and "title" need no guess.
        escaped: The text has Moses' escapes, such as ``&apos;``, and spellings must have them too.
    """

    def __init__(
        self,
        model: Transliterator | PathName,
        *,
        lm: PathName | None = None,
        identifier: Identifier | PathName | None = None,
        lexicon: WordList | None = None,
        dictionary: WordList | None = None,
        prefix: str = "",
        suffix: str = "",
        case: str = "auto",
        escaped: bool = False,
    ) -> None:
        check_choice("case", case, CASES)
        style, forms = Style(), dict[str, str]()
        if not isinstance(model, Transliterator):
            folder = ModelFolder(model)
            model = Transliterator.load(folder.path, lexicon=lexicon, dictionary=dictionary)
            lm = lm_in(folder) if lm is None else lm
            if identifier is None and IDENTIFIER_PART in folder:
                identifier = folder.path
            style, forms = conventions_in(folder)
        elif lexicon is not None or dictionary is not None:
            raise UsageError("give the lexicon and the dictionary to Transliterator.load instead")
        if identifier is not None and not isinstance(identifier, Identifier):
            identifier = Identifier.load(identifier)
        context = None if lm is None else ContextModel(lm, unwrap(model).normalize)
        generator = SpellingGenerator(model, context, style, forms)
        tagger = None if identifier is None else unwrap(identifier)
        if tagger is not None and set(tagger.scripts).isdisjoint(generator.source_scripts):
            _log.warning("the identifier is for another script than the transliterator reads")
        finder = OovFinder(generator.foreign_scripts, prefix, suffix, unwrap(model).look_up)
        scorer = OovScorer(generator=generator, context=context, tagger=tagger, case=case)
        super().__init__(OovPipeline(finder=finder, scorer=scorer, is_escaped=escaped))

    def repair(
        self,
        text: Text,
        *,
        input_format: str | None = None,
        source: Text | None = None,
        links: Links | None = None,
        unknowns: Text | None = None,
        threshold: float = 0.0,
        replace_names: bool = False,
        threads: int | None = None,
    ) -> list[str]:
        """The lines of `text`, with unknown words transliterated and nothing else changed.

        Args:
            text: A system's output, raw or tokenised: a file or a list of lines.
            input_format: The kind of document, of which only the prose changes, as in
                `Translator.translate`. By default a file's extension decides.
            source: The tokenised text that it translates.
            links: Source-output links. They explain `<unk>`, and with an identifier they show
                which names were translated.
            unknowns: Each line's unknown words, as Moses' ``-output-unknowns`` writes them.
            threshold: Leave a word alone if its probability of being a term is below this.
            replace_names: Also replace the names that look translated.
            threads: All cores by default. The result is the same at any number.
        """
        inputs = OovInput(
            text=text,
            source=source,
            links=links,
            unknowns=unknowns,
            threads=threads,
            input_format=input_format,
        )
        if document := inputs.read_document():
            repaired = self._inner.repaired_document(
                document, inputs, OovCounter(), threshold=threshold, replace_names=replace_names
            )
            return document.split(repaired)
        lines = self._inner.repaired(
            inputs, OovCounter(), threshold=threshold, replace_names=replace_names
        )
        return _as_given(text, lines)

    def score(
        self,
        text: Text,
        *,
        input_format: str | None = None,
        source: Text | None = None,
        links: Links | None = None,
        unknowns: Text | None = None,
        n: int = 5,
        threads: int | None = None,
    ) -> OovReport:
        """What `repair` would work on, with up to `n` candidates for each word, and a summary."""
        counter = OovCounter()
        inputs = OovInput(
            text=text,
            source=source,
            links=links,
            unknowns=unknowns,
            threads=threads,
            input_format=input_format,
        )
        words = [word for found in self._inner.words(inputs, counter, n=n) for word in found]
        return OovReport(words=words, summary=counter.summary())

    def markup(
        self,
        source: Text,
        *,
        unknowns: Text | None = None,
        threshold: float | None = None,
        n: int = 5,
        threads: int | None = None,
    ) -> list[str]:
        """Tokenised source text, escaped, with `n` spellings per term for Moses' ``-xml-input``.

        The terms are the `unknowns`, or all words. An identifier keeps those whose probability
        reaches `threshold`, which by default is 0 for `unknowns` and 0.5 otherwise.
        """
        inputs = OovInput(text=source, unknowns=unknowns, threads=threads)
        return _as_given(source, self._inner.marked_up(inputs, threshold=threshold, n=n))

    def phrase_table(
        self, text: Text, *, unknowns: Text | None = None, n: int = 100, threads: int | None = None
    ) -> list[str]:
        """The rows of a Moses phrase table, with up to `n` spellings of each unknown word.

        `text` is a system's output, or any text or list that holds the source words.
        """
        return self._inner.phrase_rows(OovInput(text=text, unknowns=unknowns, threads=threads), n=n)


def _as_given(text: Text, lines: Iterable[str]) -> list[str]:
    """A file's lines lose their ends, as everywhere. Those of a list keep any that they had."""
    return [line.rstrip("\r\n") for line in lines] if as_file(text) else list(lines)
