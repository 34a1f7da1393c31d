"""Training the classifier: with no labels, with a seed beside the list, or from a seed alone."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from mtplug._arrays import Float64s
from mtplug._errors import InputError
from mtplug._wording import counted
from mtplug.mining.classifier.affixes import Affixes
from mtplug.mining.classifier.higher_orders import HigherOrderModel
from mtplug.mining.classifier.model import PairClassifier, affix_priors_of, affixes_of, shortlist
from mtplug.mining.lattice.alphabet import alphabets_of, table_shape
from mtplug.mining.lattice.forward_backward import TINY, PairBlock
from mtplug.mining.lattice.paths import best_paths, joined
from mtplug.mining.lattice.stems import AffixPriors, best_stems, stem_counts, stem_ratios
from mtplug.mining.mixture.em import fold_numbers
from mtplug.mining.mixture.executor import Workers
from mtplug.mining.mixture.model import Mixture, encode_pairs, posteriors
from mtplug.mining.mixture.seeds import count_unit_types, s_step, seed_counts, without_rare_endings
from mtplug.mining.mixture.unsupervised import (
    initial_counts,
    prior_of,
    promising_pairs,
    renumbered_counts,
    train_mixture,
)
from mtplug.mining.pairs import WordPairs, usable_pairs

_log = logging.getLogger(__name__)

# These constants were set by judgement.
_N_SEED_PASSES = 10
_N_STEM_PASSES = 2
# The higher-order model keeps up to this many pairs of each kind, of more than this posterior.
_MAX_HIGHER_ORDER_PAIRS = 30_000
_MIN_HIGHER_ORDER_WEIGHT = 0.05


@dataclass(frozen=True)
class Seed:
    """Known transliterations. With `is_supervised`, the character table comes from them alone."""

    pairs: WordPairs
    is_supervised: bool = False
    min_ending_count: int = 1


def train_classifier(
    pairs: WordPairs,
    seed: Seed | None,
    order: int,
    workers: Workers,
    *,
    affixes: tuple[Affixes, Affixes] | None = None,
) -> PairClassifier | None:
    """None if there is no seed and the list holds nothing to learn from.

    Both languages' `affixes` are learned from the list, unless they are given.
    """
    ranked = promising_pairs(pairs)
    unlabelled = ranked.select(slice(0)) if seed and seed.is_supervised else ranked
    mixture, known = train_mixture(unlabelled, ranked=True, workers=workers), None
    if seed is not None:
        mixture, known = _add_seed(mixture, unlabelled.compact(), seed)
    if mixture is None:
        return None
    affixes = affixes or affixes_of(pairs)
    rows, prior, _ = shortlist(mixture, unlabelled, workers)
    likely = unlabelled.select(rows).compact()
    block, affix_priors = mixture.encode(likely), affix_priors_of(likely, affixes)
    mixture = _learn_stems(replace(mixture, prior=prior), block, affix_priors, known)
    higher_order = (
        _learn_higher_order(mixture, block, affix_priors, known, order) if order > 1 else None
    )
    mixture = replace(mixture, prior=prior_of(mixture, pairs))
    return PairClassifier(mixture=mixture, affixes=affixes, higher_order=higher_order)


def _add_seed(
    mixture: Mixture | None, unlabelled: WordPairs, seed: Seed
) -> tuple[Mixture, PairBlock]:
    """The first step of section 5.3.3: align the seed, helped by what the list has taught."""
    pairs = seed.pairs.select(usable_pairs(seed.pairs)).compact()
    if not len(pairs):
        raise InputError("the seed has no pair of two different words")
    alphabets = alphabets_of(
        [*pairs.source_words, *unlabelled.source_words],
        [*pairs.target_words, *unlabelled.target_words],
    )
    known = encode_pairs(pairs, *alphabets)
    shape = table_shape(*alphabets)
    learned = np.zeros(shape) if mixture is None else renumbered_counts(mixture, *alphabets)
    counts = learned + initial_counts(known, shape)
    for _ in range(_N_SEED_PASSES):
        counts = learned + seed_counts(counts, known)
    known = without_rare_endings(counts, known, seed.min_ending_count)
    if not len(known.source):
        raise InputError(
            f"no ending occurs {seed.min_ending_count} times in the seed; ask for fewer"
        )
    if n_dropped := len(pairs) - len(known.source):
        _log.info("left out %s with a rare ending", counted(n_dropped, "seed pair"))
    inflation = mixture.inflation if mixture else 1.0
    # The caller estimates the prior, so any value will do here.
    return Mixture(*alphabets, counts=counts, prior=0.5, inflation=inflation), known


def _learn_stems(
    mixture: Mixture, block: PairBlock, affix_priors: AffixPriors, known: PairBlock | None
) -> Mixture:
    """More EM, in which the letters of affixes no longer add to the counts."""
    for _ in range(_N_STEM_PASSES):
        weights = _class_posteriors(mixture, block, affix_priors).sum(axis=0)
        counts = stem_counts(mixture.lattice, block, affix_priors, weights)
        if known is not None:
            n_types = count_unit_types(mixture.counts, known)
            counts = s_step(seed_counts(mixture.counts, known), counts, n_types)
        mixture = replace(mixture, counts=counts)
    return mixture


def _class_posteriors(mixture: Mixture, block: PairBlock, affix_priors: AffixPriors) -> Float64s:
    ratios = stem_ratios(mixture.lattice, block, affix_priors)
    total = ratios.sum(axis=0) + TINY
    return np.asarray(posteriors(total, mixture.prior) * (ratios / total))


def _learn_higher_order(
    mixture: Mixture,
    block: PairBlock,
    affix_priors: AffixPriors,
    known: PairBlock | None,
    order: int,
) -> HigherOrderModel:
    """Collect the best paths of the exact pairs, the stems of the close ones, and the seed."""
    exact, close = _class_posteriors(mixture, block, affix_priors)
    folds = fold_numbers(block)
    examples = [
        (block, exact, folds),
        (best_stems(mixture.lattice, block, affix_priors), close, folds),
    ]
    if known is not None:
        examples.append((known, np.ones(len(known.source)), fold_numbers(known)))
    kept = []
    for words, weights, folds in examples:
        rows = np.flatnonzero(weights > _MIN_HIGHER_ORDER_WEIGHT)
        rows = rows[:: 1 + len(rows) // _MAX_HIGHER_ORDER_PAIRS]
        paths = best_paths(mixture.lattice.units, words.select(rows))
        kept.append((paths, weights[rows], folds[rows]))
    all_paths, all_weights, all_folds = zip(*kept, strict=True)
    return HigherOrderModel(
        order=order,
        shape=mixture.counts.shape,
        paths=joined(all_paths),
        weights=np.concatenate(all_weights),
        folds=np.concatenate(all_folds),
    )
