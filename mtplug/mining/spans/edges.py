"""Moving the ends of a mined run to where the segmenter made no cut.

In Thai and its neighbours a letter is less than a syllable, and a name's first or last letter often
makes a word of the dictionary with the letters beside it: ลมา|ดริด for Madrid after Real. Katakana
words are often left joined: シリコンバレー for Silicon. Trying every such end for every run would
be too slow, so only the runs that were mined are tried again.
"""

from collections.abc import Sequence
from functools import cache
from itertools import product

import numpy as np
import regex

from mtplug.mining.classifier.model import PairClassifier
from mtplug.mining.mixture.executor import Workers
from mtplug.mining.pairs import WordPairs
from mtplug.mining.spans.mining import BestPairs
from mtplug.mining.spans.search import Texts
from mtplug.text.normalize import normalize
from mtplug.text.scripts import script_of
from mtplug.text.tokens.segmentation import segment
from mtplug.text.tokens.words import letter_runs

# These were chosen by reading the pairs mined from the Thai news of docs/benchmarks.md.
_MAX_SHIFT = 3  # In clusters of letters.
_MOVE_ODDS = 0.1  # The odds that an end is at some place inside a piece, against the piece's own.
_STRAY_ODDS = 1.0  # The same for dropping one letter that may belong to the next word.
_ATTESTED_ODDS = 10.0  # The same for a shorter run that was mined with the same partner.
# These were chosen in the same way on the Japanese news.
_KANA_ODDS = 0.02
_MIN_KANA_WORD = 3  # Any fewer characters are the name's own ending, and are not dropped.
# These two only save time.
_MIN_PROBABILITY = 0.1
_N_LINES = 5

_SCRIPTS_KEPT_AS_CUT = ("Han", "Hiragana")


def written_pairs(
    found: BestPairs,
    texts: Texts,
    sentences: Sequence[tuple[str, str]],
    classifier: PairClassifier,
    workers: Workers,
) -> list[list[str]]:
    """Each side of the pairs as it is written, with the ends of runs where they sound best."""
    ids = found.pairs.source, found.pairs.target
    sides = [
        [text.vocabulary.surface_forms[entry] for entry in entries.tolist()]
        for text, entries in zip(texts, ids, strict=True)
    ]
    rows = np.flatnonzero(np.add(*found.posteriors) > _MIN_PROBABILITY)
    in_both = texts[0].incidence[:, ids[0][rows]] * texts[1].incidence[:, ids[1][rows]]
    meetings = dict(zip(rows.tolist(), in_both.T.tolil().rows, strict=True))
    for side in (side for side in range(2) if texts[side].is_unspaced):
        runs, partners = sides[side], sides[1 - side]
        mined = {(runs[row], partners[row]) for row in meetings}
        tried = []
        for row, numbers in meetings.items():
            lines = [sentences[number][side] for number in numbers[:_N_LINES]]
            for run, odds in _variants(runs[row], lines).items():
                is_attested = len(run) < len(runs[row]) and (run, partners[row]) in mined
                tried.append((row, run, _ATTESTED_ODDS if is_attested else odds))
        if tried:
            words = ((normalize(run), normalize(partners[row])) for row, run, _ in tried)
            pairs = WordPairs.of(words)
            ratios = classifier.ratios(pairs.swapped() if side else pairs, workers).sum(axis=0)
            for at in np.argsort(ratios * [odds for *_, odds in tried], kind="stable").tolist():
                row, run, _ = tried[at]
                runs[row] = run  # The best comes last.
    return sides


def _variants(run: str, lines: Sequence[str]) -> dict[str, float]:
    """The run and the texts near it that all the lines have, each with its prior odds."""
    words = (word for line in lines[:1] for word in letter_runs(line) if run in word)
    if script_of(run) in _SCRIPTS_KEPT_AS_CUT or not (word := next(words, None)):
        return {}
    if script_of(run) == "Katakana":
        return _kana_variants(run, word, lines)
    start = word.index(run)
    end = start + len(run)
    cuts = [cluster.start() for cluster in _cluster().finditer(word)] + [len(word)]
    firsts, lasts = _near(start, cuts), _near(end, cuts)
    if len(segment(run)) > 1:  # A word of the dictionary has no stray letter.
        if start > 0 and start + 1 in firsts:
            firsts[start + 1] = _STRAY_ODDS
        if end < len(word) and end - 1 in lasts:
            lasts[end - 1] = _STRAY_ODDS
    variants = {
        word[first:last]: firsts[first] * lasts[last]
        for first, last in product(firsts, lasts)
        if last - first > 1 and all(word[first:last] in line for line in lines)
    }
    return variants | {run: 1.0}


def _kana_variants(run: str, word: str, lines: Sequence[str]) -> dict[str, float]:
    """The same for katakana. One end may move to any syllable of the katakana around the run."""
    around = next((text for text in _katakana().findall(word) if run in text), run)
    start = around.index(run)
    cuts = [syllable.start() for syllable in _syllable().finditer(around)] + [len(around)]
    texts = (text for cut in cuts for text in (around[start:cut], around[cut : start + len(run)]))
    variants = (
        text
        for text in texts
        if (len(text) > len(run) or 1 < len(text) <= len(run) - _MIN_KANA_WORD)
        and all(text in line for line in lines)
    )
    return dict.fromkeys(variants, _KANA_ODDS) | {run: 1.0}


@cache
def _katakana() -> regex.Pattern[str]:
    return regex.compile(r"[\p{Katakana}\p{Lm}\p{M}]+")


@cache
def _syllable() -> regex.Pattern[str]:
    """A kana with the small kana, the final n and the long vowel marks after it."""
    return regex.compile(r".[ァィゥェォャュョッン\p{Lm}\p{M}]*")


def _near(place: int, cuts: list[int]) -> dict[int, float]:
    """The places to which an end may move, with their odds."""
    at = int(np.searchsorted(cuts, place))
    near = cuts[max(at - _MAX_SHIFT, 0) : at + _MAX_SHIFT + 1]
    return dict.fromkeys(near, _MOVE_ODDS) | {place: 1.0}


@cache
def _cluster() -> regex.Pattern[str]:
    """Letters that no word ends amid: a consonant with its marks, vowels and stacked consonants.

    Thai and Lao write some vowels before their consonant, and others as letters after it.
    """
    stacked, silenced = r"[\u17d2\u1039]\p{L}", r"\p{L}\p{M}?[\u0e4c\u0ecc\u17cd\u103a]"
    return regex.compile(
        rf"\p{{Logical_Order_Exception}}*.(?:{stacked}|{silenced}|[\p{{M}}\p{{Cf}}ะาำະາຳ])*"
    )
