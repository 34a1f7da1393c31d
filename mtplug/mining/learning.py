"""Training the classifier: with no labels, with a seed beside the list, or from a seed alone."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from mtplug._arrays import Float64s
from mtplug._errors import InputError
from mtplug.mining.affixes import Affixes
from mtplug.mining.alphabet import FIRST_LETTER, alphabets_of
from mtplug.mining.classifier import Classifier, affixes_of, cuts_of, shortlist
from mtplug.mining.context import Context
from mtplug.mining.em import fold_numbers
from mtplug.mining.lattice import Shard
from mtplug.mining.mixture import Mixture, posteriors, spell_pairs
from mtplug.mining.pairs import WordPairs
from mtplug.mining.paths import best_paths
from mtplug.mining.seeds import count_unit_types, s_step, seed_counts, without_rare_endings
from mtplug.mining.stems import stem_counts, stem_ratios
from mtplug.mining.training import (
    carry_over,
    first_counts,
    prior_of,
    promising_pairs,
    train_mixture,
    usable_pairs,
)
from mtplug.ngram.counts import Sequences, starts_of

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
    pairs: WordPairs, seed: Seed | None, order: int, threads: int | None
) -> Classifier | None:
    """None if there is no seed and the list holds nothing to learn from."""
    ranked = promising_pairs(pairs)
    unlabelled = ranked.select(slice(0)) if seed and seed.alone else ranked
    mixture, known = train_mixture(unlabelled, ranked=True, threads=threads), None
    if seed is not None:
        mixture, known = _add_seed(mixture, unlabelled.compact(), seed)
    if mixture is None:
        return None
    affixes = affixes_of(pairs)
    rows, prior, _ = shortlist(mixture, unlabelled, threads)
    likely = unlabelled.select(rows).compact()
    mixture, weights = _learn_stems(replace(mixture, prior=prior), likely, affixes, known)
    mixture = replace(mixture, prior=prior_of(mixture, pairs))
    if order == 1:
        return Classifier(mixture, affixes)
    examples = [(mixture.spell(likely), weights)]
    if known is not None:
        examples.append((known, np.ones(len(known.source))))
    return Classifier(mixture, affixes, _learn_context(mixture, examples, order))


def _add_seed(mixture: Mixture | None, unlabelled: WordPairs, seed: Seed) -> tuple[Mixture, Shard]:
    """The first step of section 5.3.3: align the seed, helped by what the list has taught."""
    pairs = seed.pairs.select(usable_pairs(seed.pairs)).compact()
    if not len(pairs):
        raise InputError("the seed has no pair of two different words")
    alphabets = alphabets_of(
        [*pairs.source_words, *unlabelled.source_words],
        [*pairs.target_words, *unlabelled.target_words],
    )
    known = spell_pairs(pairs, *alphabets)
    shape = len(alphabets[0]) + FIRST_LETTER, len(alphabets[1]) + FIRST_LETTER
    learned = np.zeros(shape) if mixture is None else carry_over(mixture, *alphabets)
    counts = learned + first_counts(known, shape)
    for _ in range(_N_SEED_PASSES):
        counts = learned + seed_counts(counts, known)
    known = without_rare_endings(counts, known, seed.min_ending_count)
    if not len(known.source):
        raise InputError(f"no ending occurs {seed.min_ending_count} times in the seed")
    if n_dropped := len(pairs) - len(known.source):
        _log.info("left out %s seed pairs with rare endings", f"{n_dropped:,}")
    return Mixture(*alphabets, counts, 0.5), known


def _learn_stems(
    mixture: Mixture, likely: WordPairs, affixes: tuple[Affixes, Affixes], known: Shard | None
) -> tuple[Mixture, Float64s]:
    """More EM, in which affixes no longer count as spelling. Also gives the pairs' posteriors."""
    shard, cuts = mixture.spell(likely), cuts_of(likely, affixes)

    def weigh(model: Mixture) -> Float64s:
        return posteriors(stem_ratios(model.lattice, shard, cuts).sum(axis=0), model.prior)

    for _ in range(_N_STEM_PASSES):
        counts = stem_counts(mixture.lattice, shard, cuts, weigh(mixture))
        if known is not None:
            n_types = count_unit_types(mixture.counts, known)
            counts = s_step(seed_counts(mixture.counts, known), counts, n_types)
        mixture = replace(mixture, counts=counts)
    return mixture, weigh(mixture)


def _learn_context(mixture: Mixture, examples: list[tuple[Shard, Float64s]], order: int) -> Context:
    columns = []
    for shard, weights in examples:
        rows = np.flatnonzero(weights > _MIN_CONTEXT_WEIGHT)
        rows = rows[:: 1 + len(rows) // _MAX_CONTEXT_PAIRS]
        paths = best_paths(mixture.lattice.units, shard.select(rows))
        columns.append((paths.symbols, paths.lengths, weights[rows], fold_numbers(shard)[rows]))
    symbols, lengths, weights, folds = map(np.concatenate, zip(*columns, strict=True))
    paths = Sequences(symbols, starts_of(lengths))
    return Context(order, mixture.counts.shape, paths, weights, folds)
