"""What a `TransliterationEngine` needs from the model behind it.

Words go in as `letters.to_letters` gives them.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from mtplug._arrays import Float64s, Int64s
from mtplug.storage.folder import Part


class CandidatePool(NamedTuple):
    """Distinct spellings of several words, word after word, in no order."""

    counts: Int64s  # How many spellings each word has, which may be none.
    texts: list[str]
    features: Float64s  # [spelling, feature]

    @classmethod
    def joined(cls, pools: Sequence["CandidatePool"]) -> "CandidatePool":
        """Several pools as one."""
        return cls(
            counts=np.concatenate([pool.counts for pool in pools]),
            texts=[text for pool in pools for text in pool.texts],
            features=np.vstack([pool.features for pool in pools]),
        )

    @property
    def word_ids(self) -> Int64s:
        """The number of each spelling's word."""
        return np.repeat(np.arange(len(self.counts)), self.counts)


class Generator(Protocol):
    """A model that proposes spellings and scores pairs."""

    @property
    def method(self) -> str:
        """Its name in a saved model."""

    @property
    def letters(self) -> frozenset[str]:
        """The source letters that it can spell."""

    @property
    def copied_symbols(self) -> Mapping[int, str]:
        """For `str.translate`: characters that are to be copied, not spelled, and in what form."""

    @property
    def default_weights(self) -> Sequence[float]:
        """A spelling's probability is proportional to exp(features @ weights)."""

    def generate(self, words: Sequence[str], size: int) -> CandidatePool:
        """Up to `size` spellings of each word, which is made of known letters."""

    def log_joints(self, sources: Sequence[str], targets: Sequence[str]) -> Float64s:
        """log p(source, target) of any pairs."""

    def log_priors(self, targets: Sequence[str]) -> Float64s:
        """log p(target) of any words."""

    def to_part(self) -> Part:
        """Its settings and arrays."""
