"""A trained miner: saving it, loading it, and looking at what it learned."""

from typing import NamedTuple

import numpy as np

from mtplug._errors import InputError
from mtplug._facade import Facade
from mtplug.mining.classifier.model import PairClassifier
from mtplug.mining.lattice.alphabet import EMPTY, letters_for
from mtplug.mining.lattice.paths import best_paths
from mtplug.mining.mixture.model import PART_NAME
from mtplug.mining.pairs import WordPairs
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import ModelFolder, save_model
from mtplug.text.normalize import MAX_WORD_LENGTH

_MIN_SHOWN_COUNT = 0.5  # A lower expected count rounds to no occurrence.


class CharacterPair(NamedTuple):
    """A row of the character table. An empty side is a character that matches nothing.

    `probability` is that of `target` given `source`, and `frequency` is the expected number of
    times that the two met in the transliterations.
    """

    source: str
    target: str
    probability: float
    frequency: float


class Miner(Facade[PairClassifier]):
    """What `mine` learned. Pass it as `mine(..., model=miner)` to apply it to another list."""

    def __init__(self, _classifier: PairClassifier) -> None:
        """Not for direct use: take the `miner` of `mine`'s result, or call `Miner.load`."""
        super().__init__(_classifier)

    @classmethod
    def load(cls, path: PathName) -> "Miner":
        """Read any model folder that holds a miner, as an aligner's or a translator's may."""
        with ModelFolder(path).reading(PART_NAME) as part:
            return cls(PairClassifier.from_part(part))

    def save(self, path: PathName) -> None:
        """Write a model folder."""
        save_model(path, "miner", {PART_NAME: self._inner.to_part()})

    @property
    def prior(self) -> float:
        """The estimated share of transliterations, exact or close, in the training list."""
        return self._inner.mixture.prior

    def character_table(self) -> list[CharacterPair]:
        """How each source character is written, its likeliest spelling first."""
        mixture = self._inner.mixture
        sources, targets = ["", "", *mixture.source_alphabet], ["", "", *mixture.target_alphabet]
        counts, totals = mixture.counts, mixture.counts.sum(axis=1)
        table = [
            CharacterPair(
                source=sources[i],
                target=targets[j],
                probability=float(counts[i, j] / totals[i]),
                frequency=float(counts[i, j]),
            )
            for i, j in np.argwhere(counts >= _MIN_SHOWN_COUNT)
        ]
        return sorted(table, key=lambda row: (not row.source, row.source, -row.probability))

    def align(self, source: str, target: str) -> list[tuple[str, str]]:
        """The likeliest character alignment of two words, in their normalised forms.

        For example `[("p", "פ"), ("a", ""), ("r", "ר"), ("i", "י"), ("s", "ז")]`.
        """
        normalize = self._inner.mixture.normalize
        words = normalize(source), normalize(target)
        mixture = self._inner.mixture
        letters = list(map(letters_for, words, (mixture.source_alphabet, mixture.target_alphabet)))
        if max(map(len, letters)) > MAX_WORD_LENGTH:
            raise InputError(f"a word over {MAX_WORD_LENGTH} characters cannot be aligned")
        path = best_paths(mixture.lattice.units, mixture.encode(WordPairs.of([words]))).symbols
        one, other = map(iter, letters)
        return [
            ("" if i == EMPTY else next(one), "" if j == EMPTY else next(other))
            for i, j in zip(*np.divmod(path, mixture.counts.shape[1]), strict=True)
        ]

    def __repr__(self) -> str:
        higher_order = self._inner.higher_order
        order = higher_order.order if higher_order else 1
        return f"<Miner of order {order}, prior {self.prior:.4f}>"
