"""Training the classifier on pairs of spans, and finding the best pairs with it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Float64s, Int64s
from mtplug.mining.classifier.affixes import ANY_LETTERS, Affixes, learn_affixes
from mtplug.mining.classifier.model import PairClassifier, Posteriors
from mtplug.mining.classifier.training import Seed, train_classifier
from mtplug.mining.lattice.stems import MAX_AFFIX, SUFFIX
from mtplug.mining.mixture.executor import Workers
from mtplug.mining.mixture.model import Mixture, posteriors
from mtplug.mining.pairs import WordPairs, usable_pairs
from mtplug.mining.spans.overlaps import occurrences_of, shares_won
from mtplug.mining.spans.priors import N_GROUPS, character_ratios, group_priors, groups_of
from mtplug.mining.spans.search import Texts, closest_partners, cooccurrences, joined
from mtplug.mining.spans.text import SpanText

# These constants were set by judgement.
# The least log ratio that earns a closer look, for spans that met once and for those that met more.
_MIN_LOG_RATIOS = 2.0, -2.0
_INITIAL_PRIOR = 1e-3
_N_PASSES = 6
_MIN_STEM = 4
# A short text has its few transliterations at the head of the first list, and noise behind them.
_SHORTER_LISTS = 1000, 300
_FEW_PAIRS = 200  # Training on fewer can go wrong, so its result is checked.
# The next two were chosen by reading the pairs mined from the news of docs/benchmarks.md.
_COUNT_POWER = 3  # Among rivals, a pair's score is multiplied by its lines' number to this power.
# At its full weight, the higher-order model prefers a run without a name's unusual last syllable.
_CONTEXT_WEIGHT = 0.5

_NO_AFFIXES: Affixes = [{ANY_LETTERS: 0.0}] * 2


class BestPairs(NamedTuple):
    """The pairs that no better one overlaps, and their probabilities."""

    pairs: WordPairs
    posteriors: Posteriors


def train_on_spans(
    texts: Texts, seed: Seed | None, order: int, workers: Workers
) -> PairClassifier | None:
    """Train on the spans that occur together most, and again on what that finds in the whole text.

    The result is None if there is no seed and the text holds nothing to learn from.
    """
    affixes = _affixes_of(texts)
    closest = closest_partners(texts)
    lists = [closest, *(closest.select(slice(n)) for n in _SHORTER_LISTS if n < len(closest))]
    tries = (train_classifier(pairs, seed, order, workers, affixes=affixes) for pairs in lists)
    first = next(filter(None, tries), None)
    if first is None or (seed is not None and seed.is_supervised):
        return first
    found = _mined(first, texts, workers)
    second = train_classifier(found, seed, order, workers, affixes=(_NO_AFFIXES, _NO_AFFIXES))
    if second is None:
        return first
    second = replace(second, affixes=affixes)
    is_worse = len(found) < _FEW_PAIRS and len(_mined(second, texts, workers)) < len(found)
    return first if is_worse else second


def _mined(classifier: PairClassifier, texts: Texts, workers: Workers) -> WordPairs:
    pairs, (exact, _) = best_pairs(classifier, texts, workers)
    return replace(pairs.select(exact > 0.5), weights=None)


def best_pairs(classifier: PairClassifier, texts: Texts, workers: Workers) -> BestPairs:
    """Score the pairs of spans, and by turns choose among rivals and estimate the priors."""
    pairs, sizes = _shortlist(classifier.mixture, texts, workers)
    ratios = _ratios(classifier, texts, pairs, workers)
    by_sound = ratios.sum(axis=0) + 1e-300
    groups, lines = groups_of(texts, pairs), occurrences_of(texts, pairs)
    support = np.asarray(pairs.weights, np.float64) ** _COUNT_POWER
    priors, evidence, scores = np.full(N_GROUPS, _INITIAL_PRIOR), by_sound, by_sound
    for _ in range(_N_PASSES):
        alone = posteriors(evidence, priors[groups])
        # A pair that would be refused anyway should not take a name from one that would not.
        wins = shares_won(lines, alone * scores * priors[groups] * support) > 0.5
        either = alone * wins
        priors = group_priors(np.bincount(groups, either, N_GROUPS).astype(np.float64), sizes)
        evidence = scores = by_sound
        for text, ids in zip(texts, (pairs.source, pairs.target), strict=True):
            if text.is_unspaced:
                in_full, tempered = character_ratios(text, ids, either)
                evidence, scores = evidence * in_full, scores * tempered
    exact, close = (either * (ratios / by_sound))[:, wins].astype(np.float32)
    return BestPairs(pairs=pairs.select(wins), posteriors=Posteriors(exact=exact, close=close))


def _shortlist(mixture: Mixture, texts: Texts, workers: Workers) -> tuple[WordPairs, Int64s]:
    """The pairs that deserve a closer look, and the size of each group among all pairs."""
    kept, sizes = [], np.zeros(N_GROUPS, np.int64)
    for pairs in cooccurrences(texts):
        sizes += np.bincount(groups_of(texts, pairs), minlength=N_GROUPS)
        least = np.where(pairs.weights == 1, *_MIN_LOG_RATIOS)
        kept.append(pairs.select(mixture.log_ratios(pairs, workers=workers) > least))
    pairs = joined(texts, kept)
    return pairs.select(usable_pairs(pairs)), sizes


def _affixes_of(texts: Texts) -> tuple[Affixes, Affixes]:
    """Only a word has affixes, and only learned ones. Any other would excuse a run's wrong end."""
    source, target = (
        _NO_AFFIXES
        if text.is_unspaced
        else [{**end, ANY_LETTERS: 0.0} for end in learn_affixes(text.vocabulary.words)]
        for text in texts
    )
    return source, target


def _ratios(
    classifier: PairClassifier, texts: Texts, pairs: WordPairs, workers: Workers
) -> Float64s:
    """`PairClassifier.ratios`, with no affixes for plain names.

    These scripts often drop the last sound of a name, which must not make Paris a plural.
    """
    affixes = classifier.affixes or _affixes_of(texts)
    is_plain = _plain_names(texts[0], affixes[0])[pairs.source]
    is_plain |= _plain_names(texts[1], affixes[1])[pairs.target]
    ratios = np.zeros((2, len(pairs)))
    for rows, allowed in ((is_plain, (_NO_AFFIXES, _NO_AFFIXES)), (~is_plain, affixes)):
        if rows.any():
            ratios[:, rows] = replace(classifier, affixes=allowed).ratios(
                pairs.select(rows), workers, context_weight=_CONTEXT_WEIGHT
            )
    return ratios


def _plain_names(text: SpanText, affixes: Affixes) -> Bools:
    """Which entries are words with a capital that are not another word of the text and a suffix."""
    words = text.vocabulary
    is_plain = (text.kinds > 0) & (not text.is_unspaced)
    for entry in np.flatnonzero(is_plain).tolist():
        word = words.words[entry]
        sizes = range(1, min(MAX_AFFIX, len(word) - _MIN_STEM) + 1)
        stems = (word[:-k] for k in sizes if word[-k:] in affixes[SUFFIX])
        is_plain[entry] = not any(stem in words for stem in stems)
    return is_plain
