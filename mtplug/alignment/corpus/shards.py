"""Tokenised sentence pairs as numbers, in shards of bounded size."""

import logging
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, compress
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Int8s, Int32s, Int64s
from mtplug._progress import progress
from mtplug.alignment.corpus.flat_links import FlatLinks
from mtplug.alignment.corpus.token_index import TokenIndex
from mtplug.storage.spool import Spool
from mtplug.text.corpora.parallel import split_tokens
from mtplug.text.normalize import Normalizer, normalize
from mtplug.text.tokens.raw import split_raw, warn_if_unsegmented
from mtplug.text.vocabulary import Vocabulary

# A cell is a source token with a target token of the same pair. The size was set by judgement.
_SHARD_CELLS = 1 << 20
_CELLS_PER_SENTENCE = 64  # So that a run of empty lines fills a shard, too.
_MAX_WARNINGS = 20

_log = logging.getLogger(__name__)


class Shard(NamedTuple):
    """Sentence k's source words are `source[source_starts[k]:source_starts[k + 1]]`.

    A pair that is not to be aligned has no words on either side.
    """

    source: Int32s
    source_starts: Int64s
    target: Int32s
    target_starts: Int64s

    @property
    def n_sentences(self) -> int:
        return len(self.source_starts) - 1

    def lengths(self) -> tuple[Int64s, Int64s]:
        return np.diff(self.source_starts), np.diff(self.target_starts)

    def tokens(self, links: FlatLinks) -> tuple[Int64s, Int64s]:
        """Where each link's two words are in `source` and `target`."""
        n_links = np.diff(links.starts)
        return (
            np.repeat(self.source_starts[:-1], n_links) + links.sources,
            np.repeat(self.target_starts[:-1], n_links) + links.targets,
        )

    def positions(self, sources: Int64s | Int32s, targets: Int64s | Int32s) -> FlatLinks:
        """The reverse of `tokens`, for links in the order of their sources."""
        starts = np.searchsorted(sources, self.source_starts)
        n_links = np.diff(starts)
        return FlatLinks(
            starts=starts,
            sources=(sources - np.repeat(self.source_starts[:-1], n_links)).astype(np.int32),
            targets=(targets - np.repeat(self.target_starts[:-1], n_links)).astype(np.int32),
        )


@dataclass
class TextBatch:
    """Pairs of lines, and for each side the sentences of those that are to be aligned.

    Such a sentence has one space between its tokens, and `starts` counts them for every line.
    """

    lines: list[tuple[str, str]] = field(default_factory=list)
    sentences: tuple[list[str], list[str]] = field(default_factory=lambda: ([], []))
    starts: tuple[list[int], list[int]] = field(default_factory=lambda: ([0], [0]))

    @cached_property
    def tokens(self) -> tuple[list[str], list[str]]:
        """Each side's tokens, end to end."""
        source, target = (self._text(side).split(" ")[:-1] for side in (0, 1))
        return source, target

    def _text(self, side: int) -> str:
        return " ".join([*self.sentences[side], ""])

    def warn_if_unsegmented(self) -> None:
        for side, tokens in zip(("source", "target"), self.tokens, strict=True):
            warn_if_unsegmented(side, tokens)

    def numbered(self, source: Vocabulary, target: Vocabulary) -> tuple[Shard, Int8s]:
        """The batch as a shard, and the cases of its source tokens and then of its target tokens.

        New words are added to the vocabularies.
        """
        return self.numbered_by(TokenIndex(source), TokenIndex(target))

    def numbered_by(self, source: TokenIndex, target: TokenIndex) -> tuple[Shard, Int8s]:
        """As `numbered`, with indexes that remember the tokens of earlier batches."""
        source_ids, source_cases = source.add(self._text(0), self.starts[0][-1])
        target_ids, target_cases = target.add(self._text(1), self.starts[1][-1])
        shard = Shard(
            source=source_ids,
            source_starts=np.array(self.starts[0], np.int64),
            target=target_ids,
            target_starts=np.array(self.starts[1], np.int64),
        )
        return shard, np.append(source_cases, target_cases)


def splitter(*, raw: bool) -> Callable[[str], list[str]]:
    """What cuts a line of raw or of tokenised text into its tokens."""
    return split_raw if raw else split_tokens


