"""Other spellings of the same name: which feed the search and then score its candidates.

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
from mtplug.transliteration.discriminative import phonetics
from mtplug.transliteration.discriminative.features import (
    AlignedChunks,
    InputFeatures,
    make_features,
)
from mtplug.transliteration.discriminative.pair_model import PairModel, hash_runs
from mtplug.transliteration.discriminative.phonetics import PhoneticFeatures
from mtplug.transliteration.units.inventory import Units

# Both were set by judgement.
_MIN_LOG_RATIO = -2.0  # A supplement whose log ratio with the source is lower is another name.
_MAX_GAP = 15.0  # The most by which one supplement can put a candidate behind the best.
_log = logging.getLogger(__name__)


class KindModels(NamedTuple):
    """The two models of one kind of supplement."""

    from_source: PairModel  # It aligns a supplement with the source word.
    from_target: PairModel  # It scores a candidate against a supplement.


class AlignedColumn(NamedTuple):
    """One supplement of several words, without the cells that are empty or unrelated."""

    kind: int
    is_given: Bools  # Whether each word has this supplement.
    texts: list[str]  # The supplement of each word that has one.
    ends: Int32s  # For each letter of those words: how much of the text goes with it or before.


class Supplements:
    """Without an interlingua there is a kind for each column; with one, there is a single kind."""

    def __init__(
        self, kinds: Sequence[KindModels], is_shared: bool, sounds: PhoneticFeatures | None
    ) -> None:
        self.kinds, self.is_shared, self.sounds = kinds, is_shared, sounds
        self._warned_about: set[int] = set()
        self._substitutes = (
            sounds.substitutes(kinds[0].from_source.other_alphabet) if sounds else {}
        )

    def align(
        self, words: Sequences, units: Units, rows: Sequence[Sequence[str]]
    ) -> list[AlignedColumn]:
        """`rows` holds each word's supplements, as letters."""
        width = max(map(len, rows), default=0) if self.is_shared else len(self.kinds)
        columns = []
        for number in range(width):
            kind = 0 if self.is_shared else number
            cells = [row[number] if number < len(row) else "" for row in rows]
            is_given = np.array([bool(cell) for cell in cells], bool)
            texts = [cell.translate(self._substitutes) for cell in cells if cell]
            given, partners = words.select(is_given), np.arange(len(texts))
            ratios, ends = self.kinds[kind].from_source.align(
                given, units.source_alphabet, texts, partners
            )
            is_related = ratios > _MIN_LOG_RATIO
            if len(texts) >= 10 and is_related.mean() < 0.2 and number not in self._warned_about:
                self._warned_about.add(number)
                _log.warning(
                    "supplement %d seldom looks like the word, and is then ignored; "
                    "check the columns and their order",
                    number + 1,
                )
            is_given[np.flatnonzero(is_given)[~is_related]] = False
            texts = [texts[index] for index in partners[is_related].tolist()]
            if texts:
                ends = ends[np.repeat(is_related, given.lengths)]
                columns.append(AlignedColumn(kind=kind, is_given=is_given, texts=texts, ends=ends))
        return columns

    def input_features(
        self, words: Sequences, units: Units, columns: Sequence[AlignedColumn]
    ) -> InputFeatures:
        end_letter, size = len(units.source_alphabet), len(words.symbols)
        if self.sounds and columns:
            sums = np.zeros((size, self.sounds.sound_vectors.shape[1]))
            n_sounding, has_supplement = np.zeros(size), np.zeros(size, bool)
            for column, at, starts, ends in _runs(words, columns):
                means, is_sounding = self.sounds.means(column.texts, starts, ends)
                sums[at] += means
                n_sounding[at] += is_sounding
                has_supplement |= at
            return make_features(
                words, end_letter, (), phonetics.levels(sums, n_sounding, has_supplement)
            )
        aligned = []
        for column, at, starts, ends in _runs(words, columns):
            chunks, codes = np.zeros(size, np.int64), letters.code_points("".join(column.texts))
            chunks[at] = hash_runs(np.full(len(starts), 2), codes, starts, ends)
            aligned.append(AlignedChunks(kind=column.kind, chunks=chunks))
        return make_features(words, end_letter, aligned)

    def fit_scores(
        self, columns: Sequence[AlignedColumn], targets: Sequences, units: Units, word_ids: Int64s
    ) -> tuple[Float64s, Float64s]:
        """For each candidate and kind: how well it fits the supplements, and how many there are."""
        fits, counts = (np.zeros((len(word_ids), len(self.kinds))) for _ in range(2))
        for column in columns:
            is_scored = column.is_given[word_ids]
            partners = (np.cumsum(column.is_given) - 1)[word_ids[is_scored]]
            ratios, _ = self.kinds[column.kind].from_target.align(
                targets.select(is_scored), units.target_alphabet, column.texts, partners
            )
            best = np.full(len(column.texts), -np.inf)
            np.maximum.at(best, partners, ratios)
            fits[is_scored, column.kind] += np.maximum(ratios - best[partners], -_MAX_GAP)
            counts[is_scored, column.kind] += 1
        return fits, counts

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        arrays = self.sounds._asdict() if self.sounds else {}
        for number, kind in enumerate(self.kinds):
            arrays |= kind.from_source.to_arrays(f"pivot{number}_")
            arrays |= kind.from_target.to_arrays(f"judge{number}_")
        return arrays

    @classmethod
    def from_arrays(
        cls, arrays: Mapping[str, NDArray[Any]], n_kinds: int, is_shared: bool
    ) -> "Supplements":
        kinds = [
            KindModels(
                from_source=PairModel.from_arrays(arrays, f"pivot{number}_"),
                from_target=PairModel.from_arrays(arrays, f"judge{number}_"),
            )
            for number in range(n_kinds)
        ]
        has_sounds = PhoneticFeatures._fields[0] in arrays
        sounds = (
            PhoneticFeatures(*(arrays[name] for name in PhoneticFeatures._fields)).checked()
            if has_sounds
            else None
        )
        return cls(kinds, is_shared, sounds)


def _runs(
    words: Sequences, columns: Sequence[AlignedColumn]
) -> Iterator[tuple[AlignedColumn, Bools, Int64s, Int64s]]:
    """Which source letters each column covers, and their runs in its joined texts."""
    for column in columns:
        lengths, offsets = words.lengths[column.is_given], starts_of(map(len, column.texts))[:-1]
        ends = np.repeat(offsets, lengths) + column.ends.astype(np.int64)
        starts = np.roll(ends, 1)
        starts[starts_of(lengths)[:-1]] = offsets
        yield column, np.repeat(column.is_given, words.lengths), starts, ends
