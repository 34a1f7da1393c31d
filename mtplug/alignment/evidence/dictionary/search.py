"""Finding the entries that have both their sides in one sentence pair."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Int64s
from mtplug.alignment.corpus.ranges import equal_rows, ranges
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.evidence.dictionary.entries import Entries
from mtplug.alignment.evidence.dictionary.phrases import Headwords, Occurrences, PhraseIndex

_INFLECTED_WEIGHT = 0.5  # For an entry that is found in another form. Set by judgement.


class FoundEntries(NamedTuple):
    """What a dictionary says about a shard. Its cells are distinct, and sorted by source."""

    entries: Int64s  # The number of each entry that was found, as often as it was.
    sources: Int64s  # Positions in the shard's arrays of tokens, like the targets.
    targets: Int64s
    weights: Float32s
    # The same, except that the words of a phrase that translates one word do not share its weight.
    certainties: Float32s


class EntrySearch:
    """Entries, indexed by both their sides."""

    def __init__(self, entries: Entries) -> None:
        self.entries = entries
        self._sides = PhraseIndex(entries.sources), PhraseIndex(entries.targets)
        # An entry is looked up from the side with fewer entries, since "the" may have thousands.
        source, target = (np.bincount(side.numbers)[side.numbers] for side in self._sides)
        self._keyed = []
        for side, is_key in zip(self._sides, (source <= target, source > target), strict=True):
            rows = np.flatnonzero(is_key)
            rows = rows[np.argsort(side.numbers[rows], kind="stable")]
            self._keyed.append((side.numbers[rows], rows))

    def headwords_of(
        self, words: tuple[Sequence[str], Sequence[str]]
    ) -> tuple[Headwords, Headwords]:
        """What `find` needs to know of the words by which shards are numbered."""
        return self._sides[0].headwords_of(words[0]), self._sides[1].headwords_of(words[1])

    def find(self, shard: Shard, headwords: tuple[Headwords, Headwords]) -> FoundEntries:
        """Pair each word of an entry's source with each word of its target.

        A token that is paired with several others shares its weight among them.
        """
        source = self._sides[0].find(shard.source, shard.source_starts, headwords[0])
        target = self._sides[1].find(shard.target, shard.target_starts, headwords[1])
        entries, ones, others = np.concatenate(
            [self._look_up(0, source, target), self._look_up(1, target, source)[[0, 2, 1]]], axis=1
        )
        is_exact = source.is_exact[ones] & target.is_exact[others]
        weights = self.entries.weights[entries] * np.where(is_exact, 1, _INFLECTED_WEIGHT)

        rows, sources = ranges(source.firsts[ones], source.lengths[ones])
        cells, targets = ranges(target.firsts[others[rows]], target.lengths[others[rows]])
        lengths = np.stack([source.lengths[ones], target.lengths[others]])
        sums = weights * np.where(lengths.min(axis=0) == 1, lengths.max(axis=0), 1)
        codes, (weights, sums) = _heaviest(
            sources[cells] << 32 | targets, np.stack([weights, sums])[:, rows[cells]]
        )
        sources, targets = codes >> 32, codes & 0xFFFFFFFF
        rivals = np.maximum(*(np.bincount(side, weights)[side] for side in (sources, targets)))
        return FoundEntries(
            entries=entries,
            sources=sources,
            targets=targets,
            weights=(weights * (weights / rivals)).astype(np.float32),
            certainties=(weights * np.minimum(sums / rivals, 1)).astype(np.float32),
        )

    def _look_up(self, side: int, here: Occurrences, there: Occurrences) -> Int64s:
        """[3, match]: an entry that is keyed by `side`, and its rows in `here` and in `there`."""
        keys, numbers = self._keyed[side]
        rows, places = equal_rows(here.phrases, keys)
        entries, codes = numbers[places], there.sentences << 32 | there.phrases
        order = np.argsort(codes, kind="stable")
        wanted = here.sentences[rows] << 32 | self._sides[1 - side].numbers[entries]
        kept, places = equal_rows(wanted, codes[order])
        return np.stack([entries[kept], rows[kept], order[places]])


def _heaviest(codes: Int64s, weights: Float32s) -> tuple[Int64s, Float32s]:
    """Each code once, in order, with its highest value in each row of `weights`."""
    order = np.argsort(codes, kind="stable")
    firsts = np.flatnonzero(np.diff(codes[order], prepend=-1))
    highest = np.maximum.reduceat(weights[:, order], firsts, axis=1)
    return codes[order[firsts]], highest.astype(np.float32)
