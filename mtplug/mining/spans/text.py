"""The spans of a text: its words, and in a script without spaces its runs of adjacent pieces."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import regex

from mtplug._arrays import Int32s, Int64s
from mtplug.mining.lattice.readings import is_japanese
from mtplug.text.scripts import script_of
from mtplug.text.tokens.segmentation import has_unspaced, segment
from mtplug.text.tokens.words import letter_runs
from mtplug.text.vocabulary import Vocabulary

# These limits were set by judgement.
MAX_PIECES = 6  # A longer run is tried only if it is all that stands between two breaks.
_LENGTHS, _HAN_LENGTHS = range(2, 25), range(1, 9)  # Of a run, in characters.
# A word this long is also tried in parts, since a dictionary has names with their suffixes
# (马里兰州) and names of several words (拉斯维加斯).
_LONG_HAN_WORD = 3
_N_SAMPLE_LINES = 500
_MIN_UNSPACED_SHARE = 0.2  # A text with a smaller share of such letters only quotes them.
_MAX_PIECES_PER_TOKEN = 1.25  # With no more than this, the text has been segmented already.

N_KINDS = 4
_INSIDE_A_WORD = 0


class Spacing(NamedTuple):
    """How one side of a corpus is written."""

    is_unspaced: bool = False
    is_segmented: bool = False  # Its spaces were put in by a segmenter, and may be inside a name.
    is_japanese: bool = False


class PieceSpan(NamedTuple):
    """The pieces of a line from `start` up to `end`.

    `kind` is from 0 to 2, and the higher, the more the span looks like a name. A word has 1 for a
    capital at the start of a line, and 2 for one elsewhere. A run has 1 for each of its ends that
    is at a space, a punctuation mark or a change of script.
    """

    text: str
    start: int
    end: int
    kind: int


def spacing_of(lines: Sequence[str]) -> Spacing:
    """How a text is written, from a sample of its lines."""
    lines = lines[:: 1 + len(lines) // _N_SAMPLE_LINES]
    words = [word for line in lines if has_unspaced(line) for word in letter_runs(line)]
    unspaced = list(filter(has_unspaced, words))
    text = "".join(unspaced)
    if not text or len(text) < _MIN_UNSPACED_SHARE * sum(map(str.isalpha, "".join(lines))):
        return Spacing()
    n_pieces = sum(len(segment(word)) for word in unspaced)
    return Spacing(
        is_unspaced=True,
        is_segmented=n_pieces <= _MAX_PIECES_PER_TOKEN * len(unspaced),
        is_japanese=is_japanese(text),
    )


def spans_of(line: str, spacing: Spacing) -> Iterator[PieceSpan]:
    """The spans of a line of raw text."""
    if not spacing.is_unspaced:
        for place, word in enumerate(letter_runs(line)):
            if len(word) > 1 or not word.isascii():
                kind = (2 if place else 1) if word[0].isupper() else 0
                yield PieceSpan(text=word, start=place, end=place + 1, kind=kind)
        return
    pieces: list[str] = []
    for stretch in _between_breaks().findall(line) if spacing.is_segmented else [line]:
        for word in filter(has_unspaced, letter_runs(stretch)):
            pieces += (part for piece in segment(word) for part in _one_script().findall(piece))
            if not spacing.is_segmented:
                pieces.append("")
        pieces.append("")
    parts: list[str] = []
    cuts: set[int] = set()
    for piece in pieces:
        if len(piece) >= _LONG_HAN_WORD and script_of(piece) == "Han":
            cuts.update(range(len(parts) + 1, len(parts) + len(piece)))
            parts += piece
        else:
            parts.append(piece)
    for run in runs_of(parts, is_japanese=spacing.is_japanese):
        yield run._replace(kind=_INSIDE_A_WORD) if run.start in cuts or run.end in cuts else run


def runs_of(pieces: Sequence[str], *, is_japanese: bool) -> Iterator[PieceSpan]:
    """The runs of adjacent pieces in one script without spaces. Any other piece is a break.

    The Chinese characters of Japanese are left out, since it spells foreign words in kana.
    """
    first = 0
    for script, group in groupby(pieces, unspaced_script):
        last = first + sum(1 for _ in group)
        if script and not (is_japanese and script == "Han"):
            lengths = _HAN_LENGTHS if script == "Han" else _LENGTHS
            for start in range(first, last):
                ends = list(range(start + 1, min(start + MAX_PIECES, last) + 1))
                if start == first and ends[-1] < last:
                    ends.append(last)
                for end in ends:
                    if len(text := "".join(pieces[start:end])) in lengths:
                        kind = 1 + (start == first) + (end == last)
                        yield PieceSpan(text=text, start=start, end=end, kind=kind)
        first = last


@lru_cache(maxsize=1 << 16)
def unspaced_script(piece: str) -> str | None:
    """The script of a piece, if it is one without spaces. A run has pieces of one script."""
    if piece and not piece.strip("ーｰ"):
        return "Katakana"  # A segmenter may leave the long vowel mark by itself.
    return script_of(piece) if has_unspaced(piece) else None


@cache
def _between_breaks() -> regex.Pattern[str]:
    return regex.compile(r"(?V1)[[\p{L}\p{M}\p{Cf}\s]--\p{LC}]+")


@cache
def _one_script() -> regex.Pattern[str]:
    """Takes a dictionary word such as アメリカ人 apart."""
    katakana = r"\p{Katakana}\p{Lm}\p{M}\p{Cf}"
    return regex.compile(
        rf"[\p{{Katakana}}ーｰ][{katakana}]*|\p{{Han}}+|[^\p{{Katakana}}\p{{Han}}]+"
    )


@dataclass(frozen=True, eq=False)
class SpanText:
    """One side of a corpus. Line n has the spans from `line_starts[n]` to `line_starts[n + 1]`.

    For each span, `ids` has its number in `vocabulary`, and `starts` and `ends` have its place.
    `kinds` has the mean `PieceSpan.kind` of each entry of the vocabulary, rounded.
    """

    is_unspaced: bool
    vocabulary: Vocabulary
    ids: Int32s
    starts: Int32s
    ends: Int32s
    line_starts: Int64s
    kinds: Int64s

    @classmethod
    def of(cls, lines: Iterable[Iterable[PieceSpan]], *, is_unspaced: bool) -> "SpanText":
        """Number the spans of each line."""
        vocabulary, numbers, line_starts = Vocabulary(), array("i"), [0]
        for line in lines:
            spans = list(line)
            ids = vocabulary.add_tokens([span.text for span in spans]).tolist()
            for number, span in zip(ids, spans, strict=True):
                numbers.extend((number, span.start, span.end, span.kind))
            line_starts.append(line_starts[-1] + len(spans))
        ids, starts, ends, kinds = np.array(numbers, np.int32).reshape(-1, 4).T.copy()
        return cls(
            is_unspaced=is_unspaced,
            vocabulary=vocabulary,
            ids=ids,
            starts=starts,
            ends=ends,
            line_starts=np.array(line_starts, np.int64),
            kinds=np.rint(np.bincount(ids, kinds) / np.bincount(ids)).astype(np.int64),
        )

    @cached_property
    def incidence(self) -> Any:
        """A sparse matrix, `[line, entry]`, with 1 where the line has that entry."""
        from scipy.sparse import csr_array  # Importing it would slow the start of every `align`.

        shape = len(self.line_starts) - 1, len(self.vocabulary)
        ones = np.ones(len(self.ids), np.float32)
        matrix = csr_array((ones, self.ids, self.line_starts), shape=shape, copy=True)
        matrix.sum_duplicates()
        matrix.data[:] = 1
        return matrix

    @cached_property
    def line_counts(self) -> Int64s:
        """The number of lines that have each entry."""
        return np.bincount(self.incidence.indices, minlength=len(self.vocabulary))

    def places(self, line: int) -> dict[int, int]:
        """For each entry in a line, the pieces that it covers, as the bits of an integer."""
        rows = slice(self.line_starts[line], self.line_starts[line + 1])
        places: dict[int, int] = {}
        columns = (column[rows].tolist() for column in (self.ids, self.starts, self.ends))
        for entry, start, end in zip(*columns, strict=True):
            places[entry] = places.get(entry, 0) | (1 << end) - (1 << start)
        return places
