"""The four things that the OOV tool does with a text, each a batch of lines at a time."""

import logging
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import tee

from mtplug._checks import check_count, check_range
from mtplug._errors import UsageError
from mtplug._wording import counted
from mtplug.oov import moses
from mtplug.oov.finding import OovFinder, position_of, token_spans
from mtplug.oov.inputs import OovInput, OutputLine
from mtplug.oov.results import OovCounter, OovWord
from mtplug.oov.scoring import OovScorer
from mtplug.oov.subwords import SubwordLine
from mtplug.text.corpora.parallel import split_tokens
from mtplug.text.documents.document import Document
from mtplug.text.documents.passages import lines_in
from mtplug.text.lines import Text
from mtplug.text.tokens.escaping import escape
from mtplug.transliteration.engine import MAX_N

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class OovPipeline:
    """The object behind `OovRepairer`. With `is_escaped`, the text has Moses' escapes."""

    finder: OovFinder
    scorer: OovScorer
    is_escaped: bool

    def scored(
        self, inputs: OovInput, counter: OovCounter, *, n: int
    ) -> Iterator[tuple[OutputLine, list[OovWord]]]:
        """Yield each line with its unknown words, which have up to `n` candidates each."""
        check_count("n", n, MAX_N)
        for batch in inputs.batches():
            scored = self.scorer.score(batch, self.finder, n, inputs.threads)
            for line, words in zip(batch, scored, strict=True):
                counter.add(len(split_tokens(line.text)), words)
                yield line, words

    def words(self, inputs: OovInput, counter: OovCounter, *, n: int) -> Iterator[list[OovWord]]:
        """Yield the unknown words of each line or passage, with their places in the file."""
        if (document := inputs.read_document()) is None:
            yield from (words for _, words in self.scored(inputs, counter, n=n))
            return
        lines = list(lines_in(document.source))
        spans_of = cache(lambda index: token_spans(lines[index][1]))
        ahead, passages = tee(document.passages())
        scored = self.scored(replace(inputs, text=document.lines_of(ahead)), counter, n=n)
        for (_, words), passage in zip(scored, passages, strict=True):
            offsets, placed = passage.offsets() if words else [], []
            for word in words:
                index = bisect_right(lines, offsets[word.start], key=lambda line: line[0]) - 1
                start, end = (offsets[at] - lines[index][0] for at in (word.start, word.end))
                position = position_of(spans_of(index), start)
                placed.append(
                    word._replace(line=index + 1, position=position, start=start, end=end)
                )
            yield placed

    def repaired_document(
        self,
        document: Document,
        inputs: OovInput,
        counter: OovCounter,
        *,
        threshold: float,
        replace_names: bool,
    ) -> str:
        """The whole text of a document, with the best candidates put in."""

        def repair(lines: Text) -> Iterator[str]:
            own = replace(inputs, text=lines)
            return self.repaired(own, counter, threshold=threshold, replace_names=replace_names)

        return document.rewritten(repair)

    def repaired(
        self, inputs: OovInput, counter: OovCounter, *, threshold: float, replace_names: bool
    ) -> Iterator[str]:
        """Yield each line, with its line end, with the best candidates put in."""
        check_range("threshold", threshold)
        if replace_names and (inputs.links is None or self.scorer.tagger is None):
            raise UsageError("replacing names needs the source, links and an identifier")
        n_unexplained = n_unspelled = 0
        for line, words in self.scored(inputs, counter, n=1):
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
            reason = "no linked word" if inputs.links is not None else "no source text and links"
            _log.warning("%s <unk> left, with %s to explain them", f"{n_unexplained:,}", reason)

    def _replaced(self, line: OutputLine, words: Iterable[OovWord]) -> str:
        parts, done, subwords = [], 0, SubwordLine(line.text)
        for word in words:
            old, new = line.text[word.start : word.end], subwords.written(word.candidates[0].text)
            is_escaped = self.is_escaped or (word.word not in old and escape(word.word) in old)
            parts += [line.text[done : word.start], escape(new) if is_escaped else new]
            done = word.end
        return "".join([*parts, line.text[done:], line.ending])

    def marked_up(self, inputs: OovInput, *, threshold: float | None, n: int) -> Iterator[str]:
        """Yield each line of source text, with its line end, as XML input for Moses."""
        if self.scorer.tagger is None:
            if threshold:
                raise UsageError("a threshold on the source text needs an identifier")
            if inputs.unknowns is None:
                _log.warning("with no identifier and no list of unknown words, all are marked up")
        min_probability = (
            (0.5 if inputs.unknowns is None else 0.0) if threshold is None else threshold
        )
        check_count("n", n, MAX_N)
        check_range("threshold", min_probability)
        for batch in inputs.batches():
            yield from moses.marked_up(
                batch,
                self.finder,
                self.scorer,
                n=n,
                threshold=min_probability,
                escaped=self.is_escaped,
                threads=inputs.threads,
            )

    def phrase_rows(self, inputs: OovInput, *, n: int) -> list[str]:
        """The rows of a Moses phrase table for all unknown words of the text."""
        check_count("n", n, MAX_N)
        words = {
            word: None
            for batch in inputs.batches()
            for line in batch
            for word in moses.unknown_tokens(line, self.finder, escaped=True).values()
        }
        return moses.phrase_rows(words, self.scorer, n, inputs.threads)
