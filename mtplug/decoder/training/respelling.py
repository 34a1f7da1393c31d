"""Giving Urdu training text the spellings that the built-in lexicon has.

The variants of a word then share their counts, and a text's habits do not pass for translations.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate, chain

import regex

from mtplug.decoder.training.extraction import AlignedPair
from mtplug.decoder.training.preparation import TrainingCorpus
from mtplug.text.data_files import data_lines

# Prose leaves out the short vowels. A word that mostly has them is rare, and was quoted or taught.
_VOWEL_MARK = regex.compile("[\u064e-\u0652]")


class Respeller:
    """Each row has a pattern for a whole word, a tab, and the words that replace it."""

    def __init__(self, rows: Iterable[str]) -> None:
        cells = (row.split("\t") for row in rows)
        self._changes = [(regex.compile(pattern), usual) for pattern, usual in cells]
        self._respelled = cache(self._respell)

    def words(self, words: Sequence[str]) -> list[str]:
        return list(chain.from_iterable(map(self._respelled, words)))

    def pair(self, pair: AlignedPair) -> AlignedPair:
        """The parts of a target word that is split all get its links."""
        starts = [0, *accumulate(len(self._respelled(word)) for word in pair.target)]
        links = [(i, part) for i, j in pair.links for part in range(starts[j], starts[j + 1])]
        return AlignedPair(pair.source, self.words(pair.target), links)

    def _respell(self, word: str) -> list[str]:
        words = [word]
        for pattern, usual in self._changes:
            found = ((word, pattern.fullmatch(word)) for word in words)
            words = " ".join(
                match.expand(usual) if match else word for word, match in found
            ).split()
        return words


def with_usual_spellings(corpus: TrainingCorpus) -> TrainingCorpus:
    respeller = Respeller(data_lines("mtplug.decoder", "ur.spellings.tsv"))
    return replace(
        corpus,
        pairs=list(map(respeller.pair, corpus.pairs)),
        mono=list(map(respeller.words, corpus.mono)),
        forms={word: text for word, text in corpus.forms.items() if not _VOWEL_MARK.search(text)},
    )