def _spaced(line: str, raw: bool) -> tuple[str, int]:
    """A line's tokens with one space between them, and their number."""
    if raw or not line or "  " in line or "\t" in line or line[0] == " " or line[-1] == " ":
        tokens = splitter(raw=raw)(line)
        return " ".join(tokens), len(tokens)
    return line, line.count(" ") + 1


def read_batches(
    pairs: Iterable[tuple[str, str]],
    max_length: int,
    *,
    raw: bool = False,
    one_by_one: bool = False,
) -> Iterator[TextBatch]:
    """Cut the pairs into batches of about equal work, warning of those that are too long."""
    batch, n_cells, n_too_long = TextBatch(), 0, 0
    for number, pair in enumerate(pairs, 1):
        (source, n), (target, m) = _spaced(pair[0], raw), _spaced(pair[1], raw)
        if n > max_length or m > max_length:
            n_too_long += 1
            if n_too_long <= _MAX_WARNINGS:
                _log.warning(
                    "line %d has %d tokens and gets no links; --max-length raises the limit of %d",
                    *(number, max(n, m), max_length),
                )
            n_cells += n + m
        if 0 < n <= max_length and 0 < m <= max_length:
            batch.sentences[0].append(source)
            batch.sentences[1].append(target)
        else:
            n = m = 0
        batch.lines.append(pair)
        batch.starts[0].append(batch.starts[0][-1] + n)
        batch.starts[1].append(batch.starts[1][-1] + m)
        n_cells += n * m + _CELLS_PER_SENTENCE
        if one_by_one or n_cells >= _SHARD_CELLS:
            yield batch
            batch, n_cells = TextBatch(), 0
    if batch.lines:
        yield batch
    if n_too_long > _MAX_WARNINGS:
        _log.warning("%d lines in all are too long and get no links", n_too_long)


class Corpus:
    """A whole training text, read once. Beyond a small size it waits on disk."""

    def __init__(
        self,
        pairs: Iterable[tuple[str, str]],
        max_length: int,
        *,
        raw: bool = False,
        normalize: Normalizer = normalize,
    ) -> None:
        self.raw = raw
        self.source, self.target = Vocabulary(normalize=normalize), Vocabulary(normalize=normalize)
        self.shards = Spool()
        self.n_sentences = self.n_source_tokens = 0
        self._texts, self._cases = Spool(), Spool()
        indexes = TokenIndex(self.source), TokenIndex(self.target)
        for batch in read_batches(progress(pairs, "reading"), max_length, raw=raw):
            shard, cases = batch.numbered_by(*indexes)
            self.shards.append(shard)
            self._cases.append([cases])
            text = "\n".join(chain.from_iterable(batch.lines)).encode("utf-8", "surrogatepass")
            self._texts.append([np.frombuffer(text, np.uint8)])
            self.n_sentences += shard.n_sentences
            self.n_source_tokens += len(shard.source)

    def __iter__(self) -> Iterator[Shard]:
        return map(Shard._make, self.shards)

    def shard(self, shard_number: int) -> Shard:
        return Shard._make(self.shards[shard_number])

    def cases(self, shard_number: int) -> Int8s:
        """The cases of a shard's source tokens, and then of its target tokens."""
        return self._cases[shard_number][0]

    def batch(self, shard_number: int) -> TextBatch:
        """The batch that a shard was made from."""
        shard, lines = self.shard(shard_number), self.lines(shard_number)
        aligned = list(compress(lines, shard.lengths()[0].tolist()))
        source, target = ([_spaced(pair[side], self.raw)[0] for pair in aligned] for side in (0, 1))
        return TextBatch(
            lines=lines,
            sentences=(source, target),
            starts=(shard.source_starts.tolist(), shard.target_starts.tolist()),
        )

    def lines(self, shard_number: int) -> list[tuple[str, str]]:
        """The pairs of lines that a shard was made from."""
        lines = self._texts[shard_number][0].tobytes().decode("utf-8", "surrogatepass").split("\n")
        return list(zip(lines[0::2], lines[1::2], strict=True))

    def checksum(self) -> int:
        """Tells whether a checkpoint was made from this text."""
        checksum = zlib.crc32(ascii([self.source.words, self.target.words]).encode())
        for array in chain.from_iterable(self.shards):
            checksum = zlib.crc32(array.tobytes(), checksum)
        return checksum
