"""What the spans of this text look like in the translation, learned from a first placing.

No rule here knows a language. In Russian a capital inside a sentence mostly marks a name, and in
German it does not. In Chinese, some characters do little but spell names. The counts show which.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mtplug.projection.pairs import is_mark

# These two were chosen with the costs in `placement`, and the others by judgement.
_BONUS_WEIGHT = 0.7
_NEUTRAL_SHARE = 0.2  # A word that is in a span this often gets no bonus, and a rarer one loses.
_N_SHAPE_COUNTS = 2  # How many of a word's own occurrences weigh as much as its shape.
_N_PRIOR_TOKENS = 20  # A shape is taken to have this many neutral tokens, before any is seen.
_MIN_NAMES, _MIN_CAPITAL_SHARE = 20, 0.75


class FirstPlace(NamedTuple):
    label: str
    source: Sequence[str]  # Its words.
    tokens: range  # In the target.


class SpanHabits:
    """Counts of the target's words and shapes inside spans, and of each label's capitals."""

    def __init__(self) -> None:
        self._words: Counter[tuple[str, bool]] = Counter()  # By whether they were inside a span.
        self._shapes: Counter[tuple[str, bool]] = Counter()
        self._names: Counter[tuple[str, bool]] = (
            Counter()
        )  # By label, and whether a capital stayed.

    def add(self, target: Sequence[str], places: Sequence[FirstPlace]) -> None:
        inside = _inside(places)
        self._words.update((word, j in inside) for j, word in enumerate(target))
        self._shapes.update((shape, j in inside) for j, shape in enumerate(_shapes(target)))
        for label, source, run in places:
            if _is_name(source):
                self._names[label, _has_capital(target[run.start : run.stop])] += 1

    def bonuses(self, target: Sequence[str], places: Sequence[FirstPlace]) -> list[float]:
        """For each token that was added, by how likely it is to be in a span, judged by others."""
        inside, bonuses = _inside(places), []
        for j, (word, shape) in enumerate(zip(target, _shapes(target), strict=True)):
            n_in, n_out = self._shapes[shape, True], self._shapes[shape, False]
            by_shape = (n_in + _N_PRIOR_TOKENS * _NEUTRAL_SHARE) / (n_in + n_out + _N_PRIOR_TOKENS)
            n_in, n_out = self._words[word, True], self._words[word, False]
            share = (n_in - (j in inside) + _N_SHAPE_COUNTS * by_shape) / (
                n_in + n_out - 1 + _N_SHAPE_COUNTS
            )
            bonuses.append(_BONUS_WEIGHT * (share - _NEUTRAL_SHARE))
        return bonuses

    def is_no_longer_a_name(self, label: str, source: Sequence[str], target: Sequence[str]) -> bool:
        """Whether a name became one word in lower case, though its label's names keep capitals.

        That is mostly an adjective or a common noun: "of France" as "français".
        """
        n_kept, n_lost = self._names[label, True], self._names[label, False]
        keeps_capitals = n_kept >= max(_MIN_NAMES, _MIN_CAPITAL_SHARE * (n_kept + n_lost))
        return keeps_capitals and _is_name(source) and len(target) == 1 and target[0].islower()


def _inside(places: Iterable[FirstPlace]) -> set[int]:
    return {j for place in places for j in place.tokens}


def _has_capital(words: Iterable[str]) -> bool:
    return any(word != word.lower() for word in words)


def _is_name(words: Sequence[str]) -> bool:
    """Whether most of the words have a capital, as in "Bank of England"."""
    cased = [word for word in words if word.lower() != word.upper()]
    return 2 * sum(not word.islower() for word in cased) > len(cased)


def _shapes(words: Iterable[str]) -> list[str]:
    shapes, is_first = [], True
    for word in words:
        if is_mark(word):
            shapes.append("mark")
            continue
        if word[0].isupper():
            shapes.append("first capital" if is_first else "capital")
        elif word[0].islower() or word[0].isdigit():
            shapes.append("lower case" if word[0].islower() else "number")
        else:
            shapes.append("one character" if len(word) == 1 else "no case")
        is_first = False
    return shapes
