"""How likely a pair of spans is to be a transliteration, apart from how alike the two sound.

Everything here is estimated on the text in hand, so it holds for any language, and a text too
short to tell has one prior for all its pairs.
"""

from collections import Counter

import numpy as np

from mtplug._arrays import Float64s, Int32s, Int64s
from mtplug.mining.pairs import WordPairs
from mtplug.mining.spans.search import Texts
from mtplug.mining.spans.text import N_KINDS, SpanText

# These constants were set by judgement.
_N_LEVELS = 4
_N_PASSES = 10
_STRENGTH = 2.0  # A pseudo-count of transliterations, which draws each factor towards 1.
_MAX_PRIOR = 0.9
_KEPT_SHARE = 0.3  # The discount leaves a character at least this share of its count.
_SAMPLE_SIZE = 200_000  # The text's characters are counted in about this many of its spans.
# Names are taken to have this many more characters, drawn from the whole text. Of 300, 1,000 and
# 3,000, this found the most names in the Chinese news of docs/benchmarks.md.
_SMOOTHING = 1000.0
# On the same text, 0.6 lost the first character of 埃尔多安, and 1 ran on into next names.
_RIVAL_CREDIT = 0.8

_SHAPE = _N_LEVELS**3, N_KINDS**2
N_GROUPS = _SHAPE[0] * _SHAPE[1]


def groups_of(texts: Texts, pairs: WordPairs) -> Int64s:
    """Each pair's group, by the company that its spans keep, and by their kinds.

    The company is how often the two meet, and in what share of each one's lines.
    """
    meetings = np.asarray(pairs.weights, np.float64)
    company, kinds = _level(meetings), np.zeros(len(pairs), np.int64)
    for text, ids in zip(texts, (pairs.source, pairs.target), strict=True):
        company = company * _N_LEVELS + _level(text.line_counts[ids] / meetings)
        kinds = kinds * N_KINDS + text.kinds[ids]
    return company * _SHAPE[1] + kinds


def _level(values: Float64s) -> Int64s:
    """The exponent of about the nearest power of two."""
    return np.asarray(np.minimum(np.log2(values * 1.4), _N_LEVELS - 1), np.int64)


def group_priors(found: Float64s, sizes: Int64s) -> Float64s:
    """Each group's prior, given its size and the transliterations that were `found` in it.

    Most groups are small, so a prior is a product: the whole text's, a factor for the company and
    a factor for the kinds. They are fitted by iterative scaling.
    """
    found, sizes = found.reshape(_SHAPE), sizes.reshape(_SHAPE)
    base = (found.sum() + 0.5) / (sizes.sum() + 1)
    by_kinds = np.ones(_SHAPE[1])
    for _ in range(_N_PASSES):
        by_company = (found.sum(axis=1) + _STRENGTH) / (base * sizes @ by_kinds + _STRENGTH)
        by_kinds = (found.sum(axis=0) + _STRENGTH) / (base * by_company @ sizes + _STRENGTH)
    return np.asarray(np.minimum(base * np.outer(by_company, by_kinds), _MAX_PRIOR).ravel())


def character_ratios(text: SpanText, ids: Int32s, weights: Float64s) -> tuple[Float64s, Float64s]:
    """For each of `ids`, how much likelier its characters are in a transliteration than elsewhere.

    `weights` says how far each is taken to be one. Chinese spells names with a few hundred
    characters, and Thai favours some letters, so this tells names apart where sound cannot.

    The second result gives less credit for the characters that are usual in names. It is for
    comparing runs that overlap, where the first would favour taking in part of the next name.
    """
    words = text.vocabulary.words
    entries, rows = np.unique(ids, return_inverse=True)
    runs = [words[entry] for entry in entries.tolist()]
    codes = np.frombuffer("".join(runs).encode("utf-32-le"), "<i4")
    alphabet, characters = np.unique(codes, return_inverse=True)
    owners = np.repeat(np.arange(len(runs)), [len(run) for run in runs])
    in_names = np.bincount(characters, np.minimum(np.bincount(rows, weights), 1)[owners])
    in_text = Counter("".join(words[:: 1 + len(words) // _SAMPLE_SIZE]))
    shares = np.array([in_text[chr(code)] + 1 for code in alphabet.tolist()]) / in_text.total()
    # A character loses one count, so that a run is little evidence for itself.
    discounted = np.maximum(in_names - 1, _KEPT_SHARE * in_names)
    logs = np.log((discounted / shares + _SMOOTHING) / (in_names.sum() + _SMOOTHING))[characters]
    tempered = np.minimum(logs, _RIVAL_CREDIT * logs)
    return np.exp(np.bincount(owners, logs))[rows], np.exp(np.bincount(owners, tempered))[rows]
