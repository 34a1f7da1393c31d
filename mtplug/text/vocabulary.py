"""The one mapping between strings and numbers."""

from collections.abc import Iterable, Sequence
from itertools import repeat

import numpy as np

from mtplug._arrays import Int32s
from mtplug.text.normalize import Normalizer, normalize

UNKNOWN = -1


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
        for token in dict.fromkeys(new):
            known[token] = self.add(self.normalize(token), token)
        ids[rows] = [known[token] for token in new]
        return ids
