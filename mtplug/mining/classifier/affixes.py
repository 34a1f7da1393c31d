"""Which beginnings and endings are affixes, judged from one language's words alone.

The lattice cannot tell the silent e of "stone" from the plural s of "schools": both match nothing.
The vocabulary can, since taking s from a word often leaves another word, and taking e seldom does.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from mtplug._arrays import Float64s
from mtplug.mining.lattice.alphabet import letters_of
from mtplug.mining.lattice.stems import MAX_AFFIX, PREFIX, SUFFIX

# For PREFIX and SUFFIX: the share of the words with that affix that are also words without it.
# The entry for ANY_LETTERS, if there is one, is a factor on the odds of all other affixes.
Affixes: TypeAlias = Sequence[Mapping[str, float]]
ANY_LETTERS = ""

# These constants were set by judgement.
_MIN_STEM = 3  # Removing an affix must leave this many letters.
_MIN_COUNTED_STEM = 4  # Learning ignores shorter stems, which are often words by chance.
_MIN_SHARE = 0.02  # An affix with a lower share is not stored.
# An affix's share is squared and scaled into odds, up to a limit.
_ODDS_PER_SQUARED_SHARE = 30.0
_MAX_ODDS = 4.0
# The odds that any k letters are an affix, as in a word that was cut short or joined to another.
_BASE_ODDS = np.outer((0.01, 0.1), 0.4 ** np.arange(MAX_AFFIX))


def learn_affixes(words: Sequence[str]) -> Affixes:
    """For each beginning and ending, measure how often removing it leaves another word."""
    vocabulary = dict.fromkeys(map(letters_of, words))
    n_words: Counter[tuple[int, str]] = Counter()
    n_stems: Counter[tuple[int, str]] = Counter()
    for word in vocabulary:
        for end, affix, stem in _splits(word, _MIN_COUNTED_STEM):
            n_words[end, affix] += 1
            if stem in vocabulary:
                n_stems[end, affix] += 1
    affixes: list[dict[str, float]] = [{}, {}]
    for (end, affix), count in sorted(n_stems.items()):
        share = (count - 1) / (n_words[end, affix] + 5)  # Discounted and smoothed.
        if share >= _MIN_SHARE:
            affixes[end][affix] = round(share, 4)
    return affixes


def affix_probabilities(words: Sequence[str], affixes: Affixes) -> Float64s:
    """`[word, PREFIX or SUFFIX, k]`: the probability that k letters at that end are an affix."""
    as_letters = [letters_of(word) for word in words]
    odds = np.ones((len(words), 2, MAX_AFFIX + 1))
    room = np.array([len(word) - _MIN_STEM for word in as_letters])
    for k in range(1, MAX_AFFIX + 1):
        for end, place in ((PREFIX, slice(k)), (SUFFIX, slice(-k, None))):
            shares = np.array([affixes[end].get(word[place], 0.0) for word in as_letters])
            learned = np.minimum(_ODDS_PER_SQUARED_SHARE * shares**2, _MAX_ODDS)
            base = _BASE_ODDS[end, k - 1] * affixes[end].get(ANY_LETTERS, 1.0)
            odds[:, end, k] = (base + learned) * (room >= k)
        # A doubled letter is one sound: "business" has no plural s.
        odds[:, SUFFIX, k] *= [word[-k - 1 : -k] != word[-k:][:1] for word in as_letters]
    odds /= odds.sum(axis=2, keepdims=True)
    return odds


def _splits(word: str, min_stem: int) -> Iterator[tuple[int, str, str]]:
    for k in range(1, min(MAX_AFFIX, len(word) - min_stem) + 1):
        yield PREFIX, word[:k], word[k:]
        yield SUFFIX, word[-k:], word[:-k]
