"""Counting translations in word-aligned text.

A word's translations come from its one-to-one and contiguous one-to-many links (Sajjad 2012,
section 3.5.1). Phrases, and the lexical weights of both, follow Koehn, Och and Marcu (2003).
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

from mtplug._progress import progress
from mtplug.alignment.lexical_weights import LexicalTable, linked_words
from mtplug.decoder.models.phrase_table import Entries, PhraseTable

_MAX_GROWTH = 2  # A target may have this many more words than its source. Set by judgement.
# Of a phrase's translation that holds a doubtful word. Both were set by judgement.
_MIN_DOUBTFUL_COUNT, _MIN_DOUBTFUL_SHARE = 2, 0.3
_NULL = ""


class AlignedPair(NamedTuple):
    source: list[str]
    target: list[str]
    links: Sequence[tuple[int, int]]


class Doubts(NamedTuple):
    """The places of a pair's words whose links, or whose lack of a link, may well be wrong."""

    sources: Sequence[int] = ()
    targets: Sequence[int] = ()


def consistent_spans(pair: AlignedPair, max_length: int) -> Iterator[tuple[int, int, int, int]]:
    """The source and target ranges that no link leaves. A single word's target has no gap.

    Where there are phrases, a target may also take in an unlinked word at its edge.
    """
    n_source, n_target = len(pair.source), len(pair.target)
    # The extent of each source word's links in the target, and of each target word's in the source.
    low, high, fertility = [n_target] * n_source, [-1] * n_source, [0] * n_source
    first, last = [n_source] * n_target, [-1] * n_target
    for i, j in pair.links:
        low[i], high[i], fertility[i] = min(low[i], j), max(high[i], j), fertility[i] + 1
        first[j], last[j] = min(first[j], i), max(last[j], i)
    for start in range(n_source):
        left, right = n_target, 0
        for end in range(start + 1, min(start + max_length, n_source) + 1):
            left, right = min(left, low[end - 1]), max(right, high[end - 1] + 1)
            if not 0 < right - left <= end - start + _MAX_GROWTH:
                continue
            if min(first[left:right]) < start or max(last[left:right]) >= end:
                continue
            if end - start > 1 or fertility[start] == right - left:
                yield start, end, left, right
                if max_length > 1 and right < n_target and last[right] < 0:
                    yield start, end, left, right + 1
                if max_length > 1 and left > 0 and last[left - 1] < 0:
                    yield start, end, left - 1, right


def extract_table(
    pairs: Sequence[AlignedPair],
    max_length: int,
    may_be_source: Callable[[str], bool],
    may_be_target: Callable[[str], bool],
    marks: set[str],
    doubts: Sequence[Doubts] | None = None,
) -> PhraseTable:
    """The table of the pairs' translations, made of the words that the two tests let through.

    `marks` may stand in a phrase, and be lost in its translation, but are never added. With the
    `doubts` of each pair, a translation that always holds a doubtful word must be seen more often.
    """
    linked = (linked_words(*pair, null=_NULL) for pair in pairs)
    lexical = LexicalTable(Counter(chain.from_iterable(linked)))
    entries: dict[str, dict[str, tuple[float, float, float]]] = {}
    trusted: set[tuple[str, str]] = set()
    for number, pair in enumerate(progress(pairs, "counting phrases", len(pairs))):
        source, target, _ = pair
        doubt = doubts[number] if doubts else Doubts()
        source_doubts = _running_sums(i in doubt.sources for i in range(len(source)))
        target_doubts = _running_sums(j in doubt.targets for j in range(len(target)))
        direct, inverse = _lexical_weights(lexical, pair)
        bad_source = _running_sums(not (word in marks or may_be_source(word)) for word in source)
        bad_target = _running_sums(not (word in marks or may_be_target(word)) for word in target)
        source_marks = _running_sums(word in marks for word in source)
        target_marks = _running_sums(word in marks for word in target)
        for start, end, left, right in consistent_spans(pair, max_length):
            if bad_source[end] > bad_source[start] or bad_target[right] > bad_target[left]:
                continue
            n_marks = target_marks[right] - target_marks[left]
            if not n_marks <= source_marks[end] - source_marks[start] < end - start:
                continue
            if n_marks == right - left:
                continue
            phrase, text = " ".join(source[start:end]), " ".join(target[left:right])
            found = entries.setdefault(phrase, {})
            n_doubts = source_doubts[end] - source_doubts[start]
            if doubts and not n_doubts + target_doubts[right] - target_doubts[left]:
                trusted.add((phrase, text))
            weights = direct[right] - direct[left], inverse[end] - inverse[start]
            if old := found.get(text):
                found[text] = old[0] + 1, max(old[1], weights[0]), max(old[2], weights[1])
            else:
                found[text] = 1, *weights
    return PhraseTable.of(_without_doubtful(entries, trusted) if doubts else entries)


def _without_doubtful(entries: Entries, trusted: set[tuple[str, str]]) -> Entries:
    """Each word's own links have been weighed, so a count can vouch only for a longer phrase."""
    kept: dict[str, dict[str, tuple[float, float, float]]] = {}
    for source, found in entries.items():
        total = sum(values[0] for values in found.values())
        enough = max(_MIN_DOUBTFUL_COUNT, _MIN_DOUBTFUL_SHARE * total)
        for target, values in found.items():
            if (source, target) in trusted or (" " in source and values[0] >= enough):
                kept.setdefault(source, {})[target] = values
    return kept


def _running_sums(values: Iterator[float]) -> list[float]:
    return [0, *accumulate(values)]


def _lexical_weights(lexical: LexicalTable, pair: AlignedPair) -> tuple[list[float], list[float]]:
    """Running sums of log lex(target | source) over the target, and the reverse."""
    source, target, links = pair
    direct: list[list[float]] = [[] for _ in target]
    inverse: list[list[float]] = [[] for _ in source]
    for i, j in links:
        of_target, of_source = lexical.probabilities(source[i], target[j])
        direct[j].append(of_target)
        inverse[i].append(of_source)
    return _running_sums(
        math.log(sum(found) / len(found) if found else lexical.probabilities(_NULL, word)[0])
        for word, found in zip(target, direct, strict=True)
    ), _running_sums(
        math.log(sum(found) / len(found) if found else lexical.probabilities(word, _NULL)[1])
        for word, found in zip(source, inverse, strict=True)
    )
