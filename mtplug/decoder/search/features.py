"""Scoring candidates: their features, and the weighted options that the search tries."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Float64s
from mtplug.decoder.models.channel import ChannelEvidence
from mtplug.decoder.models.components import TranslatorModels
from mtplug.decoder.models.phrase_table import PhraseTable
from mtplug.decoder.models.settings import DecoderSettings
from mtplug.decoder.search.candidates import CandidateColumns, PhraseCandidates, SourcePhrase
from mtplug.decoder.search.stack_decoder import TranslationOption
from mtplug.ngram.counts import starts_of
from mtplug.ngram.language_model import LOG_10

# All four were set by judgement.
_DISCOUNT = 0.7  # What absolute discounting takes from each count.
_BACK_OFF_COUNT = 0.5  # Added to the back-off distribution, however often a source was seen.
_GUESS_SHARE = 0.1  # p_w(h | u) of a guess, as a share of its own probability.
# Context can make a word likelier than it is alone. An option's estimate leaves out this share of
# its first word's cost, so that the search does not prune it too early.
_CONTEXT_GAIN = 0.5
# On the lexicon's scale, what a sure transliteration weighs and what a target with no support
# does. Both were set by judgement.
_SPELLING_WEIGHT, _MIN_LEXICON_WEIGHT = 0.03, 1e-6
# The lexicon's first translation counts as if it had been seen so often. Where the lexicon has the
# source, transliterations and guesses keep only this share of their back-off probability.
_LEXICON_COUNT, _BACK_OFF_SHARE = 4.0, 0.1
# A word's only translation weighs as much as a row of the lexicon once it has been seen so often.
# One that is rarer, or has rivals, earns far less. These and the two above were set by judgement.
_SURE_COUNT, _SURENESS_POWER = 6, 4


def feature_matrix(
    models: TranslatorModels, settings: DecoderSettings, columns: CandidateColumns
) -> Float64s:
    """[candidate, feature]. "lm" holds only what does not depend on the context."""
    table, channel = models.table, settings.channel
    is_in_table, is_in_lexicon = columns.row >= 0, columns.lexicon_weight > 0
    is_listed, is_transliterated = is_in_table | is_in_lexicon, columns.translit_probability > 0
    is_guess = ~is_transliterated & ~is_listed
    count, lexical_direct, lexical_inverse = _take(table.values, columns.row).T
    is_phrase, has_channel = columns.n_source_words > 1, columns.is_fixed == 0
    # The lexicon is a Dirichlet prior. Both of these are 0 without one.
    prior_share = np.minimum(columns.lexicon_total, 1)
    prior_count = _LEXICON_COUNT * columns.lexicon_weight / np.maximum(columns.lexicon_total, 1)
    evidence = _evidence(table, columns, count, prior_count)
    # p(u | h), with absolute discounting. What is taken off goes to the other sources of evidence.
    back_off_count = _DISCOUNT * _take(table.source_types, columns.source) + _BACK_OFF_COUNT
    back_off = np.where(
        is_phrase, np.exp(lexical_direct), (columns.translit_probability + columns.guess) / 2
    )
    back_off *= 1 - (1 - _BACK_OFF_SHARE) * prior_share
    direct = np.maximum(count - _DISCOUNT, 0) + prior_count + back_off_count * back_off
    direct /= (
        _take(table.source_counts, columns.source) + _BACK_OFF_COUNT + _LEXICON_COUNT * prior_share
    )
    log_direct = np.log(np.maximum(direct, 1e-12))
    # The lexicon vouches for a translation as a whole, however its words were linked.
    inverse = np.maximum(evidence.word_joint, 1e-300) / np.maximum(evidence.word_prior, 1e-300)
    lexical_direct = np.where(is_in_lexicon, log_direct, lexical_direct)
    lexical_inverse = np.where(is_in_lexicon, np.log(inverse), lexical_inverse)
    unknown = channel.log_unknown(evidence.character_prior, models.lm.log_unknown)
    values = {
        "lm": columns.is_unknown * unknown,
        "channel": has_channel * channel.log_probs(evidence, len(table.targets)),
        "direct": has_channel * log_direct,
        "lexical_direct": lexical_direct,
        "lexical_inverse": lexical_inverse,
        "rarity": is_listed / np.maximum(count + prior_count, 1),
        "length": columns.length,
        "steps": np.ones(len(count)),  # The phrase penalty.
        "phrase": is_phrase,
        "transliterated": is_transliterated & ~is_listed,
        "spelling": np.log(np.where(is_transliterated, columns.translit_probability, 1)),
        "agreed": is_transliterated & is_listed,
        "stem": has_channel & is_guess,
        "unknown": columns.is_unknown,
        "dropped": ~has_channel & (columns.length == 0),
        "term": np.zeros(len(count)),  # `terms.with_terms` fills it in.
    }
    if models.lexicon is not None:
        share = count / np.maximum(_take(table.source_counts, columns.source), 1)
        sureness = ~is_phrase * share * np.clip((count - 1) / (_SURE_COUNT - 1), 0, 1)
        values |= _lexicon_features(columns, sureness**_SURENESS_POWER, values["lm"])
    return np.column_stack([values[name] for name in models.features])


def _lexicon_features(
    columns: CandidateColumns, earned: Float64s, unknown_lm: Float64s
) -> dict[str, Float64s]:
    """With a weight of -1, "frequency" leaves of the language model only what context adds."""
    weight = columns.lexicon_weight + _SPELLING_WEIGHT * columns.translit_probability
    weight = np.maximum(weight, earned)
    return {
        "lexicon": (columns.is_fixed == 0) * np.log(np.maximum(weight, _MIN_LEXICON_WEIGHT)),
        "frequency": columns.lm_first + columns.lm_rest + unknown_lm,
        "context": np.zeros(len(weight)),  # These two depend on the sentence.
        "agreement": np.zeros(len(weight)),
    }


def _evidence(
    table: PhraseTable, columns: CandidateColumns, count: Float64s, prior_count: Float64s
) -> ChannelEvidence:
    total = max(table.total, 1.0)
    listed = _take(
        table.target_counts, np.where(columns.row < 0, -1, _take(table.target, columns.row))
    )
    target_count = listed + columns.target_count
    is_guess = (columns.guess > 0) & (columns.row < 0)
    target_count = np.where(is_guess, np.maximum(target_count, 1), target_count)
    count = np.where(is_guess, _GUESS_SHARE * columns.guess * target_count, count)
    return ChannelEvidence(
        word_joint=(count + prior_count) / total,
        word_prior=(target_count + prior_count) / total,
        character_joint=np.exp(columns.log_joint),
        character_prior=np.exp(columns.log_prior),
    )


def _take(values: NDArray[np.float32 | np.int32], places: Float64s) -> Float64s:
    """`values[places]`, with zeros for the place -1."""
    taken = np.zeros((len(places), *values.shape[1:]))
    taken[places >= 0] = values[places[places >= 0].astype(np.int64)]
    return taken


def score_options(
    models: TranslatorModels, settings: DecoderSettings, candidates: PhraseCandidates
) -> dict[SourcePhrase, list[TranslationOption]]:
    """Each source's most promising options, best first."""
    columns = candidates.columns
    features = feature_matrix(models, settings, columns)
    scores = np.zeros(len(features))
    # Unlike a matrix product by BLAS, this gives the same sums in a batch of any size.
    for name, column in zip(models.features, features.T, strict=True):
        scores += settings.weights.get(name, 0.0) * column
    is_scored = (columns.is_unknown == 0) | settings.channel.backs_off
    first = np.where(columns.is_unknown > 0, 1, 1 - _CONTEXT_GAIN) * columns.lm_first
    estimates = scores + is_scored * (first + columns.lm_rest)
    sizes = np.diff(candidates.starts)
    owners = np.repeat(np.arange(len(sizes)), sizes)
    order = np.lexsort((-estimates, owners))
    order = order[np.arange(len(order)) - candidates.starts[owners] < settings.n_options]
    numbers = (values[order].tolist() for values in (estimates, scores, is_scored * LOG_10))
    options = [
        TranslationOption(
            estimate=estimate,
            score=score,
            lm_words=item.lm_words,
            lm_scale=scale,
            text=item.text,
            origin=item.origin,
            features=features,
            row=row,
        )
        for estimate, score, scale, row, item in zip(
            *numbers, order.tolist(), map(candidates.items.__getitem__, order.tolist()), strict=True
        )
    ]
    ranges = pairwise(starts_of(np.minimum(sizes, settings.n_options)).tolist())
    return {source: options[a:b] for source, (a, b) in zip(candidates.sources, ranges, strict=True)}
