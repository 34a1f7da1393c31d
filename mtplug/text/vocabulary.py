"""The one mapping between strings and numbers."""

from collections.abc import Iterable, Sequence
from itertools import compress, repeat

import numpy as np

from mtplug._arrays import Int8s, Int32s
from mtplug.text.normalize import Normalizer, normalize, normalize_all

UNKNOWN = -1
# How a token begins: "7" or "서울", "paris", "Paris", "PARIS".
NO_CASE, LOWER_CASE, CAPITALIZED, UPPER_CASE = range(4)


class Vocabulary:
    """Numbers strings from 0 in the order of their first appearance.

    `add` and `find` take strings as they are. `add_tokens` takes the user's text: it numbers
    normalised forms, and `surface_forms` remembers how each was first written.
    """

    def __init__(self, words: Iterable[str] = (), *, normalize: Normalizer = normalize) -> None:
        self.normalize = normalize
        self.words: list[str] = list(dict.fromkeys(words))
        self.surface_forms: list[str] = list(self.words)
        self._ids = {word: index for index, word in enumerate(self.words)}
        self._token_ids: dict[str, int] = {}

    def __len__(self) -> int:
        return len(self.words)

    def __contains__(self, word: str) -> bool:
        return word in self._ids

    def add(self, word: str, surface_form: str | None = None) -> int:
        """The number of `word`, which is added if it is new."""
        index = self._ids.setdefault(word, len(self.words))
        if index == len(self.words):
            self.words.append(word)
            self.surface_forms.append(word if surface_form is None else surface_form)
        return index

    def find(self, word: str) -> int:
        """The number of `word`, or UNKNOWN."""
        return self._ids.get(word, UNKNOWN)

    def find_all(self, words: Iterable[str]) -> Int32s:
        """`find` for each word."""
        return np.array([self._ids.get(word, UNKNOWN) for word in words], dtype=np.int32)

    def add_tokens(self, tokens: Sequence[str]) -> Int32s:
        """The numbers of the tokens' normalised forms, which are added if they are new."""
        known = self._token_ids
        ids = np.fromiter(map(known.get, tokens, repeat(UNKNOWN)), np.int32, len(tokens))
        rows = np.flatnonzero(ids == UNKNOWN)
        new = [tokens[row] for row in rows.tolist()]
        distinct = list(dict.fromkeys(new))
        known.update(zip(distinct, self.add_distinct_tokens(distinct).tolist(), strict=True))
        ids[rows] = [known[token] for token in new]
        return ids

    def add_distinct_tokens(self, tokens: Sequence[str]) -> Int32s:
        """As `add_tokens`, for a caller that itself remembers which tokens it has seen."""
        words, ids, n_known = normalize_all(tokens, self.normalize), self._ids, len(self.words)
        numbers = np.array([ids.setdefault(word, len(ids)) for word in words], np.int32)
        is_new = (numbers > np.maximum.accumulate(np.append(n_known - 1, numbers))[:-1]).tolist()
        self.words += compress(words, is_new)
        self.surface_forms += [
            word if word == token else token  # One string serves for both where it can.
            for word, token in compress(zip(words, tokens, strict=True), is_new)
        ]
        return numbers


def cases_of(tokens: Sequence[str]) -> Int8s:
    """The case in which each token is written."""
    beginnings = [token[:2] for token in tokens]
    cases = {beginning: _case_of(beginning) for beginning in set(beginnings)}
    return np.fromiter(map(cases.__getitem__, beginnings), np.int8, len(tokens))


def _case_of(beginning: str) -> int:
    if beginning[:1].isupper():
        return UPPER_CASE if len(beginning) > 1 and beginning.isupper() else CAPITALIZED
    return LOWER_CASE if beginning[:1].islower() else NO_CASE
