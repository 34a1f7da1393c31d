"""The OOV tool: models, and the four things that it does with a text."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from mtplug._checks import check_choice, check_count, check_range
from mtplug._errors import UsageError
from mtplug._facade import unwrap
from mtplug._wording import counted
from mtplug._workers import thread_count
from mtplug.decoder.storing import conventions_in, lm_in
from mtplug.decoder.text.style import Style
from mtplug.oov import moses
from mtplug.oov.casing import CASES
from mtplug.oov.context import ContextModel
from mtplug.oov.escaping import escape
from mtplug.oov.finding import Finder
from mtplug.oov.inputs import Line, read_batches
from mtplug.oov.results import OovReport, OovWord, Tally
from mtplug.oov.scoring import Scorer
from mtplug.oov.spellings import Speller
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import ModelFolder
from mtplug.text.corpora.links import Links
from mtplug.text.corpora.parallel import split_tokens
from mtplug.text.lines import Text, as_file, is_live
from mtplug.text.wordlists.reader import WordList
from mtplug.transliteration.engine import MAX_N
from mtplug.transliteration.transliterator import Transliterator
from mtplug.ttt.identifier import PART as IDENTIFIER_PART
from mtplug.ttt.identifier import Identifier

_LINES_PER_BATCH = 1000
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Job:
    """A text, with what helps to find its unknown words."""

    text: Text
    source: Text | None = None
    links: Links | None = None
    unknowns: Text | None = None
    threads: int | None = None

    def batches(self) -> Iterator[list[Line]]:
        thread_count(self.threads)
        size = 1 if is_live(self.text) else _LINES_PER_BATCH
        return read_batches(self.text, self.source, self.links, self.unknowns, size)


class OovRepairer:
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
        context = None if lm is None else ContextModel(lm)
        speller = Speller(model, context, style, forms)
        if identifier and set(unwrap(identifier).scripts).isdisjoint(speller.source_scripts):
            _log.warning("the identifier is for another script than the transliterator reads")
        self._finder = Finder(speller.foreign_scripts, prefix, suffix)
        self._scorer, self._escaped = Scorer(speller, context, identifier, case), escaped

    def repair(
        self,
        text: Text,
        *,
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
            source: The tokenised text that it translates.
            links: Source-output links. They explain `<unk>`, and with an identifier they show
                which names were translated.
            unknowns: Each line's unknown words, as Moses' ``-output-unknowns`` writes them.
            threshold: Leave a word alone if its probability of being a term is below this.
            replace_names: Also replace the names that look translated.
            threads: All cores by default. The result is the same at any number.
        """
        job = Job(text, source, links, unknowns, threads)
        return _as_given(text, self._repaired(job, threshold, replace_names, Tally()))

    def score(
        self,
        text: Text,
        *,
        source: Text | None = None,
        links: Links | None = None,
        unknowns: Text | None = None,
        n: int = 5,
        threads: int | None = None,
    ) -> OovReport:
        """What `repair` would work on, with up to `n` candidates for each word, and a summary."""
        tally = Tally()
        scored = self._scored(Job(text, source, links, unknowns, threads), n, tally)
        return OovReport([word for _, words in scored for word in words], tally.summary())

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
        job = Job(source, unknowns=unknowns, threads=threads)
        return _as_given(source, self._marked_up(job, threshold, n))

    def phrase_table(
        self, text: Text, *, unknowns: Text | None = None, n: int = 100, threads: int | None = None
    ) -> list[str]:
        """The rows of a Moses phrase table, with up to `n` spellings of each unknown word.

        `text` is a system's output, or any text or list that holds the source words.
        """
        return self._phrase_rows(Job(text, unknowns=unknowns, threads=threads), n)

    def _scored(self, job: Job, n: int, tally: Tally) -> Iterator[tuple[Line, list[OovWord]]]:
        check_count("n", n, MAX_N)
        for batch in job.batches():
            scored = self._scorer.score(batch, self._finder, n, job.threads)
            for line, words in zip(batch, scored, strict=True):
                tally.add(len(split_tokens(line.text)), words)
                yield line, words

    def _repaired(
        self, job: Job, threshold: float, replace_names: bool, tally: Tally
    ) -> Iterator[str]:
        check_range("threshold", threshold)
        if replace_names and (job.links is None or self._scorer.identifier is None):
            raise UsageError("replacing names needs the source, links and an identifier")
        n_unexplained = n_unspelled = 0
        for line, words in self._scored(job, 1, tally):
            wanted = [word for word in words if replace_names or word.kind != "translated"]
            n_unexplained += sum(not word.word for word in wanted)
            n_unspelled += sum(bool(word.word) and not word.candidates for word in wanted)
            chosen = (word for word in wanted if word.candidates and word.probability >= threshold)
            yield self._replaced(line, chosen)
        if n_unspelled:
            _log.warning(
                "%s left unchanged, being too long or in letters that the transliterator never saw",
                counted(n_unspelled, "unknown word"),
            )
        if n_unexplained:
            reason = "no link" if job.links is not None else "no source text and links"
            _log.warning("%s <unk> left, with %s to explain them", f"{n_unexplained:,}", reason)

    def _replaced(self, line: Line, words: Iterable[OovWord]) -> str:
        parts, done = [], 0
        for word in words:
            old, new = line.text[word.start : word.end], word.candidates[0].text
            is_escaped = self._escaped or (word.word not in old and escape(word.word) in old)
            parts += [line.text[done : word.start], escape(new) if is_escaped else new]
            done = word.end
        return "".join([*parts, line.text[done:], line.ending])

    def _marked_up(self, job: Job, threshold: float | None, n: int) -> Iterator[str]:
        if self._scorer.identifier is None:
            if threshold:
                raise UsageError("a threshold on the source text needs an identifier")
            if job.unknowns is None:
                _log.warning("with no identifier and no list of unknown words, all are marked up")
        least = (0.5 if job.unknowns is None else 0.0) if threshold is None else threshold
        check_count("n", n, MAX_N)
        check_range("threshold", least)
        for batch in job.batches():
            yield from moses.marked_up(
                batch, self._finder, self._scorer, n, least, self._escaped, job.threads
            )

    def _phrase_rows(self, job: Job, n: int) -> list[str]:
        check_count("n", n, MAX_N)
        words = {
            word: None
            for batch in job.batches()
            for line in batch
            for word in moses.unknown_tokens(line, self._finder, True).values()
        }
        return moses.phrase_rows(words, self._scorer, n, job.threads)


def _as_given(text: Text, lines: Iterable[str]) -> list[str]:
    """A file's lines lose their ends, as everywhere. Those of a list keep any that they had."""
    return [line.rstrip("\r\n") for line in lines] if as_file(text) else list(lines)
