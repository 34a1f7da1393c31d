"""From the word vectors of sentence pairs to sparse similarities."""

from collections.abc import Iterator
from itertools import pairwise, starmap
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float16s, Float32s, Int64s
from mtplug.alignment.corpus.similarities import TEMPERATURE, Similarities
from mtplug.alignment.encoder.projection import Projection

_MIN_PROBABILITY = 1e-4  # A cell under this would change its emission by less than 1%.


class WordVectors(NamedTuple):
    """Word w has the rows `starts[w]:starts[w + 1]`, one for each of its pieces, and never none."""

    vectors: Float16s
    starts: Int64s

    def between(self, first: int, end: int) -> "WordVectors":
        starts = self.starts[first : end + 1]
        return WordVectors(vectors=self.vectors[starts[0] : starts[-1]], starts=starts - starts[0])

    def means(self, words: Int64s) -> Float16s:
        """One vector for each of these words."""
        firsts, counts = self.starts[words], np.diff(self.starts)[words]
        sums = np.zeros((len(words), self.vectors.shape[1]), np.float32)
        for piece in range(counts.max(initial=0)):
            sums[counts > piece] += self.vectors[firsts[counts > piece] + piece]
        return np.asarray(sums / counts[:, None].astype(np.float32), np.float16)


class SentenceVectors(NamedTuple):
    """One side of a shard. Sentence k has the words `starts[k]:starts[k + 1]`."""

    words: WordVectors
    starts: Int64s

    def sentences(self) -> Iterator[WordVectors]:
        return starmap(self.words.between, pairwise(self.starts))


def link_probabilities(cosines: Float32s) -> Float32s:
    """The geometric mean of a softmax along the rows and one along the columns."""
    weights = np.exp((cosines - 1) / np.float32(TEMPERATURE))
    rows, columns = weights.sum(axis=1, keepdims=True), weights.sum(axis=0, keepdims=True)
    return np.asarray(weights / np.sqrt(rows) / np.sqrt(columns), np.float32)


def find_similarities(
    sides: tuple[SentenceVectors, SentenceVectors],
    projections: tuple[Projection, Projection],
    trust: float,
) -> Similarities:
    """Compare each source word with each target word of its sentence pair.

    Two words are as similar as their most similar pieces, so a compound or an inflected word can
    match several words. On Hungarian that was 1.8 points of AER better than a word's mean vector.
    """
    sources, targets, cosines, probabilities = [], [], [], []
    for source, target in zip(sides[0].sentences(), sides[1].sentences(), strict=True):
        by_piece = projections[0].apply(source.vectors) @ projections[1].apply(target.vectors).T
        all_cosines = _highest_by_word(by_piece, source, target)
        all_probabilities = _highest_by_word(link_probabilities(by_piece), source, target)
        kept = np.nonzero(all_probabilities >= _MIN_PROBABILITY)
        sources.append(kept[0].astype(np.int32))
        targets.append(kept[1].astype(np.int32))
        cosines.append(all_cosines[kept])
        probabilities.append(all_probabilities[kept])
    return Similarities(
        starts=np.cumsum([0, *map(len, sources)], dtype=np.int64),
        sources=np.concatenate(sources),
        targets=np.concatenate(targets),
        cosines=np.concatenate(cosines),
        probabilities=np.concatenate(probabilities),
        trust=trust,
    )


def _highest_by_word(by_piece: Float32s, source: WordVectors, target: WordVectors) -> Float32s:
    rows = np.maximum.reduceat(by_piece, source.starts[:-1], axis=0)
    return np.asarray(np.maximum.reduceat(rows, target.starts[:-1], axis=1))
