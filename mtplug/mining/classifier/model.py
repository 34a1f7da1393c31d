"""Telling exact transliterations from close ones and from noise.

The mixture's quick lattice makes a shortlist. Only that is scored with affixes and context.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Float64s, Int64s
from mtplug._workers import ordered_map
from mtplug.mining.classifier.affixes import Affixes, affix_probabilities, learn_affixes
from mtplug.mining.classifier.higher_orders import HigherOrderModel
from mtplug.mining.lattice.paths import best_paths, joined
from mtplug.mining.lattice.stems import AffixPriors, best_stems, stem_ratios
from mtplug.mining.mixture.em import fold_numbers
from mtplug.mining.mixture.executor import Workers, threads_of
from mtplug.mining.mixture.model import Mixture, estimate_prior, posteriors
from mtplug.mining.pairs import WordPairs, usable_pairs
from mtplug.storage.folder import Part

_TASK_SIZE = 1 << 14  # The number of pairs that a thread takes at a time.
# These constants were set by judgement.
_PRIOR_SAMPLE_SIZE = 400_000  # A longer list's prior is estimated on a sample.
# A pair is shortlisted if its posterior odds or its likelihood ratio are higher than these.
_SHORTLIST_ODDS, _SHORTLIST_RATIO = 0.01, 3.0
_N_LEVELS = 24  # A pair's share of a word's weight falls into one of this many powers of two.
_N_PRIOR_PASSES = 15
# A pseudo-count of transliterations, which draws a group's prior towards the whole list's.
_PRIOR_STRENGTH = 2.0


class Posteriors(NamedTuple):
    """Each pair's probability of being an exact transliteration, and of being a close one."""

    exact: Float32s
    close: Float32s


@dataclass(frozen=True, eq=False)
class PairClassifier:
    """The model behind a `Miner`: a mixture, both languages' affixes and a higher-order model.

    An aligner's folder holds only the mixture. The affixes are then learned from each list.
    """

    mixture: Mixture
    affixes: tuple[Affixes, Affixes] | None = None
    higher_order: HigherOrderModel | None = None

    def classify(self, pairs: WordPairs, workers: Workers) -> Posteriors:
        """Score a list, estimating its priors anew (equation 5.12)."""
        rows, prior, exact = shortlist(self.mixture, pairs, workers)
        close = np.zeros_like(exact)
        if len(rows):
            ratios = self.ratios(pairs.select(rows), workers)
            total = ratios.sum(axis=0) + 1e-300
            either = posteriors(total, _group_priors(pairs, rows, total, prior))
            exact[rows], close[rows] = either * (ratios / total)
        return Posteriors(exact=exact, close=close)

    def ratios(self, pairs: WordPairs, workers: Workers, *, context_weight: float = 1) -> Float64s:
        """Two rows of likelihood ratios against noise: for exact pairs, and for close ones.

        The higher-order model's log corrections are multiplied by `context_weight`.
        """
        affixes, pairs = self.affixes or affixes_of(pairs), pairs.compact()
        block, lattice = self.mixture.encode(pairs), self.mixture.lattice
        affix_priors = affix_priors_of(pairs, affixes)
        tasks = (
            block.select(slice(at, at + _TASK_SIZE)) for at in range(0, len(pairs), _TASK_SIZE)
        )
        parts = ordered_map(
            lambda task: stem_ratios(lattice, task, affix_priors), tasks, threads_of(workers)
        )
        ratios = np.concatenate(list(parts), axis=1)
        if self.higher_order is not None:
            words_and_stems = block, best_stems(lattice, block, affix_priors)
            paths = joined([best_paths(lattice.units, words) for words in words_and_stems])
            corrections = self.higher_order.log_corrections(paths, np.tile(fold_numbers(block), 2))
            ratios *= np.exp(np.minimum(context_weight * corrections, 50)).reshape(2, -1)
        return ratios

    def to_part(self) -> Part:
        """What a model folder stores: the mixture's part, with the affixes and the paths added."""
        part = self.mixture.to_part()
        settings = {**part.settings, "order": self.higher_order.order if self.higher_order else 1}
        if self.affixes is not None:
            settings["affixes"] = self.affixes
        arrays = {**part.arrays, **(self.higher_order.to_arrays() if self.higher_order else {})}
        return replace(part, settings=settings, arrays=arrays)

    @classmethod
    def from_part(cls, part: Part) -> "PairClassifier":
        """The reverse of `to_part`, and of `Mixture.to_part`."""
        mixture, order = Mixture.from_part(part), part.settings.get("order", 1)
        affixes, higher_order = None, None
        if "affixes" in part.settings:
            source, target = (
                [{affix: float(share) for affix, share in end.items()} for end in (starts, ends)]
                for starts, ends in part.settings["affixes"]
            )
            affixes = source, target
        if order != 1:
            higher_order = HigherOrderModel.from_arrays(order, mixture.counts.shape, part.arrays)
        return cls(mixture=mixture, affixes=affixes, higher_order=higher_order)


def affixes_of(pairs: WordPairs) -> tuple[Affixes, Affixes]:
    """Both languages' affixes, from the words of a list."""
    return learn_affixes(pairs.source_words), learn_affixes(pairs.target_words)


def affix_priors_of(pairs: WordPairs, affixes: tuple[Affixes, Affixes]) -> AffixPriors:
    """The probability of each affix length, for the words of a compact list."""
    source, target = affixes
    return AffixPriors(
        source=affix_probabilities(pairs.source_words, source),
        target=affix_probabilities(pairs.target_words, target),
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
    rows = np.flatnonzero(ratios > min(_SHORTLIST_ODDS / odds, _SHORTLIST_RATIO))
    ratios *= odds
    ratios /= 1 + ratios
    return rows, prior, ratios


def _group_priors(pairs: WordPairs, rows: Int64s, ratios: Float64s, prior: float) -> Float64s:
    """A prior for each of `rows`, estimated among the pairs of its group.

    Pairs are grouped by their share of each of their words' total weight. Two words that occur only
    with each other are likelier to be a transliteration than two that occur with everything.
    """
    groups = np.zeros(len(pairs), np.int16)
    for ids in (pairs.source, pairs.target):
        inverse_share = np.bincount(ids, pairs.weights).astype(np.float32)[ids]
        if pairs.weights is not None:
            inverse_share /= pairs.weights
        levels = np.clip(np.log2(inverse_share, out=inverse_share) + 0.01, 0, _N_LEVELS - 1).astype(
            np.int16
        )
        groups = groups * _N_LEVELS + levels
    sizes = np.bincount(groups[usable_pairs(pairs)])
    groups, priors = groups[rows], np.full(len(sizes), prior)
    for _ in range(_N_PRIOR_PASSES):
        found = np.bincount(groups, posteriors(ratios, priors[groups]), len(sizes))
        priors = (found + _PRIOR_STRENGTH) / (sizes + _PRIOR_STRENGTH / prior)
    return priors[groups]
