"""BLEU and chrF as smooth functions of counts that add up over sentences.

They equal sacrebleu's defaults, but read each reference once for the many lines that are tried.
"""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from sacrebleu.tokenizers.tokenizer_13a import Tokenizer13a

from mtplug._arrays import Float64s

_ORDERS = {"bleu": 4, "chrf": 6}
_TINY = 1e-9


class Objective:
    """Counts are, for each n-gram length, the matches, the line's n-grams and the reference's."""

    def __init__(self, metric: str, references: Sequence[str]) -> None:
        self._is_bleu, self._order = metric == "bleu", _ORDERS[metric]
        tokenizer = Tokenizer13a()  # type: ignore[no-untyped-call]
        self._tokens = lru_cache(maxsize=None)(lambda chunk: tokenizer(chunk).split())
        self._references = [list(map(Counter, self._ngrams(line))) for line in references]
        self._sizes = [[sum(grams.values()) for grams in found] for found in self._references]

    def _ngrams(self, line: str) -> list[list[str]]:
        chunks = line.split()
        if self._is_bleu:
            items = [token + " " for chunk in chunks for token in self._tokens(chunk)]
        else:
            items = list("".join(chunks))
        levels = [items]
        for size in range(1, self._order):
            levels.append(list(map(str.__add__, levels[-1], items[size:])))
        return levels

    def counts(self, number: int, line: str) -> list[int]:
        counts: list[int] = []
        levels = zip(self._ngrams(line), self._references[number], self._sizes[number], strict=True)
        for grams, reference, size in levels:
            shared = list(filter(reference.__contains__, grams))
            n_matches = len(shared)
            if len(set(shared)) < n_matches:
                n_matches = sum(min(n, reference[gram]) for gram, n in Counter(shared).items())
            counts += n_matches, len(grams) if size or self._is_bleu else 0, size
        return counts

    def score(self, counts: Float64s) -> Float64s:
        """The score, from 0 to 100, of the counts along the last axis."""
        matches, own, reference = (counts[..., kind::3] + _TINY for kind in range(3))
        if self._is_bleu:
            brevity = np.minimum(1 - reference[..., 0] / own[..., 0], 0)
            bleu: Float64s = 100 * np.exp(np.log(matches / own).mean(axis=-1) + brevity)
            return bleu
        precision, recall = (matches / own).mean(axis=-1), (matches / reference).mean(axis=-1)
        chrf: Float64s = 100 * 5 * precision * recall / (4 * precision + recall)
        return chrf
