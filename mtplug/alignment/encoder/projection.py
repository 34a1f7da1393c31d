"""Linear maps that bring the two languages' word vectors together.

Each language's mean is subtracted (Libovický et al. 2020). The directions in which linked words
differ are then shrunk, by whitening those differences. Last, the source vectors are rotated towards
their translations, which is the orthogonal Procrustes problem (Xing et al. 2015).
"""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float16s, Float32s

# Both draw a map towards the identity. They were chosen on the `learn.gold` lines of six language
# pairs, where the result hardly depends on them.
_WHITENING_PRIOR = 0.3
_ROTATION_PRIOR = 0.3
_PRIOR_LINKS = 1000  # With fewer links than this the maps stay near the identity. By judgement.


class Projection(NamedTuple):
    """The map of one language."""

    mean: Float32s
    matrix: Float32s

    @classmethod
    def centering(cls, vectors: Float16s) -> "Projection":
        """The map that only subtracts the mean. A few words keep a part of theirs."""
        mean = vectors.sum(axis=0, dtype=np.float64) / (len(vectors) + 1)
        return cls(mean=mean.astype(np.float32), matrix=np.eye(len(mean), dtype=np.float32))

    def apply(self, vectors: Float16s) -> Float32s:
        """The mapped vectors, each of length 1."""
        mapped = (vectors - self.mean) @ self.matrix
        lengths = np.linalg.norm(mapped, axis=1, keepdims=True)
        return np.asarray(mapped / np.maximum(lengths, 1e-9), np.float32)


def fit_projections(
    centerings: tuple[Projection, Projection], sources: Float16s, targets: Float16s
) -> tuple[Projection, Projection]:
    """The source's map and the target's. Row k of `sources` is linked to row k of `targets`."""
    source, target = centerings
    n_links, size = sources.shape
    if n_links == 0:
        return centerings
    scarcity = _PRIOR_LINKS / n_links

    differences = source.apply(sources) - target.apply(targets)
    variances, axes = np.linalg.eigh((differences.T @ differences).astype(np.float64))
    variances = np.maximum(variances, 0) / max(variances.mean(), 1e-9)
    whitening = (axes / np.sqrt(variances + _WHITENING_PRIOR + scarcity)).astype(np.float32)
    source, target = source._replace(matrix=whitening), target._replace(matrix=whitening)

    products = (source.apply(sources).T @ target.apply(targets)).astype(np.float64)
    prior = (_ROTATION_PRIOR + scarcity**2) * max(np.trace(products), 1.0) / size
    left, _, right = np.linalg.svd(products + prior * np.eye(size))
    return source._replace(matrix=(whitening @ left @ right).astype(np.float32)), target
