"""Labels from parallel text: a token is a term if its translation holds its transliteration."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Float64s
from mtplug._facade import unwrap
from mtplug.mining.mine import mine
from mtplug.mining.pairs import WordPairs
from mtplug.text.corpora.links import Link
from mtplug.text.normalize import normalize
from mtplug.ttt.tokens import Tokens

# That common words need more evidence, as these two say, was chosen on held-out text.
_FREQUENCY_EXPONENT = 0.7  # The odds of a pair fall with this power of its source word's frequency.
_RARE = 100_000  # A word that comes once in so many tokens needs no extra evidence.
# These were set by judgement.
_CLOSE_LABEL = 0.5  # The same word but for an ending is half spelled and half translated.
_INITIALS_LABEL = 0.9
_UNLINKED_WEIGHT = 0.3  # A token with no link may be a term that the translator left out.


class LinkLabels(NamedTuple):
    """Each token's label and weight, and what each sentence teaches about spelling."""

    labels: Float64s
    weights: Float64s
    pairs: list[list[tuple[str, str]]]  # Each sentence's exact transliterations.
    targets: list[list[str]]  # Each sentence's translation, normalised.

    def pairs_in(self, sentences: Bools) -> set[tuple[str, str]]:
        return {pair for index in np.flatnonzero(sentences) for pair in self.pairs[index]}

    def targets_in(self, sentences: Bools) -> set[str]:
        return {word for index in np.flatnonzero(sentences) for word in self.targets[index]}


class _MinedTarget(NamedTuple):
    label: float
    target: str
    is_exact: bool


def label_by_links(
    tokens: Tokens,
    targets: Iterable[Sequence[str]],
    links: Iterable[Sequence[Link]],
    threads: int | None,
) -> LinkLabels:
    """Mine the linked pairs. A mined pair then counts wherever both its words meet."""
    key, starts = cache(normalize), tokens.starts.tolist()
    words = [tokens.words[index] for index in tokens.ids.tolist()]
    labels, weights = np.zeros((2, len(words)))
    translations: list[list[str]] = []
    linked: dict[tuple[str, str], None] = {}
    for (start, end), target, own in zip(pairwise(starts), targets, links, strict=True):
        translations.append(list(map(key, target)))
        weights[start:end] = _UNLINKED_WEIGHT if target else 0
        sharing = Counter(j for _, j in own)
        for i, j in own:
            weights[start + i] = 1
            linked[words[start + i], translations[-1][j]] = None
            if sharing[j] == 1 and _spells_initials(words[start + i], target[j]):
                labels[start + i] = _INITIALS_LABEL
    spelled, pairs = _mined(tokens, linked, threads), []
    for (start, end), translation in zip(pairwise(starts), translations, strict=True):
        present, exact = set(translation), []
        for place in range(start, end):
            best = next((p for p in spelled.get(words[place], ()) if p.target in present), None)
            if best is not None:
                labels[place], weights[place] = max(best.label, labels[place]), 1
                exact += [(words[place], best.target)] * best.is_exact
        pairs.append(exact)
    return LinkLabels(
        labels=labels * bool(spelled), weights=weights, pairs=pairs, targets=translations
    )


def _spells_initials(word: str, target: str) -> bool:
    """Whether a word is as long as the names of an acronym's letters, as बीबीसी is for BBC.

    The miner, which matches letter with letter, misses those.
    """
    is_acronym = 3 <= len(target) <= 5 and target.isupper() and target.isalpha()
    return is_acronym and 1.6 <= len(word) / len(target) <= 2.5


def _mined(
    tokens: Tokens, linked: Iterable[tuple[str, str]], threads: int | None
) -> dict[str, list[_MinedTarget]]:
    """The target words that each source word spells, best first.

    The miner's prior is that of distinct words, most of which are rare. Common words are seldom
    terms, and are short enough to look like their translations by chance, as दो and two do. So
    they need more evidence.
    """
    pairs = [pair for pair in linked if all(any(map(str.isalpha, word)) for word in pair)]
    miner = mine(pairs, threads=threads).miner if pairs else None
    if miner is None:
        return {}
    exact, close = unwrap(miner).classify(WordPairs.of(pairs), threads)
    usual_count = max(len(tokens.ids) / _RARE, 1)
    word_penalties = np.maximum(tokens.counts / usual_count, 1) ** _FREQUENCY_EXPONENT
    penalties = dict(zip(tokens.words, word_penalties.tolist(), strict=True))
    alike = np.clip((exact + close).astype(np.float64), 1e-9, 1)
    posterior = alike / (alike + (1 - alike) * [penalties[source] for source, _ in pairs])
    rows = np.flatnonzero(posterior > 0.5).tolist()
    has_exact = {pairs[row][0] for row in rows if exact[row] > 0.5}
    spelled: dict[str, list[_MinedTarget]] = {}
    for row in rows:
        source, target = pairs[row]
        # For a word that is elsewhere spelled exactly, the extra ending is the translation's.
        share = (
            1.0 if source in has_exact else (exact[row] + _CLOSE_LABEL * close[row]) / alike[row]
        )
        found = _MinedTarget(
            label=min(float(posterior[row] * share), 1.0),
            target=target,
            is_exact=bool(exact[row] > 0.5),
        )
        spelled.setdefault(source, []).append(found)
    return {source: sorted(found, reverse=True) for source, found in spelled.items()}
