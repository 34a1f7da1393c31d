"""Surface evidence: scores for rare character n-grams by position (Kirschenbaum 2009, 4.1).

A rule's n-gram starts with ^ if it must open the word, and ends with $ if it must close it.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from mtplug._arrays import Bools, Int64s
from mtplug._errors import InputError
from mtplug.text.lines import Text, line_error, name_of, read_lines
from mtplug.text.normalize import normalize

THRESHOLD = 10  # A word is a sure term if its scores add up to more.
_TOP_SCORE = 10
_RARE_MASS = 0.04  # The share of a position's n-grams that count as rare.


def ngrams(word: str, longest: int) -> Iterator[str]:
    """The pieces of the word between ^ and $, each of which takes up one place."""
    text = f"^{word}$"
    for size in range(1, min(longest, len(text)) + 1):
        for start in range(size == 1, len(text) - size + (size > 1)):
            yield text[start : start + size]


def sure_terms(words: Sequence[str], rules: Mapping[str, float]) -> Bools:
    longest = max(map(len, rules), default=0)
    totals = [sum(rules.get(piece, 0) for piece in ngrams(word, longest)) for word in words]
    return np.array(totals) > THRESHOLD


def learn_rules(words: Sequence[str], counts: Int64s) -> dict[str, float]:
    """Score the rarest letters and pairs of letters at a word's start, at its end and anywhere.

    A word counts by the square root of its frequency, since frequent words are mostly native.
    """
    places: dict[tuple[int, bool, bool], Counter[str]] = {}
    for word, count in zip(words, counts.tolist(), strict=True):
        for piece in ngrams(word, 3):
            opens, closes = piece[0] == "^", piece[-1] == "$"
            size = len(piece) - opens - closes
            if size in (1, 2) and not (opens and closes):
                places.setdefault((size, opens, closes), Counter())[piece] += math.sqrt(count)  # type: ignore[assignment]
    rules: dict[str, float] = {}
    for weights in places.values():
        sizes = np.array(list(weights.values()))
        ordered = np.sort(sizes)
        masses = ordered.cumsum()[np.searchsorted(ordered, sizes, "right") - 1] / sizes.sum()
        scores = np.ceil(_TOP_SCORE * (1 - masses / _RARE_MASS)).tolist()
        rules |= {piece: score for piece, score in zip(weights, scores, strict=True) if score > 0}
    return rules


def read_rules(text: Text) -> dict[str, float]:
    """A rule per line: an n-gram, white space and a score. A line that starts with # is a note."""
    rules: dict[str, float] = {}
    for number, line in enumerate(read_lines(text), 1):
        cells = line.split()
        if not cells or cells[0].startswith("#"):
            continue
        try:
            piece, score = normalize(cells[0]), float(cells[1])
        except (IndexError, ValueError):
            piece, score = "", math.nan
        if len(cells) != 2 or not piece.strip("^$") or not math.isfinite(score):
            problem = f"expected an n-gram and its score, such as 'ng$ 7', not {line[:50]!r}"
            raise line_error(text, number, problem)
        rules[piece] = rules.get(piece, 0) + score
    if not rules:
        raise InputError(f"{name_of(text)} has no rules")
    return rules
