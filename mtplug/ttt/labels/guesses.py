"""Soft labels for text with no translation, from spelling, frequency and parts of speech.

A token's log odds of being a term are a sum of the weights below. No program fits them, since a
user has no labels. They were set on model-labelled training text, and the use
of a proper noun's neighbours was chosen on held-out text.
"""

import re
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Float64s, Int32s
from mtplug.ttt.features.evidence import PairEvidence, match_gain
from mtplug.ttt.features.spelling import LetterModels, LetterScores
from mtplug.ttt.regression import sigmoid
from mtplug.ttt.tokens import PROPER, TAGS, UNTAGGED, Tokens

# The log odds of a term by its part of speech, before anything else is seen.
_TAG_ODDS = {"PROPN": 1.5, "X": -1.0, "NOUN": -3.3, "ADJ": -6.0, "_": -1.5}
_OTHER_TAG_ODDS = -9.0

# What is added for any token.
_PICKED_BY_RULES = 1.0
_PER_MATCH_GAIN = 0.05

# What is added for a token that is no proper noun.
_LISTED_WORD = 1.2  # Its word is among the user's pairs.
_PER_DOUBLING = -0.3  # For each doubling of an untagged word's frequency.
_PER_TRIGRAM_GAIN = 0.4  # With no tags to say how common terms are, the ratio counts as it stands.

# What is added for a proper noun.
_LISTED_NAME = 1.7  # It is among the user's pairs.
_PER_DOUBLING_AS_NAME = 0.3
_ABBREVIATION = -1.5  # It has a digit, or the mark of a Hebrew acronym.
_COMMON_WORD = -6.0  # It is elsewhere an ordinary word, as in the name of an institution.
# Names come in runs, months before numbers, and articles with names made of ordinary words.
_BEFORE_NAME = {"PROPN": 0.9, "DET": -0.5}
_AFTER_NAME = {"PROPN": 0.7, "DET": -1.0, "NUM": -3.5}


class _SpellingWeights(NamedTuple):
    """The log odds for each standard deviation of a word's `LetterScores`, and of its length."""

    log_native: float
    trigram_gain: float
    letter_gain: float
    length: float


# A loanword is long and unlike native words, while a name may well be native.
_WORD, _NAME, _PLAIN = range(3)  # The rows, for other tags, for proper nouns and for no tag.
_SPELLING_WEIGHTS = np.array(
    [
        _SpellingWeights(log_native=-0.6, trigram_gain=1.4, letter_gain=0.6, length=1.1),
        _SpellingWeights(log_native=0.0, trigram_gain=0.4, letter_gain=0.3, length=0.0),
        _SpellingWeights(log_native=-0.7, trigram_gain=0.0, letter_gain=0.7, length=0.0),
    ]
)

# The last labels are sharpened. The classifier knows less of a held-out word, and blurs them again.
_INVERSE_TEMPERATURE = 2
_N_ROUNDS = 3
_N_FOLDS = 5
_TOKENS_PER_RARE_WORD = 20_000  # Doublings of frequency are counted from once in so many tokens.


def guess_labels(
    tokens: Tokens,
    is_eligible: Bools,
    is_sure: Bools,
    pair_evidence: PairEvidence,
    threads: int | None,
) -> Float64s:
    """Each token's probability of being a term. `is_sure` marks the words that rules picked.

    Rounds alternate between the labels and character models of both kinds of word, as in EM.
    """
    chosen, words, counts = np.flatnonzero(is_eligible), tokens.chosen(is_eligible), tokens.counts
    is_listed = np.array([word in pair_evidence.listed for word in tokens.words])
    prior = _prior(tokens, is_listed) + _PICKED_BY_RULES * is_sure[tokens.ids]
    log_match = np.full(len(words), -np.inf)
    if pair_evidence.matcher is not None:
        log_match = pair_evidence.matcher.log_probs(words, threads)
    labels, odds = sigmoid(prior), np.zeros((len(_SPELLING_WEIGHTS), len(counts)))
    roles = np.select([tokens.tags == PROPER, tokens.tags == UNTAGGED], [_NAME, _PLAIN], _WORD)
    for _ in range(_N_ROUNDS):
        shares = np.minimum(np.bincount(tokens.ids, labels) / counts, 1)[chosen]
        letter_scores = LetterScores(*_held_out_scores(words, shares, pair_evidence.listed))
        features = np.column_stack([*letter_scores, [len(word) for word in words]])
        standard = (features - features.mean(axis=0)) / (features.std(axis=0) + 1e-6)
        matched = _PER_MATCH_GAIN * match_gain(log_match, letter_scores.log_native)
        odds[:, chosen] = (standard @ _SPELLING_WEIGHTS.T).T + matched
        odds[_PLAIN, chosen] += _PER_TRIGRAM_GAIN * letter_scores.trigram_gain
        labels = sigmoid(prior + odds[roles, tokens.ids])
    return (
        sigmoid(_INVERSE_TEMPERATURE * (prior + odds[roles, tokens.ids])) * is_eligible[tokens.ids]
    )


def _prior(tokens: Tokens, is_listed: Bools) -> Float64s:
    """Each token's log odds of being a term, before its spelling is seen."""

    def by_tag(odds: dict[str, float], tags: Int32s, default: float = 0.0) -> Float64s:
        return np.array([odds.get(tag, default) for tag in TAGS])[tags]

    is_proper, counts = tokens.tags == PROPER, tokens.counts
    common_share = np.bincount(tokens.ids, tokens.is_tagged & ~is_proper) / counts
    listed, usual_count = is_listed[tokens.ids], max(len(tokens.ids) / _TOKENS_PER_RARE_WORD, 1)
    doublings = np.log2(np.maximum(counts / usual_count, 1))[tokens.ids]
    is_abbreviation = np.array([bool(re.search(r'[\d"]', word)) for word in tokens.words])
    # Missing from the pairs counts against a name only as far as they hold most names.
    coverage = listed[is_proper].mean() if is_proper.any() else 0.0
    as_name = (
        _COMMON_WORD * common_share[tokens.ids]
        + _PER_DOUBLING_AS_NAME * doublings
        + _ABBREVIATION * is_abbreviation[tokens.ids]
        + _LISTED_NAME * (listed - coverage)
        + by_tag(_BEFORE_NAME, tokens.before(tokens.tags, UNTAGGED))
        + by_tag(_AFTER_NAME, tokens.after(tokens.tags, UNTAGGED))
    )
    as_word = _LISTED_WORD * listed + _PER_DOUBLING * doublings * (tokens.tags == UNTAGGED)
    odds: Float64s = np.where(is_proper, as_name, as_word)
    return by_tag(_TAG_ODDS, tokens.tags, _OTHER_TAG_ODDS) + odds


def _held_out_scores(words: list[str], shares: Float64s, listed: frozenset[str]) -> Float64s:
    """Score each word by models that never saw it, or it would only confirm its own label."""
    letter_scores = np.zeros((len(LetterScores._fields), len(words)))
    for fold in range(min(_N_FOLDS, len(words))):
        own = slice(fold, None, _N_FOLDS)
        others = [word for index, word in enumerate(words) if index % _N_FOLDS != fold]
        models = LetterModels.fit(others, np.delete(shares, own), sorted(listed - set(words[own])))
        letter_scores[:, own] = models.letter_scores(words[own])
    return letter_scores
