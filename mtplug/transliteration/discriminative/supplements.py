"""Other spellings of the same name: as input to the search, and as judges of its candidates.

A supplement is aligned with the source, and so with the target (pivoting on the source; Yao 2014,
section 4.2.2). A *kind* is what has models and weights of its own: a column, or, with an
interlingua, all columns together.
"""

import logging
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Bools, Float64s, Int32s, Int64s
from mtplug.ngram.counts import Sequences, starts_of
from mtplug.transliteration import letters
from mtplug.transliteration.discriminative import sounds as phonetics
from mtplug.transliteration.discriminative.channel import PairModel, hash_runs
from mtplug.transliteration.discriminative.context import InputFeatures, Track, make_context
from mtplug.transliteration.discriminative.sounds import Sounds
from mtplug.transliteration.units.inventory import Units

_UNRELATED = -2.0  # A supplement whose log ratio with the source is lower is another name.
_GREATEST_GAP = 15.0  # The most by which one supplement can put a candidate behind the best.
_log = logging.getLogger(__name__)


class Kind(NamedTuple):
    pivot: PairModel  # From the source to the supplement.
    judge: PairModel  # From the target to the supplement.


class Column(NamedTuple):
    """One supplement of several words, without the cells that are empty or unrelated."""

    kind: int
    is_given: Bools  # For each word.
    texts: list[str]  # For each word that has one.
    ends: Int32s  # For each letter of those words: how much of the text goes with it or before.


class Supplements:
    """Without an interlingua there is a kind for each column; with one, there is a single kind."""

    def __init__(self, kinds: Sequence[Kind], is_shared: bool, sounds: Sounds | None) -> None:
        self.kinds, self.is_shared, self.sounds = kinds, is_shared, sounds
        self._doubted: set[int] = set()
        self._stand_ins = sounds.stand_ins(kinds[0].pivot.other_alphabet) if sounds else {}

    def align(self, words: Sequences, units: Units, rows: Sequence[Sequence[str]]) -> list[Column]:
        """`rows` holds each word's supplements, as letters."""
        width = max(map(len, rows), default=0) if self.is_shared else len(self.kinds)
        columns = []
        for number in range(width):
            kind = 0 if self.is_shared else number
            cells = [row[number] if number < len(row) else "" for row in rows]
            is_given = np.array([bool(cell) for cell in cells], bool)
            texts = [cell.translate(self._stand_ins) for cell in cells if cell]
            given, partners = words.select(is_given), np.arange(len(texts))
            ratios, ends = self.kinds[kind].pivot.follow(
                given, units.source_alphabet, texts, partners
            )
            is_related = ratios > _UNRELATED
            if len(texts) >= 10 and is_related.mean() < 0.2 and number not in self._doubted:
                self._doubted.add(number)
                _log.warning(
                    "supplement %d seldom looks like the word, and is then ignored; "
                    "check the columns and their order",
                    number + 1,
                )
            is_given[np.flatnonzero(is_given)[~is_related]] = False
            texts = [texts[index] for index in partners[is_related].tolist()]
            if texts:
                ends = ends[np.repeat(is_related, given.lengths)]
                columns.append(Column(kind, is_given, texts, ends))
        return columns

    def context(self, words: Sequences, units: Units, columns: Sequence[Column]) -> InputFeatures:
        end_letter, size = len(units.source_alphabet), len(words.symbols)
        if self.sounds and columns:
            sums = np.zeros((size, self.sounds.sound_vectors.shape[1]))
            n_sounding, has_track = np.zeros(size), np.zeros(size, bool)
            for column, at, starts, ends in _runs(words, columns):
                means, is_sounding = self.sounds.means(column.texts, starts, ends)
                sums[at] += means
                n_sounding[at] += is_sounding
                has_track |= at
            return make_context(
                words, end_letter, (), phonetics.levels(sums, n_sounding, has_track)
            )
        tracks = []
        for column, at, starts, ends in _runs(words, columns):
            chunks, codes = np.zeros(size, np.int64), letters.code_points("".join(column.texts))
            chunks[at] = hash_runs(np.full(len(starts), 2), codes, starts, ends)
            tracks.append(Track(column.kind, chunks))
        return make_context(words, end_letter, tracks)

    def verdicts(
        self, columns: Sequence[Column], targets: Sequences, units: Units, owners: Int64s
    ) -> tuple[Float64s, Float64s]:
        """For each candidate and kind: how well it fits the supplements, and how many there are."""
        fits, counts = (np.zeros((len(owners), len(self.kinds))) for _ in range(2))
        for column in columns:
            judged = column.is_given[owners]
            partners = (np.cumsum(column.is_given) - 1)[owners[judged]]
            ratios, _ = self.kinds[column.kind].judge.follow(
                targets.select(judged), units.target_alphabet, column.texts, partners
            )
            best = np.full(len(column.texts), -np.inf)
            np.maximum.at(best, partners, ratios)
            fits[judged, column.kind] += np.maximum(ratios - best[partners], -_GREATEST_GAP)
            counts[judged, column.kind] += 1
        return fits, counts

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        arrays = self.sounds._asdict() if self.sounds else {}
        for number, kind in enumerate(self.kinds):
            for name, channel in kind._asdict().items():
                arrays |= channel.to_arrays(f"{name}{number}_")
        return arrays

    @classmethod
    def from_arrays(
        cls, arrays: Mapping[str, NDArray[Any]], n_kinds: int, is_shared: bool
    ) -> "Supplements":
        kinds = [
            Kind(*(PairModel.from_arrays(arrays, f"{name}{number}_") for name in Kind._fields))
            for number in range(n_kinds)
        ]
        has_sounds = Sounds._fields[0] in arrays
        sounds = (
            Sounds(*(arrays[name] for name in Sounds._fields)).checked() if has_sounds else None
        )
        return cls(kinds, is_shared, sounds)


def _runs(
    words: Sequences, columns: Sequence[Column]
) -> Iterator[tuple[Column, Bools, Int64s, Int64s]]:
    """Which source letters each column covers, and their runs in its joined texts."""
    for column in columns:
        lengths, offsets = words.lengths[column.is_given], starts_of(map(len, column.texts))[:-1]
        ends = np.repeat(offsets, lengths) + column.ends.astype(np.int64)
        starts = np.roll(ends, 1)
        starts[starts_of(lengths)[:-1]] = offsets
        yield column, np.repeat(column.is_given, words.lengths), starts, ends
