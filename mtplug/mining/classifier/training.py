"""Training the classifier: with no labels, with a seed beside the list, or from a seed alone."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from mtplug._arrays import Float64s
from mtplug._errors import InputError
from mtplug._wording import counted
from mtplug.mining.classifier.higher_orders import HigherOrderModel
from mtplug.mining.classifier.model import PairClassifier, affixes_of, cuts_of, shortlist
from mtplug.mining.lattice.alphabet import alphabets_of, table_shape
from mtplug.mining.lattice.forward_backward import TINY, PairBlock
from mtplug.mining.lattice.paths import best_paths, joined
from mtplug.mining.lattice.stems import Cuts, best_stems, stem_counts, stem_ratios
from mtplug.mining.mixture.em import fold_numbers
from mtplug.mining.mixture.executor import Workers
from mtplug.mining.mixture.model import Mixture, posteriors, spell_pairs
from mtplug.mining.mixture.seeds import count_unit_types, s_step, seed_counts, without_rare_endings
from mtplug.mining.mixture.unsupervised import (
    carry_over,
    first_counts,
    prior_of,
    promising_pairs,
    train_mixture,
    usable_pairs,
)
from mtplug.mining.pairs import WordPairs

_log = logging.getLogger(__name__)

_N_SEED_PASSES = 10
_N_STEM_PASSES = 2
_MAX_CONTEXT_PAIRS = 30_000
_MIN_CONTEXT_WEIGHT = 0.05


@dataclass(frozen=True)
class Seed:
    """Known transliterations, and how to use them."""

    pairs: WordPairs
    alone: bool = False
    min_ending_count: int = 1


def train_classifier(
    pairs: WordPairs, seed: Seed | None, order: int, workers: Workers
) -> PairClassifier | None:
    """None if there is no seed and the list holds nothing to learn from."""
    ranked = promising_pairs(pairs)
    unlabelled = ranked.select(slice(0)) if seed and seed.alone else ranked
    mixture, known = train_mixture(unlabelled, ranked=True, workers=workers), None
    if seed is not None:
        mixture, known = _add_seed(mixture, unlabelled.compact(), seed)
    if mixture is None:
        return None
    affixes = affixes_of(pairs)
    rows, prior, _ = shortlist(mixture, unlabelled, workers)
    likely = unlabelled.select(rows).compact()
    shard, cuts = mixture.spell(likely), cuts_of(likely, affixes)
    mixture = _learn_stems(replace(mixture, prior=prior), shard, cuts, known)
    context = _learn_context(mixture, shard, cuts, known, order) if order > 1 else None
    return PairClassifier(replace(mixture, prior=prior_of(mixture, pairs)), affixes, context)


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
    known = spell_pairs(pairs, *alphabets)
    shape = table_shape(*alphabets)
    learned = np.zeros(shape) if mixture is None else carry_over(mixture, *alphabets)
    counts = learned + first_counts(known, shape)
    for _ in range(_N_SEED_PASSES):
        counts = learned + seed_counts(counts, known)
    known = without_rare_endings(counts, known, seed.min_ending_count)
    if not len(known.source):
        raise InputError(
            f"no ending occurs {seed.min_ending_count} times in the seed; ask for fewer"
        )
    if n_dropped := len(pairs) - len(known.source):
        _log.info("left out %s with a rare ending", counted(n_dropped, "seed pair"))
    return Mixture(*alphabets, counts, 0.5, mixture.inflation if mixture else 1.0), known


def _learn_stems(
    mixture: Mixture, shard: PairBlock, cuts: Cuts, known: PairBlock | None
) -> Mixture:
    """More EM, in which affixes no longer count as spelling."""
    for _ in range(_N_STEM_PASSES):
        weights = _class_posteriors(mixture, shard, cuts).sum(axis=0)
        counts = stem_counts(mixture.lattice, shard, cuts, weights)
        if known is not None:
            n_types = count_unit_types(mixture.counts, known)
            counts = s_step(seed_counts(mixture.counts, known), counts, n_types)
        mixture = replace(mixture, counts=counts)
    return mixture


def _class_posteriors(mixture: Mixture, shard: PairBlock, cuts: Cuts) -> Float64s:
    ratios = stem_ratios(mixture.lattice, shard, cuts)
    total = ratios.sum(axis=0) + TINY
    return np.asarray(posteriors(total, mixture.prior) * (ratios / total))


def _learn_context(
    mixture: Mixture, shard: PairBlock, cuts: Cuts, known: PairBlock | None, order: int
) -> HigherOrderModel:
    """From the exact pairs, the stems of the close ones, and the seed."""
    exact, close = _class_posteriors(mixture, shard, cuts)
    folds = fold_numbers(shard)
    examples = [(shard, exact, folds), (best_stems(mixture.lattice, shard, cuts), close, folds)]
    if known is not None:
        examples.append((known, np.ones(len(known.source)), fold_numbers(known)))
    kept = []
    for words, weights, folds in examples:
        rows = np.flatnonzero(weights > _MIN_CONTEXT_WEIGHT)
        rows = rows[:: 1 + len(rows) // _MAX_CONTEXT_PAIRS]
        paths = best_paths(mixture.lattice.units, words.select(rows))
        kept.append((paths, weights[rows], folds[rows]))
    parts, *columns = zip(*kept, strict=True)
    return HigherOrderModel(
        order, mixture.counts.shape, joined(parts), *map(np.concatenate, columns)
    )
