"""Soft labels for text with no translation, from spelling, frequency and parts of speech."""

import numpy as np

from mtplug._arrays import Bools, Float64s
from mtplug.ttt.evidence import Spellings, match_gain
from mtplug.ttt.regression import sigmoid
from mtplug.ttt.spelling import LetterModels, Looks
from mtplug.ttt.tokens import PROPER, TAGS, Tokens

# The log odds of a term, before its spelling is seen. Untagged words go by their frequency.
_TAG_ODDS = {"PROPN": 2.0, "X": -1.0, "NOUN": -3.0, "ADJ": -5.5, "_": -2.5}
_OTHER_TAG_ODDS = -9.0
_PER_DOUBLING = -0.3
_COMMON_WORD = -6.0  # For a proper noun that is elsewhere an ordinary word, as in a body's name.
_MATCH, _LISTED, _SURE = 0.1, 1.0, 1.0
# Log odds per standard deviation of each field of `Looks`. A loanword is above all unlike native
# words, while a name may well be native.
_WORD_WEIGHTS, _NAME_WEIGHTS = np.array([-1.4, 0.4, 0.7]), np.array([0.0, 0.4, 0.3])
_N_ROUNDS, _N_FOLDS = 2, 5


def guess_labels(
    tokens: Tokens, is_eligible: Bools, is_sure: Bools, spellings: Spellings, threads: int | None
) -> Float64s:
    """Each token's probability of being a term. `is_sure` marks the words that rules picked.

    Rounds alternate between the labels and character models of both kinds of word, as in EM.
    """
    chosen = np.flatnonzero(is_eligible)
    words, counts = [tokens.words[index] for index in chosen.tolist()], tokens.counts
    is_listed = np.array([word in spellings.listed for word in tokens.words])
    prior = _prior(tokens) + (_LISTED * is_listed + _SURE * is_sure)[tokens.ids]
    log_match = np.full(len(words), -np.inf)
    if spellings.matcher is not None:
        log_match = spellings.matcher.log_probs(words, threads)
    labels, odds = sigmoid(prior), np.zeros((2, len(counts)))
    is_proper = (tokens.tags == PROPER).astype(int)
    for _ in range(_N_ROUNDS):
        shares = np.minimum(np.bincount(tokens.ids, labels) / counts, 1)[chosen]
        looks = _held_out_looks(words, shares, spellings.listed)
        standard = (looks.T - looks.mean(axis=1)) / (looks.std(axis=1) + 1e-6)
        matched = _MATCH * match_gain(log_match, Looks(*looks).log_native)
        odds[:, chosen] = standard @ _WORD_WEIGHTS + matched, standard @ _NAME_WEIGHTS + matched
        labels = sigmoid(prior + odds[is_proper, tokens.ids])
    return labels * is_eligible[tokens.ids]


def _prior(tokens: Tokens) -> Float64s:
    by_tag = np.array([_TAG_ODDS.get(tag, _OTHER_TAG_ODDS) for tag in TAGS])[tokens.tags]
    is_proper, counts = tokens.tags == PROPER, tokens.counts
    common_share = np.bincount(tokens.ids, tokens.is_tagged & ~is_proper) / counts
    by_use = _COMMON_WORD * common_share[tokens.ids] * is_proper
    usual_count = max(len(tokens.ids) / 20_000, 1)
    by_frequency = _PER_DOUBLING * np.log2(np.maximum(counts / usual_count, 1))[tokens.ids]
    prior: Float64s = by_tag + by_use + by_frequency * (tokens.tags == 0)
    return prior


def _held_out_looks(words: list[str], shares: Float64s, listed: frozenset[str]) -> Float64s:
    """Each word under models that never saw it, or it would only confirm its own label."""
    looks = np.zeros((len(Looks._fields), len(words)))
    for fold in range(min(_N_FOLDS, len(words))):
        own = slice(fold, None, _N_FOLDS)
        others = [word for index, word in enumerate(words) if index % _N_FOLDS != fold]
        models = LetterModels.fit(others, np.delete(shares, own), sorted(listed - set(words[own])))
        looks[:, own] = models.looks(words[own])
    return looks
