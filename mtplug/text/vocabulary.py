"""The one mapping between strings and numbers."""

from collections.abc import Iterable, Sequence
from itertools import repeat

import numpy as np

from mtplug._arrays import Int8s, Int32s
from mtplug.text.normalize import Normalizer, normalize

UNKNOWN = -1
# How a token begins: "7" or "서울", "paris", "Paris", "PARIS".
NO_CASE, LOWER_CASE, CAPITALIZED, UPPER_CASE = range(4)
_CASE_BITS = 2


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
        self._token_codes: dict[str, int] = {}  # A number and a case, for one look-up to give both.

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
        return self.add_cased_tokens(tokens)[0]

    def add_cased_tokens(self, tokens: Sequence[str]) -> tuple[Int32s, Int8s]:
        """`add_tokens`, and the case in which each token is written."""
        known = self._token_codes
        codes = np.fromiter(map(known.get, tokens, repeat(UNKNOWN)), np.int32, len(tokens))
        rows = np.flatnonzero(codes == UNKNOWN)
        new = [tokens[row] for row in rows.tolist()]
        for token in dict.fromkeys(new):
            known[token] = self.add(self.normalize(token), token) << _CASE_BITS | _case_of(token)
        codes[rows] = [known[token] for token in new]
        return codes >> _CASE_BITS, (codes & (1 << _CASE_BITS) - 1).astype(np.int8)


def _case_of(token: str) -> int:
    if token[:1].isupper():
        return UPPER_CASE if len(token) > 1 and token[:2].isupper() else CAPITALIZED
    return LOWER_CASE if token[:1].islower() else NO_CASE
