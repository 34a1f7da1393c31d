"""What a pretrained encoder says about the pairs of words in a shard."""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Int32s, Int64s
from mtplug.alignment.corpus.flat_links import FlatLinks

# Of every softmax over cosines. It was chosen with the constants of `kernels.reweighting`.
TEMPERATURE = 0.05


class Similarities(NamedTuple):
    """Sentence pair k's cells are at `starts[k]:starts[k + 1]`, by source and then by target.

    Cells whose probability is negligible are left out.
    """

    starts: Int64s
    sources: Int32s  # Positions in the sentence, like the targets.
    targets: Int32s
    cosines: Float32s
    probabilities: Float32s  # Near 1 if each word is by far the other's most similar one.
    trust: float  # From 0 to 1: how much the encoder counts beside the lexical table.

    def cells(self) -> FlatLinks:
        return FlatLinks(starts=self.starts, sources=self.sources, targets=self.targets)

    def shares(self, tokens: Int64s) -> Float32s:
        """The softmax over each token's cells, given each cell's token on one side.

        Unlike the probability, it is high for a word whose best match has a better one of its own.
        """
        weights = np.exp((self.cosines.astype(np.float64) - 1) / TEMPERATURE)
        return np.asarray(weights / np.bincount(tokens, weights)[tokens], np.float32)

    @classmethod
    def none(cls, n_sentences: int) -> "Similarities":
        """For a run with no encoder."""
        return cls(
            starts=np.zeros(n_sentences + 1, np.int64),
            sources=np.empty(0, np.int32),
            targets=np.empty(0, np.int32),
            cosines=np.empty(0, np.float32),
            probabilities=np.empty(0, np.float32),
            trust=0.0,
        )
