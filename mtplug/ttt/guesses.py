"""Soft labels for text with no translation, from spelling, frequency and parts of speech."""

import re

import numpy as np

from mtplug._arrays import Bools, Float64s, Int32s
from mtplug.ttt.evidence import Spellings, match_gain
from mtplug.ttt.regression import sigmoid
from mtplug.ttt.spelling import LetterModels, Looks
from mtplug.ttt.tokens import PROPER, TAGS, UNTAGGED, Tokens

# The log odds of a term, before its spelling is seen. Untagged words go by their frequency.
_TAG_ODDS = {"PROPN": 1.5, "X": -1.0, "NOUN": -3.3, "ADJ": -6.0, "_": -1.5}
_OTHER_TAG_ODDS = -9.0
_PER_DOUBLING, _PER_DOUBLING_AS_NAME = -0.3, 0.3
_ABBREVIATION = -1.5  # For a proper noun with a digit, or with the mark of a Hebrew acronym.
_COMMON_WORD = -6.0  # For a proper noun that is elsewhere an ordinary word, as in a body's name.
# What a proper noun's neighbours say: names come in runs, months before numbers, and articles with
# the names that are made of ordinary words.
_BEFORE_NAME, _AFTER_NAME = {"PROPN": 0.9, "DET": -0.5}, {"PROPN": 0.7, "DET": -1.0, "NUM": -3.5}
_MATCH, _LISTED_WORD, _LISTED_NAME, _SURE = 0.05, 1.2, 1.7, 1.0
# Log odds per standard deviation of each field of `Looks`, and of length. A loanword is long and
# unlike native words, while a name may well be native.
_WORD, _NAME, _PLAIN = range(3)  # A token's role, and its row of weights.
_LOOKS_WEIGHTS = np.array([[-0.6, 1.4, 0.6, 1.1], [0, 0.4, 0.3, 0], [-0.7, 0, 0.7, 0]])
_UNTAGGED_GAIN = 0.4  # With no tags to say how common terms are, the ratio counts as it stands.
_SHARPNESS = 2  # The classifier blurs the guesses again, since it knows less of a held-out word.
_N_ROUNDS, _N_FOLDS = 3, 5


def guess_labels(
    tokens: Tokens, is_eligible: Bools, is_sure: Bools, spellings: Spellings, threads: int | None
) -> Float64s:
    """Each token's probability of being a term. `is_sure` marks the words that rules picked.

    Rounds alternate between the labels and character models of both kinds of word, as in EM.
    """
    chosen, words, counts = np.flatnonzero(is_eligible), tokens.chosen(is_eligible), tokens.counts
    is_listed = np.array([word in spellings.listed for word in tokens.words])
    prior = _prior(tokens, is_listed) + _SURE * is_sure[tokens.ids]
    log_match = np.full(len(words), -np.inf)
    if spellings.matcher is not None:
        log_match = spellings.matcher.log_probs(words, threads)
    labels, odds = sigmoid(prior), np.zeros((len(_LOOKS_WEIGHTS), len(counts)))
    roles = np.select([tokens.tags == PROPER, tokens.tags == UNTAGGED], [_NAME, _PLAIN], _WORD)
    for _ in range(_N_ROUNDS):
        shares = np.minimum(np.bincount(tokens.ids, labels) / counts, 1)[chosen]
        looks = Looks(*_held_out_looks(words, shares, spellings.listed))
        cues = np.column_stack([*looks, [len(word) for word in words]])
        standard = (cues - cues.mean(axis=0)) / (cues.std(axis=0) + 1e-6)
        matched = _MATCH * match_gain(log_match, looks.log_native)
        odds[:, chosen] = (standard @ _LOOKS_WEIGHTS.T).T + matched
        odds[_PLAIN, chosen] += _UNTAGGED_GAIN * looks.trigram_gain
        labels = sigmoid(prior + odds[roles, tokens.ids])
    return sigmoid(_SHARPNESS * (prior + odds[roles, tokens.ids])) * is_eligible[tokens.ids]


def _prior(tokens: Tokens, is_listed: Bools) -> Float64s:
    def by_tag(odds: dict[str, float], tags: Int32s, default: float = 0.0) -> Float64s:
        return np.array([odds.get(tag, default) for tag in TAGS])[tags]

    is_proper, counts = tokens.tags == PROPER, tokens.counts
    common_share = np.bincount(tokens.ids, tokens.is_tagged & ~is_proper) / counts
    listed, usual_count = is_listed[tokens.ids], max(len(tokens.ids) / 20_000, 1)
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


def _held_out_looks(words: list[str], shares: Float64s, listed: frozenset[str]) -> Float64s:
    """Each word under models that never saw it, or it would only confirm its own label."""
    looks = np.zeros((len(Looks._fields), len(words)))
    for fold in range(min(_N_FOLDS, len(words))):
        own = slice(fold, None, _N_FOLDS)
        others = [word for index, word in enumerate(words) if index % _N_FOLDS != fold]
        models = LetterModels.fit(others, np.delete(shares, own), sorted(listed - set(words[own])))
        looks[:, own] = models.looks(words[own])
    return looks
