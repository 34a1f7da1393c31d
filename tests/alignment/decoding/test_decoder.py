import numpy as np

import mtplug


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
