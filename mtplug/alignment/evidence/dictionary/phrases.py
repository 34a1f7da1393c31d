"""Finding the words and phrases of one side of a dictionary in a text."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Int32s, Int64s
from mtplug.alignment.corpus.ranges import equal_rows, ranges
from mtplug.text.vocabulary import Vocabulary

# A word may be a form of a headword if it has all but the headword's last letters, and then a short
# ending of its own. The lengths were set by judgement. On the `learn.gold` lines of Russian and
# Chinese, exact forms alone had 0.8 more AER.
_MIN_STEM, _MAX_DROPPED, _MAX_ENDING = 4, 2, 4


class Headwords(NamedTuple):
    """Word w of a text may be a form of each of `numbers[starts[w]:starts[w + 1]]`."""

    starts: Int64s
    numbers: Int64s
    is_exact: Bools


class Occurrences(NamedTuple):
    """Phrases in one side of a shard. Their positions count the tokens of that whole side."""

    sentences: Int64s
    firsts: Int64s
    lengths: Int64s
    phrases: Int64s
    is_exact: Bools


class PhraseIndex:
    """A trie of phrases. A phrase's number is its node, and a single word's is its headword."""

    def __init__(self, phrases: Sequence[str]) -> None:
        """Each phrase is normalised words with a space between them."""
        distinct = dict.fromkeys(phrases, 0)
        self._headwords = Vocabulary(" ".join(distinct).split(" "))
        children: dict[int, int] = {}
        for phrase in distinct:
            node, *rest = map(self._headwords.find, phrase.split(" "))
            for step in rest:
                node = children.setdefault(node << 32 | step, len(self._headwords) + len(children))
            distinct[phrase] = node
        self.numbers: Int64s = np.array([distinct[phrase] for phrase in phrases], np.int64)
        self._edges, self._children = (
            np.array(sorted(children.items()), np.int64).reshape(-1, 2).T.copy()
        )
        self._by_stem: dict[str, list[int]] = {}
        for number, word in enumerate(self._headwords.words):
            if len(word) >= _MIN_STEM and not any(map(str.isdigit, word)):
                stem = word[: max(len(word) - _MAX_DROPPED, _MIN_STEM)]
                self._by_stem.setdefault(stem, []).append(number)

    def headwords_of(self, words: Sequence[str]) -> Headwords:
        """What each of some normalised words may be a form of."""
        exact = self._headwords.find_all(words)
        starts = [0]
        numbers: list[int] = []
        for word, own in zip(words, exact.tolist(), strict=True):
            found = [
                number
                for length in range(max(len(word) - _MAX_ENDING, _MIN_STEM), len(word) + 1)
                for number in self._by_stem.get(word[:length], ())
            ]
            numbers += found if own < 0 or own in found else [own, *found]
            starts.append(len(numbers))
        column = np.array(numbers, np.int64)
        return Headwords(
            starts=np.array(starts, np.int64),
            numbers=column,
            is_exact=column == np.repeat(exact, np.diff(starts)),
        )

    def find(self, tokens: Int32s, starts: Int64s, headwords: Headwords) -> Occurrences:
        """Every phrase, and every beginning of one, in the sentences that begin at `starts`."""

        def readings(positions: Int64s) -> tuple[Int64s, Int64s]:
            firsts = headwords.starts[tokens[positions]]
            return ranges(firsts, headwords.starts[tokens[positions] + 1] - firsts)

        firsts, rows = readings(np.arange(len(tokens)))
        found = Occurrences(
            sentences=np.repeat(np.arange(len(starts) - 1), np.diff(starts))[firsts],
            firsts=firsts,
            lengths=np.ones_like(firsts),
            phrases=headwords.numbers[rows],
            is_exact=headwords.is_exact[rows],
        )
        by_length = [found]
        while len(found.firsts) and len(self._edges):
            ends = found.firsts + found.lengths
            open_rows = np.flatnonzero(ends < starts[found.sentences + 1])
            owners, rows = readings(ends[open_rows])
            codes = found.phrases[open_rows[owners]] << 32 | headwords.numbers[rows]
            kept, edges = equal_rows(codes, self._edges)
            shorter = Occurrences._make(column[open_rows[owners[kept]]] for column in found)
            found = shorter._replace(
                lengths=shorter.lengths + 1,
                phrases=self._children[edges],
                is_exact=shorter.is_exact & headwords.is_exact[rows[kept]],
            )
            by_length.append(found)
        return Occurrences(*map(np.concatenate, zip(*by_length, strict=True)))
