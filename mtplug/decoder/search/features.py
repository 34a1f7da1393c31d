"""Scoring candidates: their features, and the weighted options that the search tries."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Float64s
from mtplug.decoder.models.channel import Evidence
from mtplug.decoder.models.language_model import LOG_10
from mtplug.decoder.models.phrase_table import PhraseTable
from mtplug.decoder.search.candidates import Columns, Models, PhraseCandidates, Source
from mtplug.decoder.search.stack_decoder import Option
from mtplug.decoder.settings import FEATURES, Settings
from mtplug.ngram.counts import starts_of

_DISCOUNT = 0.7
_STRENGTH = 0.5  # Counts that the back-off distribution has, however often a source was seen.
_GUESS_SHARE = 0.1  # p_w(h | u) of a guess, as a share of its own probability.
# Context can make a word likelier than it is alone. The search hopes for this much of the cost.
_HOPE = 0.5


def feature_matrix(models: Models, settings: Settings, columns: Columns) -> Float64s:
    """[candidate, feature]. "lm" holds only what does not depend on the context."""
    table, channel = models.table, settings.channel
    is_listed, is_spelled = columns.row >= 0, columns.spelling > 0
    count, lexical_direct, lexical_inverse = _take(table.values, columns.row).T
    is_phrase, is_free = columns.n_source_words > 1, columns.is_fixed == 0
    evidence = _evidence(table, columns, count)
    # p(u | h), with absolute discounting. What is taken off goes to the other sources of evidence.
    spare = _DISCOUNT * _take(table.source_types, columns.source) + _STRENGTH
    back_off = np.where(is_phrase, np.exp(lexical_direct), (columns.spelling + columns.guess) / 2)
    direct = np.maximum(count - _DISCOUNT, 0) + spare * back_off
    direct /= _take(table.source_counts, columns.source) + _STRENGTH
    unknown = channel.log_unknown(evidence.character_prior, models.lm.log_unknown)
    values = {
        "lm": columns.is_unknown * unknown,
        "channel": is_free * channel.log_probs(evidence, len(table.targets)),
        "direct": is_free * np.log(np.maximum(direct, 1e-12)),
        "lexical_direct": lexical_direct,
        "lexical_inverse": lexical_inverse,
        "rarity": is_listed / np.maximum(count, 1),
        "length": columns.length,
        "steps": np.ones(len(count)),
        "phrase": is_phrase,
        "transliterated": is_spelled & ~is_listed,
        "spelling": np.log(np.where(is_spelled, columns.spelling, 1)),
        "agreed": is_spelled & is_listed,
        "stem": is_free & ~is_spelled & ~is_listed,
        "unknown": columns.is_unknown,
        "dropped": ~is_free & (columns.length == 0),
        "term": np.zeros(len(count)),  # `terms.with_terms` fills it in.
    }
    return np.column_stack([values[name] for name in FEATURES])


def _evidence(table: PhraseTable, columns: Columns, count: Float64s) -> Evidence:
    total = max(table.total, 1.0)
    listed = _take(
        table.target_counts, np.where(columns.row < 0, -1, _take(table.target, columns.row))
    )
    target_count = listed + columns.target_count
    is_guess = (columns.guess > 0) & (columns.row < 0)
    target_count = np.where(is_guess, np.maximum(target_count, 1), target_count)
    count = np.where(is_guess, _GUESS_SHARE * columns.guess * target_count, count)
    return Evidence(
        count / total, target_count / total, np.exp(columns.log_joint), np.exp(columns.log_prior)
    )


def _take(values: NDArray[np.float32 | np.int32], places: Float64s) -> Float64s:
    """`values[places]`, with zeros for the place -1."""
    taken = np.zeros((len(places), *values.shape[1:]))
    taken[places >= 0] = values[places[places >= 0].astype(np.int64)]
    return taken


def weigh(
    models: Models, settings: Settings, candidates: PhraseCandidates
) -> dict[Source, list[Option]]:
    """Each source's most promising options, best first."""
    columns = candidates.columns
    features = feature_matrix(models, settings, columns)
    scores = np.zeros(len(features))
    # Unlike a matrix product by BLAS, this gives the same sums in a batch of any size.
    for name, column in zip(FEATURES, features.T, strict=True):
        scores += settings.weights.get(name, 0.0) * column
    is_scored = (columns.is_unknown == 0) | settings.channel.backs_off
    first = np.where(columns.is_unknown > 0, 1, 1 - _HOPE) * columns.lm_first
    hopes = scores + is_scored * (first + columns.lm_rest)
    sizes = np.diff(candidates.starts)
    owners = np.repeat(np.arange(len(sizes)), sizes)
    order = np.lexsort((-hopes, owners))
    order = order[np.arange(len(order)) - candidates.starts[owners] < settings.n_options]
    numbers = (values[order].tolist() for values in (hopes, scores, is_scored * LOG_10))
    options = [
        Option(hope, score, item.lm_words, scale, item.text, item.origin, features, row)
        for hope, score, scale, row, item in zip(
            *numbers, order.tolist(), map(candidates.items.__getitem__, order.tolist()), strict=True
        )
    ]
    ranges = pairwise(starts_of(np.minimum(sizes, settings.n_options)).tolist())
    return {source: options[a:b] for source, (a, b) in zip(candidates.sources, ranges, strict=True)}
