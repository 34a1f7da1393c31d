"""The pairs of spans that share lines. They are too many to hold, so they come in batches."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from mtplug._arrays import Bools, Float64s, Int32s
from mtplug.mining.pairs import WordPairs, usable_pairs
from mtplug.mining.spans.text import SpanText

Texts = tuple[SpanText, SpanText]

# These constants were set by judgement.
_BATCH_SIZE = 1 << 21  # About this many pairs are counted at a time.
_MIN_DICE = 0.02  # Spans that meet in a smaller share of their lines are not compared.
_N_FIRST_PAIRS = 10_000
_CAPITAL_FACTOR = 3.0


def cooccurrences(texts: Texts) -> Iterator[WordPairs]:
    """Each distinct pair once, weighted by the number of lines that have both of its spans."""
    source, target = texts
    by_entry = source.incidence.T.tocsr()
    work = np.cumsum(by_entry @ np.diff(target.incidence.indptr).astype(np.float64))
    firsts = np.unique(work // _BATCH_SIZE, return_index=True)[1].tolist()
    for first, last in zip(firsts, [*firsts[1:], len(work)], strict=False):
        counts = (by_entry[first:last] @ target.incidence).tocoo()
        pairs = WordPairs(
            source_words=source.vocabulary.words,
            target_words=target.vocabulary.words,
            source=(counts.row + first).astype(np.int32),
            target=counts.col.astype(np.int32),
            weights=counts.data,
        )
        yield pairs.select(_dice(texts, pairs) >= _MIN_DICE)


def joined(texts: Texts, batches: Sequence[WordPairs]) -> WordPairs:
    """Batches of weighted pairs as one list."""
    no_ids = np.zeros(0, np.int32)
    weights = [batch.weights for batch in batches if batch.weights is not None]
    return WordPairs(
        source_words=texts[0].vocabulary.words,
        target_words=texts[1].vocabulary.words,
        source=np.concatenate([no_ids, *(batch.source for batch in batches)]),
        target=np.concatenate([no_ids, *(batch.target for batch in batches)]),
        weights=np.concatenate([np.zeros(0, np.float32), *weights]),
    )


def closest_partners(texts: Texts) -> WordPairs:
    """A list to start training on: the spans that keep each other's company best.

    Spelling has no part in the choice, so the list can be tested against chance like any other.
    """
    pairs = joined(texts, [_best(texts, batch) for batch in cooccurrences(texts)])
    pairs = _best(texts, pairs)
    return replace(pairs.select(usable_pairs(pairs)), weights=None)


def _dice(texts: Texts, pairs: WordPairs) -> Float64s:
    assert pairs.weights is not None
    totals = texts[0].line_counts[pairs.source] + texts[1].line_counts[pairs.target]
    return np.asarray(2 * pairs.weights / totals)


def _best(texts: Texts, pairs: WordPairs) -> WordPairs:
    assert pairs.weights is not None
    scores = _dice(texts, pairs) ** 2 * np.minimum(pairs.weights, 5) ** 2
    for text, ids in zip(texts, (pairs.source, pairs.target), strict=True):
        scores *= (1.2 if text.is_unspaced else _CAPITAL_FACTOR**0.5) ** text.kinds[ids]
        if text.is_unspaced:
            scores *= 1 + 1e-3 * np.array([len(word) for word in text.vocabulary.words])[ids]
    keep = np.ones(len(pairs), np.bool_)
    for ids in (pairs.source, pairs.target):
        keep &= _is_highest(ids, scores)
    pairs, scores = pairs.select(keep), scores[keep]
    # A tie is a guess.
    ties = np.bincount(pairs.source)[pairs.source] * np.bincount(pairs.target)[pairs.target]
    return pairs.select(np.argsort(-scores / ties, kind="stable")[:_N_FIRST_PAIRS])


def _is_highest(ids: Int32s, scores: Float64s) -> Bools:
    highest = np.zeros(ids.max(initial=0) + 1)
    np.maximum.at(highest, ids, scores)
    return np.asarray(scores >= highest[ids])
