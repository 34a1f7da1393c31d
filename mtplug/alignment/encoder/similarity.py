"""From the word vectors of sentence pairs to sparse similarities."""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float16s, Float32s, Int64s
from mtplug.alignment.corpus.similarities import Similarities
from mtplug.alignment.encoder.projection import Projection

_TEMPERATURE = 0.05  # Chosen with the constants of `kernels.reweighting`.
_MIN_PROBABILITY = 1e-4  # A cell under this would change its emission by less than 1%.


class SentenceVectors(NamedTuple):
    """One side of a shard. Sentence k's words are the rows `starts[k]:starts[k + 1]`."""

    vectors: Float16s
    starts: Int64s


def link_probabilities(cosines: Float32s) -> Float32s:
    """The geometric mean of a softmax along the rows and one along the columns."""
    weights = np.exp((cosines - 1) / np.float32(_TEMPERATURE))
    rows, columns = weights.sum(axis=1, keepdims=True), weights.sum(axis=0, keepdims=True)
    return np.asarray(weights / np.sqrt(rows) / np.sqrt(columns), np.float32)


def find_similarities(
    sides: tuple[SentenceVectors, SentenceVectors],
    projections: tuple[Projection, Projection],
    trust: float,
) -> Similarities:
    """Compare each source word with each target word of its sentence pair."""
    source, target = (
        np.split(projection.apply(side.vectors), side.starts[1:-1])
        for side, projection in zip(sides, projections, strict=True)
    )
    sources, targets, cosines, probabilities = [], [], [], []
    for source_words, target_words in zip(source, target, strict=True):
        all_cosines = source_words @ target_words.T
        all_probabilities = link_probabilities(all_cosines)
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
