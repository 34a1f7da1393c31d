"""Telling exact transliterations from close ones and from noise.

The mixture's quick lattice makes a shortlist. Only that is scored with affixes and context.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Float64s, Int64s
from mtplug._workers import ordered_map
from mtplug.mining.classifier.affixes import Affixes, cut_probabilities, learn_affixes
from mtplug.mining.classifier.higher_orders import HigherOrderModel
from mtplug.mining.lattice.paths import best_paths, joined
from mtplug.mining.lattice.stems import Cuts, best_stems, stem_ratios
from mtplug.mining.mixture.em import fold_numbers
from mtplug.mining.mixture.executor import Workers, threads_of
from mtplug.mining.mixture.model import Mixture, estimate_prior, posteriors
from mtplug.mining.mixture.unsupervised import usable_pairs
from mtplug.mining.pairs import WordPairs
from mtplug.storage.folder import Part

_TASK_SIZE = 1 << 14
_PRIOR_SAMPLE_SIZE = 400_000
_N_LEVELS = 24
_PRIOR_STRENGTH = 2.0  # In transliterations: how far a group's prior is drawn to the whole list's.


class Posteriors(NamedTuple):
    """Each pair's probability of being an exact transliteration, and of being a close one."""

    exact: Float32s
    close: Float32s


@dataclass(frozen=True, eq=False)
class PairClassifier:
    """With no `affixes`, as in an aligner's folder, they are learned from each list."""

    mixture: Mixture
    affixes: tuple[Affixes, Affixes] | None = None
    context: HigherOrderModel | None = None

    def classify(self, pairs: WordPairs, workers: Workers) -> Posteriors:
        """Score a list, estimating its priors anew (equation 5.12)."""
        rows, prior, exact = shortlist(self.mixture, pairs, workers)
        close = np.zeros_like(exact)
        if len(rows):
            affixes = self.affixes or affixes_of(pairs)
            ratios = self._ratios(pairs.select(rows).compact(), affixes, workers)
            total = ratios.sum(axis=0) + 1e-300
            either = posteriors(total, _group_priors(pairs, rows, total, prior))
            exact[rows], close[rows] = either * (ratios / total)
        return Posteriors(exact, close)

    def _ratios(
        self, pairs: WordPairs, affixes: tuple[Affixes, Affixes], workers: Workers
    ) -> Float64s:
        shard, lattice = self.mixture.spell(pairs), self.mixture.lattice
        cuts = cuts_of(pairs, affixes)
        tasks = (
            shard.select(slice(at, at + _TASK_SIZE)) for at in range(0, len(pairs), _TASK_SIZE)
        )
        parts = ordered_map(
            lambda task: stem_ratios(lattice, task, cuts), tasks, threads_of(workers)
        )
        ratios = np.concatenate(list(parts), axis=1)
        if self.context is not None:
            readings = shard, best_stems(lattice, shard, cuts)
            paths = joined([best_paths(lattice.units, words) for words in readings])
            corrections = self.context.log_corrections(paths, np.tile(fold_numbers(shard), 2))
            ratios *= np.exp(np.minimum(corrections, 50)).reshape(2, -1)
        return ratios

    def to_part(self) -> Part:
        """The mixture's part, with more in it."""
        part = self.mixture.to_part()
        settings = {**part.settings, "order": self.context.order if self.context else 1}
        if self.affixes is not None:
            settings["affixes"] = self.affixes
        arrays = {**part.arrays, **(self.context.to_arrays() if self.context else {})}
        return replace(part, settings=settings, arrays=arrays)

    @classmethod
    def from_part(cls, part: Part) -> "PairClassifier":
        """The reverse of `to_part`, and of `Mixture.to_part`."""
        mixture, order = Mixture.from_part(part), part.settings.get("order", 1)
        affixes, context = None, None
        if "affixes" in part.settings:
            source, target = (
                [{affix: float(share) for affix, share in end.items()} for end in (starts, ends)]
                for starts, ends in part.settings["affixes"]
            )
            affixes = source, target
        if order != 1:
            context = HigherOrderModel.from_arrays(order, mixture.counts.shape, part.arrays)
        return cls(mixture, affixes, context)


def affixes_of(pairs: WordPairs) -> tuple[Affixes, Affixes]:
    """Both languages' affixes, from the words of a list."""
    return learn_affixes(pairs.source_words), learn_affixes(pairs.target_words)


def cuts_of(pairs: WordPairs, affixes: tuple[Affixes, Affixes]) -> Cuts:
    """Where the words of a compact list may be cut."""
    source, target = affixes
    return Cuts(
        cut_probabilities(pairs.source_words, source), cut_probabilities(pairs.target_words, target)
    )


def shortlist(
    mixture: Mixture, pairs: WordPairs, workers: Workers
) -> tuple[Int64s, float, Float32s]:
    """The rows that deserve a closer look, the list's prior, and each pair's rough posterior."""
    ratios = mixture.log_ratios(pairs, workers=workers)
    np.exp(np.minimum(ratios, 50, out=ratios), out=ratios)
    usable = usable_pairs(pairs)
    ratios[~usable] = 0
    step = 1 + len(pairs) // _PRIOR_SAMPLE_SIZE
    prior = estimate_prior(ratios[::step][usable[::step]].astype(np.float64))
    odds = prior / (1 - prior)
    rows = np.flatnonzero(ratios > min(0.01 / odds, 3.0))
    ratios *= odds
    ratios /= 1 + ratios
    return rows, prior, ratios


def _group_priors(pairs: WordPairs, rows: Int64s, ratios: Float64s, prior: float) -> Float64s:
    """A prior for each of `rows`, by how much of each of its words' evidence the pair holds.

    Two words that meet only each other are likelier a pair than two that meet everything.
    """
    groups = np.zeros(len(pairs), np.int16)
    for ids in (pairs.source, pairs.target):
        spread = np.bincount(ids, pairs.weights).astype(np.float32)[ids]
        if pairs.weights is not None:
            spread /= pairs.weights
        levels = np.clip(np.log2(spread, out=spread) + 0.01, 0, _N_LEVELS - 1).astype(np.int16)
        groups = groups * _N_LEVELS + levels
    sizes = np.bincount(groups[usable_pairs(pairs)])
    groups, priors = groups[rows], np.full(len(sizes), prior)
    for _ in range(15):
        found = np.bincount(groups, posteriors(ratios, priors[groups]), len(sizes))
        priors = (found + _PRIOR_STRENGTH) / (sizes + _PRIOR_STRENGTH / prior)
    return priors[groups]
