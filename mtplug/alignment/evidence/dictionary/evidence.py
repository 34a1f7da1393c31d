"""A dictionary that is fitted to a training text: the counts that it adds, and saving it."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mtplug._arrays import Float32s, Int32s, Int64s
from mtplug.alignment.corpus.counts import Counts, CountSum
from mtplug.alignment.corpus.language import Language, WordFeatures, at_ids
from mtplug.alignment.corpus.ranges import equal_rows
from mtplug.alignment.corpus.shards import Corpus, Shard
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.evidence.dictionary.entries import MAX_WEIGHT, Entries
from mtplug.alignment.evidence.dictionary.search import EntrySearch
from mtplug.storage.folder import Part

PART_NAME = "dictionary"
# What an entry of weight 1 counts for. From 1 to 5 scored alike on the `learn.gold` lines.
_COUNT = 2.0
# Until it is measured. On the same lines, starting with 0 lost a quarter of the gain in Chinese.
_TRIAL_TRUST = 0.1
# Frequent words share a sentence by chance, so the count is halved for a word that makes up this
# share of the text. On the same lines that cost clean dictionaries nothing, and helped noisy ones.
_FREQUENT_SHARE = 1 / 300
# A share is taken of this many more tokens, or every word of a short text would seem frequent. On
# those lines, aligned one at a time, that halved the AER.
_EXTRA_TOKENS = 1000
# Columns look swapped if this many entries, and twice as many, fit the other way. By judgement.
_MIN_SWAPPED = 2

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class DictionaryEvidence:
    """All the entries, and the word pairs that they gave in the training text."""

    search: EntrySearch
    pairs: Counts  # In order. Each has its mean weight, in both columns.
    n_cells: Float32s  # By pair: how often it was found.
    trust: float | None = None  # From 0 to 1, once training has measured it.

    @classmethod
    def of(cls, entries: Entries, corpus: Corpus) -> "DictionaryEvidence":
        """Look for the entries in the training text, and say how many are there."""
        search, sums = EntrySearch(entries), CountSum()
        headwords = search.headwords_of((corpus.source.words, corpus.target.words))
        is_found = np.zeros(len(entries), np.bool_)
        for shard in corpus:
            found = search.find(shard, headwords)
            is_found[found.entries] = True
            cells = Counts(
                source=shard.source[found.sources],
                target=shard.target[found.targets],
                forward=found.weights,
                reverse=np.ones_like(found.weights),  # So that one sum also counts the cells.
            )
            sums.add(cells)
        _report(entries, int(is_found.sum()), corpus)
        pairs = sums.result()
        source, target, weights, n_cells = pairs.select(np.argsort(pairs.codes()))
        return cls(
            search=search,
            pairs=Counts.symmetric(source, target, weights / n_cells),
            n_cells=n_cells,
        )

    def counts(self, languages: tuple[Language, Language]) -> Counts:
        """What is added to the t-table."""
        source, target, weights, _ = self.pairs
        return Counts.symmetric(source, target, self._counts(source, target, weights, languages))

    def new_links(
        self,
        shard: Shard,
        words: tuple[Sequence[str], Sequence[str]],
        features: tuple[WordFeatures, WordFeatures],
        languages: tuple[Language, Language],
    ) -> SoftLinks:
        """The counts of word pairs that training never saw, negated: inference subtracts them."""
        _, sources, targets, weights, _ = self.search.find(shard, self.search.headwords_of(words))
        source = features[0].ids[shard.source[sources]]
        target = features[1].ids[shard.target[targets]]
        is_new = np.ones(len(sources), np.bool_)
        is_new[equal_rows(source.astype(np.int64) << 32 | target, self._codes)[0]] = False
        counts = self._counts(source, target, weights, languages)
        return SoftLinks.from_tokens(shard, sources[is_new], targets[is_new], -counts[is_new])

    @cached_property
    def _codes(self) -> Int64s:
        return self.pairs.codes()

    def _counts(
        self,
        source: Int32s,
        target: Int32s,
        weights: Float32s,
        languages: tuple[Language, Language],
    ) -> Float32s:
        scale = _COUNT * (_TRIAL_TRUST if self.trust is None else self.trust)
        return np.asarray(scale * weights * informativeness(source, target, languages), np.float32)

    def to_part(self) -> Part:
        entries = self.search.entries
        return Part(
            settings={"trust": self.trust},
            arrays={"weights": entries.weights, "n_cells": self.n_cells, **self.pairs._asdict()},
            words={"sources": entries.sources, "targets": entries.targets},
        )

    @classmethod
    def from_part(cls, part: Part, languages: tuple[Language, Language]) -> "DictionaryEvidence":
        """The reverse of `to_part`. Call it inside `ModelFolder.reading`."""
        weights, n_cells = (part.arrays[name].astype(np.float32) for name in ("weights", "n_cells"))
        sources, targets, trust = (
            part.words["sources"],
            part.words["targets"],
            part.settings["trust"],
        )
        pairs = Counts.from_arrays(part.arrays, "", *map(len, languages))
        if {weights.shape, (len(targets),)} != {(len(sources),)} or not sources:
            raise ValueError("the entries do not fit each other")
        if n_cells.shape != pairs.source.shape or (np.diff(pairs.codes()) <= 0).any():
            raise ValueError("the word pairs do not fit each other")
        if not (((weights > 0) & (weights <= MAX_WEIGHT)).all() and 0 <= (trust or 0) <= 1):
            raise ValueError("a weight or the trust is out of range")
        search = EntrySearch(Entries(sources=sources, targets=targets, weights=weights))
        return cls(search=search, pairs=pairs, n_cells=n_cells, trust=trust)


def informativeness(
    source: Int32s, target: Int32s, languages: tuple[Language, Language]
) -> Float32s:
    """How much it means that two words share a sentence pair: near 1 unless one is frequent."""
    one, other = (
        at_ids(language.frequencies, ids) / (language.n_tokens + _EXTRA_TOKENS)
        for language, ids in zip(languages, (source, target), strict=True)
    )
    return np.asarray(1 / (1 + np.maximum(one, other) / _FREQUENT_SHARE), np.float32)


def _report(entries: Entries, n_found: int, corpus: Corpus) -> None:
    def n_known(sources: Sequence[str], targets: Sequence[str]) -> int:
        return sum(
            source.partition(" ")[0] in corpus.source and target.partition(" ")[0] in corpus.target
            for source, target in zip(sources, targets, strict=True)
            if source != target
        )

    total = f"{len(entries):,} {'entry' if len(entries) == 1 else 'entries'}"
    n_swapped = n_known(entries.targets, entries.sources)
    if n_swapped >= min(_MIN_SWAPPED, len(entries)) and n_swapped > 2 * n_known(
        entries.sources, entries.targets
    ):
        _log.warning(
            "the dictionary's columns look swapped: of its %s, the text has %s, but the words of "
            "%s the other way round; if so, exchange them, as with --dictionary-columns 2,1",
            *(total, f"{n_found:,}", f"{n_swapped:,}"),
        )
    elif n_found:
        _log.info("found %s of the dictionary's %s in the text", f"{n_found:,}", total)
    else:
        _log.warning(
            "found none of the dictionary's %s in the text; is it for these two languages?", total
        )
