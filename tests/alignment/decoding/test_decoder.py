import numpy as np
import pytest

import mtplug
from mtplug._facade import unwrap
from mtplug.alignment.corpus.flat_links import FlatLinks
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.corpus.similarities import Similarities
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.decoding.attachment import WordRoles
from mtplug.alignment.decoding.decoder import choose_links


def test_the_methods_agree_with_symmetrize(example, aligned):
    def links(method):
        return [one.links for one in aligned.aligner.align(*example, method=method)]

    forward, reverse = links("forward"), links("reverse")
    assert all(len({j for _, j in one}) == len(one) for one in forward)
    assert all(len({i for i, _ in one}) == len(one) for one in reverse)
    for method in ("intersection", "union", "grow-diag", "grow-diag-final", "grow-diag-final-and"):
        assert links(method) == mtplug.symmetrize(forward, reverse, method=method)


def test_the_threshold_is_on_the_probabilities(example, aligned):
    loose, strict = (aligned.aligner.align(*example, threshold=p, attach=False) for p in (0.1, 0.9))
    for one, other in zip(loose, strict, strict=True):
        assert other.links == [
            link for link, p in zip(one, one.probabilities, strict=True) if p >= 0.9
        ]


def test_a_function_word_joins_the_word_that_it_leans_on(aligned):
    pair = ["Priya saw the doctor ."], ["प्रिया ने डॉक्टर को देखा ।"]
    [attached], [bare] = (aligned.aligner.align(*pair, attach=attach) for attach in (True, False))
    assert (3, 2) in bare.links and (2, 2) not in bare.links
    assert {(2, 2), (3, 2)} <= set(attached.links)


def test_scores_tell_translations_from_other_pairs(example, aligned):
    right = [one.score for one in aligned]
    wrong = [
        one.score for one in aligned.aligner.align(example[0], example[1][7:] + example[1][:7])
    ]
    assert np.quantile(right, 0.05) > np.quantile(wrong, 0.95)


@pytest.mark.parametrize(("trust", "joined"), [(1.0, [(0, 0)]), (0.5, [])])
def test_an_unlinked_word_joins_a_neighbour_that_has_its_best_match(aligned, trust, joined):
    """Word 2 is torn between two matches, and word 4 has no neighbour with a link to its own."""
    words = np.zeros(5, np.int32)
    shard = Shard(words, np.array([0, 5]), words[:2], np.array([0, 2]))
    soft = SoftLinks.from_tokens(shard, np.array([1, 3]), np.array([0, 1]), np.float32([0.7, 1]))
    cells = FlatLinks.from_lists([[(0, 0), (0, 1), (1, 0), (2, 0), (2, 1), (3, 1), (4, 0)]])
    cosines = np.float32([0.5, 0.3, 0.9, 0.5, 0.45, 0.9, 0.5])
    similarities = Similarities(*cells, cosines=cosines, probabilities=cosines, trust=trust)
    decoder = unwrap(aligned.aligner).corpus_decoder()
    no_roles = WordRoles(head_offsets=words, is_content=words > 0)
    decoder = decoder._replace(roles=(no_roles, no_roles))
    links, probabilities = choose_links(decoder, shard, soft, similarities)
    assert links.to_lists() == [[*joined, (1, 0), (3, 1)]]
    assert probabilities[0] == pytest.approx(0.7)
