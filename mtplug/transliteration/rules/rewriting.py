"""A generator that spells by written rules instead of a trained model. It compiles nothing."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from operator import itemgetter
from pathlib import Path

import numpy as np
import regex

from mtplug._arrays import Float64s
from mtplug.lexicon.bilingual import BilingualLexicon
from mtplug.storage.folder import Part
from mtplug.transliteration.generator import CandidatePool

_LOG_LETTER = -math.log(30)  # Every letter, and the end of a word, is taken to be as likely.
# The next three were set by judgement.
_LOG_UNRELATED = -10.0  # For a pair that no rule explains, beyond the chance of its two words.
_MAX_COST = 11.0  # A listed word that costs more to reach is not proposed.
_N_UNLISTED = 8  # Spellings outside the word list. A pool that is larger than usual gets more.
_USUAL_POOL_SIZE = 50
# The cost of the lexicon's first spelling, and what its later ones add for each nat of their
# weights. Set by judgement, so that no word frequency outweighs the lexicon.
_LEXICON_COST, _LEXICON_SCALE = -14.0, 3.0
# The one model of this kind that mtplug makes is the built-in one, whose words are wordfreq's.
_LICENCE = Path(__file__).parent / "data" / "wordfreq-licence.txt"
_SYMBOLS_ROW = "{SIGNS}"  # The name of the row that gives `copied_symbols`.
_Spellings = tuple[tuple[str, float], ...]


class RewritingModel:
    """Rules cut a word into pieces, and each piece has spellings with costs.

    Beside the cheapest spellings it proposes all of `words` that the rules can reach, and the
    spellings that a bilingual lexicon has for the word.
    """

    method = "rules"
    default_weights = (1.0,)

    def __init__(
        self, rows: Sequence[str], words: Iterable[str], lexicon: BilingualLexicon | None = None
    ) -> None:
        self._lexicon = lexicon
        self._rows, self._words = list(rows), sorted(words)
        names: dict[str, str] = {}
        patterns: list[str] = []
        self._spellings: dict[str | None, _Spellings] = {}
        for row in rows:
            pattern, cells = row.split("\t")
            if regex.fullmatch(r"\{\w+\}", pattern):
                names[pattern] = cells
                continue
            name = f"rule{len(patterns)}"
            patterns.append(
                f"(?P<{name}>{regex.sub(r'[{][A-Z]+[}]', lambda m: names[m[0]], pattern)})"
            )
            self._spellings[name] = tuple(map(_parse_spelling, cells.split()))
        self._pattern = regex.compile("|".join(patterns))
        self.letters = frozenset(
            letter
            for letter in regex.findall(r"[^\x00-\x7f]|'", "".join(patterns))
            if self._pattern.match(f"-{letter}-", 1)
        )
        forms = (cell.split("=") for cell in names.get(_SYMBOLS_ROW, "").split())
        self.copied_symbols = {ord(symbol): form for symbol, form in forms}
        self._cached_pieces = lru_cache(maxsize=1 << 12)(self._pieces)

    def _pieces(self, word: str) -> list[_Spellings]:
        return [self._spellings[match.lastgroup] for match in self._pattern.finditer(word)]

    def generate(self, words: Sequence[str], size: int) -> CandidatePool:
        lists, n_unlisted = [], _N_UNLISTED + max(size - _USUAL_POOL_SIZE, 0)
        for word in words:
            pieces = self._cached_pieces(word)
            costs = {**_cheapest(pieces, n_unlisted), **self._listed(pieces)}
            for text, weight in self._lexicon.spellings(word).items() if self._lexicon else ():
                cost = _LEXICON_COST - _LEXICON_SCALE * math.log(weight)
                costs[text] = min(cost, costs.get(text, cost))
            proper = [item for item in costs.items() if item[0] and item[0] == item[0].strip()]
            lists.append(sorted(proper, key=itemgetter(1))[:size])
        features = np.array([-cost for found in lists for _, cost in found]).reshape(-1, 1)
        texts = [text for found in lists for text, _ in found]
        return CandidatePool(
            counts=np.array(list(map(len, lists)), np.int64), texts=texts, features=features
        )

    def _listed(self, pieces: list[_Spellings]) -> dict[str, float]:
        """The listed words among the spellings, found by following only their prefixes."""
        words, prefixes, heads = self._words, self._prefixes, {"": 0.0}
        for spellings in pieces:
            longer: dict[str, float] = {}
            for head, cost in heads.items():
                for tail, extra in spellings:
                    text = head + tail
                    if text in prefixes and cost + extra < longer.get(text, _MAX_COST):
                        longer[text] = cost + extra
            heads = longer
        return {
            text: cost for text, cost in heads.items() if words[bisect_left(words, text)] == text
        }

    @cached_property
    def _prefixes(self) -> set[str]:
        return {word[:end] for word in self._words for end in range(len(word) + 1)}

    def log_joints(self, sources: Sequence[str], targets: Sequence[str]) -> Float64s:
        costs = [
            _least_cost(self._cached_pieces(s), t) for s, t in zip(sources, targets, strict=True)
        ]
        unrelated = self.log_priors(targets) + _LOG_UNRELATED
        joints: Float64s = self.log_priors(sources) + np.maximum(-np.array(costs), unrelated)
        return joints

    def log_priors(self, targets: Sequence[str]) -> Float64s:
        return np.array([_LOG_LETTER * (len(target) + 1) for target in targets])

    def to_part(self) -> Part:
        lexicon = {} if self._lexicon is None else self._lexicon.to_part().words
        words = {"rules": self._rows, "listed": self._words, **lexicon}
        return Part(words=words, files={"wordfreq-licence": _LICENCE})

    @classmethod
    def from_part(cls, part: Part) -> "RewritingModel":
        lexicon = BilingualLexicon.from_part(part) if "entries" in part.words else None
        return cls(part.words["rules"], part.words["listed"], lexicon)


def _parse_spelling(cell: str) -> tuple[str, float]:
    text, _, cost = cell.partition(":")
    return text.replace("_", "").replace("+", " "), float(cost or 0)


def _cheapest(pieces: list[_Spellings], n: int) -> dict[str, float]:
    best = [(0.0, "")]
    for spellings in pieces:
        best = [(cost + extra, head + tail) for tail, extra in spellings for cost, head in best]
        best.sort()
        del best[n:]
    return {text: cost for cost, text in reversed(best)}


def _least_cost(pieces: list[_Spellings], target: str) -> float:
    costs = {0: 0.0}  # By the number of letters spelled so far.
    for spellings in pieces:
        longer: dict[int, float] = {}
        for place, cost in costs.items():
            for tail, extra in spellings:
                if target.startswith(tail, place):
                    end = place + len(tail)
                    if end not in longer or cost + extra < longer[end]:
                        longer[end] = cost + extra
        costs = longer
    return costs.get(len(target), math.inf)
