import numpy as np

from mtplug.ngram.counts import Sequences
from mtplug.transliteration.discriminative.features import ABSENT, AlignedChunks, make_features


def test_a_words_features_do_not_depend_on_its_neighbours():
    chunks = np.array([0, 0, 5, 6, 7, 9])
    together = make_features(Sequences.of([[1, 1], [0, 1, 0], [1]]), 2, [AlignedChunks(0, chunks)])
    alone = make_features(Sequences.of([[0, 1, 0]]), 2, [AlignedChunks(0, chunks[2:5])])
    bare = make_features(Sequences.of([[1, 1]]), 2)
    for many, one, none in zip(together[2:], alone[2:], bare[2:], strict=True):
        assert np.array_equal(many[3:7], one)
        assert np.array_equal(many[:3, : none.shape[1]], none)
        assert (many[:3, none.shape[1] :] == ABSENT).all()
