"""Labels from parallel text: a token is a term if its translation holds its transliteration."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Float64s
from mtplug.mining.mine import mine
from mtplug.mining.results import MinedPair
from mtplug.text.links import Link
from mtplug.text.normalize import normalize
from mtplug.ttt.tokens import Tokens

_CLOSE_LABEL = 0.4  # The same word but for an ending: half spelled and half translated.
_MIN_CLOSE_LENGTH = 5
_RARE = 100_000  # A word that comes once in so many tokens needs no extra evidence.
_UNLINKED_WEIGHT = 0.3  # A token with no link may be a term that the translator left out.


class LinkLabels(NamedTuple):
    labels: Float64s
    weights: Float64s
    pairs: list[list[tuple[str, str]]]  # Each sentence's exact transliterations.
    targets: list[list[str]]

    def pairs_in(self, sentences: Bools) -> set[tuple[str, str]]:
        return {pair for index in np.flatnonzero(sentences) for pair in self.pairs[index]}

    def targets_in(self, sentences: Bools) -> set[str]:
        return {word for index in np.flatnonzero(sentences) for word in self.targets[index]}


def label_by_links(
    tokens: Tokens,
    targets: Iterable[Sequence[str]],
    links: Iterable[Sequence[Link]],
    threads: int | None,
) -> LinkLabels:
    """Mine the linked pairs. A mined pair then counts wherever both its words meet."""
    key = cache(normalize)
    words = [tokens.words[index] for index in tokens.ids.tolist()]
    translations = [list(map(key, sentence)) for sentence in targets]
    starts = tokens.starts.tolist()
    weights = np.repeat([_UNLINKED_WEIGHT * bool(t) for t in translations], np.diff(starts))
    linked: dict[tuple[str, str], None] = {}
    for start, translation, sentence_links in zip(starts[:-1], translations, links, strict=True):
        for i, j in sentence_links:
            weights[start + i] = 1
            linked[words[start + i], translation[j]] = None
    candidates = [pair for pair in linked if all(any(map(str.isalpha, word)) for word in pair)]
    usual_count = max(len(words) / _RARE, 1)
    commonness = dict(zip(tokens.words, (tokens.counts / usual_count).tolist(), strict=True))
    spelled: dict[str, list[MinedPair]] = {}
    for pair in mine(candidates, threads=threads).all() if candidates else ():
        if pair.label != "other" and (doubted := _doubted(pair, commonness[pair.source])):
            spelled.setdefault(pair.source, []).append(doubted)
    labels, pairs = np.zeros(len(words)), []
    for index, translation in enumerate(translations):
        present, exact = set(translation), []
        for place in range(starts[index], starts[index + 1]):
            best = next((p for p in spelled.get(words[place], ()) if p.target in present), None)
            if best is not None:
                labels[place], weights[place] = best.probability, 1
                exact += [(best.source, best.target)] * (best.label == "transliteration")
        pairs.append(exact)
    return LinkLabels(labels, weights, pairs, translations)


def _doubted(pair: MinedPair, commonness: float) -> MinedPair | None:
    """The pair with the label for its tokens as its probability, if it is still believed.

    The miner's prior is that of distinct words, most of which are rare. Common words are seldom
    terms, and are short enough to look like their translations by chance, as दो and two do.
    """
    exact = pair.probability / (pair.probability + (1 - pair.probability) * max(commonness, 1))
    if exact > 0.5:
        return pair._replace(probability=exact)
    if min(len(pair.source), len(pair.target)) < _MIN_CLOSE_LENGTH:
        return None
    return pair._replace(probability=exact + _CLOSE_LABEL * (1 - exact), label="close")
