"""The table of word and phrase translations."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from mtplug._arrays import Float32s, Int32s, Int64s
from mtplug.ngram.counts import starts_of
from mtplug.storage.folder import Part

MAX_TRANSLATIONS = 20  # As many as the thesis's recipe uses.
# A source's targets, each with its count and its two lexical weights.
Entries = Mapping[str, Mapping[str, tuple[float, float, float]]]


@dataclass(frozen=True)
class PhraseTable:
    """Both sides are sorted, so that loading builds no index. Words are separated by spaces."""

    sources: list[str]
    targets: list[str]
    starts: (
        Int64s  # SourcePhrase s has the rows from starts[s] up to starts[s + 1], commonest first.
    )
    source_counts: Float32s  # [source]. This and the next two include the rows that were pruned.
    source_types: Float32s  # [source]: how many different targets it had.
    target_counts: Float32s  # [target]
    target: Int32s  # [row]
    values: Float32s  # [row, 3]: the count, log lex(target | source), log lex(source | target).

    @classmethod
    def of(cls, entries: Entries) -> "PhraseTable":
        """Keep the commonest translations of each source."""
        sources = sorted(entries)
        totals: dict[str, float] = {}
        rows: list[tuple[str, tuple[float, float, float]]] = []
        source_counts, source_types = [], []
        for source in sources:
            found = list(entries[source].items())
            total = 0.0
            for target, values in found:
                totals[target] = totals.get(target, 0.0) + values[0]
                total += values[0]
            if len(found) > 1:
                found.sort(key=lambda row: (-row[1][0], -row[1][1] - row[1][2]))
            rows += found[:MAX_TRANSLATIONS]
            source_counts.append(total)
            source_types.append(len(found))
        targets = sorted(totals)
        numbers = {target: number for number, target in enumerate(targets)}
        return cls(
            sources=sources,
            targets=targets,
            starts=starts_of(np.minimum(np.array(source_types, np.int64), MAX_TRANSLATIONS)),
            source_counts=np.array(source_counts, np.float32),
            source_types=np.array(source_types, np.float32),
            target_counts=np.array([totals[target] for target in targets], np.float32),
            target=np.array([numbers[target] for target, _ in rows], np.int32),
            values=np.array([values for _, values in rows], np.float32).reshape(-1, 3),
        )

    @cached_property
    def total(self) -> float:
        """The number of pairs that were counted."""
        return float(self.source_counts.sum(dtype=np.float64))

    def find(self, source: str) -> int:
        """The source's number, or -1."""
        return _find(self.sources, source)

    def probe(self, source: str) -> tuple[bool, bool]:
        """Whether the table holds `source`, and whether it holds a phrase that goes on from it."""
        place = bisect_left(self.sources, source)
        near = self.sources[place : place + 2]
        is_held = bool(near) and near[0] == source
        return is_held, len(near) > is_held and near[is_held].startswith(source + " ")

    def words_from(self, prefix: str, limit: int) -> list[int]:
        """The numbers of the first single words that start with `prefix`."""
        sources, found = self.sources, list[int]()
        place = bisect_left(sources, prefix)
        while len(found) < limit and place < len(sources) and sources[place].startswith(prefix):
            word, space, _ = sources[place].partition(" ")
            if not space:
                found.append(place)
            place = bisect_left(sources, word + "!", place) if space else place + 1
        return found

    def translations(self, source: int, limit: int) -> dict[str, int]:
        """The commonest targets of a numbered source, each with its row."""
        if source < 0:
            return {}
        first, end = self.starts[source : source + 2].tolist()
        targets = self.target[first : min(end, first + limit)].tolist()
        return {self.targets[target]: row for row, target in enumerate(targets, first)}

    def target_count(self, target: str) -> float:
        number = _find(self.targets, target)
        return float(self.target_counts[number]) if number >= 0 else 0.0

    def to_part(self) -> Part:
        held = {field.name: getattr(self, field.name) for field in fields(self)}
        words = {side: held.pop(side) for side in ("sources", "targets")}
        return Part(arrays=held, words=words)

    @classmethod
    def from_part(cls, part: Part) -> "PhraseTable":
        held = {**part.arrays, **part.words}
        table = cls(**{field.name: held[field.name] for field in fields(cls)})  # type: ignore[arg-type]
        if not (
            len(table.sources) == len(table.source_counts) == len(table.starts) - 1
            and table.starts[-1] == len(table.target) == len(table.values)
            and table.target.max(initial=-1) < len(table.targets) == len(table.target_counts)
        ):
            raise ValueError("its table does not fit together")
        return table


def _find(words: list[str], word: str) -> int:
    place = bisect_left(words, word)
    return place if place < len(words) and words[place] == word else -1
