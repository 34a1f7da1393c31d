import numpy as np
import pytest

from mtplug.alignment.encoder.projection import Projection
from mtplug.alignment.encoder.similarity import SentenceVectors, WordVectors, find_similarities

AXES = np.eye(4, dtype=np.float16)


def test_a_compound_matches_both_its_parts():
    """The second of three pairs is empty. The last is "b c d" beside "d bc"."""
    source = SentenceVectors(WordVectors(AXES, np.arange(5)), np.array([0, 1, 1, 4]))
    target = SentenceVectors(
        WordVectors(AXES[[0, 3, 1, 2]], np.array([0, 1, 2, 4])), np.array([0, 1, 1, 3])
    )
    identity = Projection(mean=np.zeros(4, np.float32), matrix=np.eye(4, dtype=np.float32))
    found = find_similarities((source, target), (identity, identity), trust=1.0)
    assert found.starts.tolist() == [0, 1, 1, 4]
    assert (found.sources.tolist(), found.targets.tolist()) == ([0, 0, 1, 2], [0, 1, 1, 0])
    assert found.probabilities == pytest.approx(1)


def test_a_words_mean_is_over_its_pieces():
    words = WordVectors(AXES, np.array([0, 1, 3, 4]))
    assert words.means(np.array([1, 0])).tolist() == [[0, 0.5, 0.5, 0], [1, 0, 0, 0]]
