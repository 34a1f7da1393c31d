import numpy as np
import pytest

import mtplug
from mtplug._facade import unwrap
from mtplug.alignment.corpus.shards import read_batches
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.names.revision import NameReviser
from mtplug.text.vocabulary import Vocabulary


@pytest.fixture
def revise(aligned):
    """Links after revision, from {link: posterior or both directions' posteriors}."""
    aligner = unwrap(aligned.aligner)

    def run(source, target, posteriors, *, swap=False):
        if swap:
            source, target = target, source
            posteriors = {link[::-1]: np.flip(value) for link, value in posteriors.items()}
        vocabularies, languages = (Vocabulary(), Vocabulary()), aligner.model.languages
        languages = languages[::-1] if swap else languages
        shard, cases = next(read_batches([(source, target)], 100)).numbered(*vocabularies)
        words = tuple(vocabulary.words for vocabulary in vocabularies)
        features = [one.features_of(forms) for one, forms in zip(languages, words, strict=True)]
        names = NameReviser.of(
            None if swap else aligner.matches.mixture, words, features, languages
        )
        cells = sorted(posteriors)
        both = np.array([np.broadcast_to(posteriors[cell], 2) for cell in cells], np.float32)
        soft = SoftLinks.from_tokens(shard, *np.array(cells, np.int32).T, both[:, 0])
        soft = names.revise(cases, shard, soft._replace(reverse=both[:, 1]))
        soft.check(shard)
        chosen = (soft.forward + soft.reverse) / 2 >= 0.45
        links = zip(soft.sources[chosen].tolist(), soft.targets[chosen].tolist(), strict=True)
        return sorted(link[::-1] if swap else link for link in links)

    return run


def test_two_names_side_by_side_are_told_apart_by_spelling(revise):
    crossed = {(0, 0): 0.9, (1, 1): 0.9, (2, 2): 0.9}
    assert revise("x Kaminski Baldwin", "क बाल्डविन कमिंस्की", crossed) == [(0, 0), (1, 2), (2, 1)]


def test_two_words_that_spell_one_are_both_linked(revise):
    assert revise("x Kamin Ski", "क कमिंस्की", {(1, 1): 0.9}) == [(1, 1), (2, 1)]


@pytest.mark.parametrize("swap", [False, True])
class TestEitherSide:
    def test_a_name_finds_its_suffixed_copy(self, revise, swap):
        assert revise("x Zorbek", "y zzz Zorbekkel", {(1, 1): 0.6}, swap=swap) == [(1, 2)]

    def test_one_direction_does_not_give_a_name_a_stray_word(self, revise, swap):
        links = {(1, 1): 0.95, (1, 2): (0.99, 0.0)}
        assert revise("x Zorbek", "y Qqq www", links, swap=swap) == [(1, 1)]

    def test_a_name_keeps_all_the_capitalised_words_of_its_translation(self, revise, swap):
        links = {(1, 1): 0.95, (1, 2): (0.99, 0.0)}
        assert revise("x Zorbek", "y Qqq Www", links, swap=swap) == [(1, 1), (1, 2)]

    def test_a_loose_word_of_a_name_joins_a_compound(self, revise, swap):
        found = revise("x Zorbek Qqq", "y Zorbek-www", {(1, 1): 0.95}, swap=swap)
        assert found == [(1, 1), (2, 1)]

    def test_words_in_lower_case_are_left_alone(self, revise, swap):
        assert revise("X zzz qqq", "Y www qqqk", {(2, 1): 0.6}, swap=swap) == [(2, 1)]


def test_a_line_is_revised_alike_alone_and_among_others(example, aligned):
    pairs = list(zip(*example, strict=True))[:30]
    alone = [aligned.aligner.align_pair(*pair).links for pair in pairs]
    assert alone == [alignment.links for alignment in aligned][:30]


def test_a_large_model_revises_only_the_pairs_with_a_loose_name(revise, monkeypatch):
    monkeypatch.setattr("mtplug.alignment.names.revision._LARGE_CORPUS", 0)
    assert revise("x Zorbek", "y zzz zorbekkel", {(1, 1): 0.6}) == [(1, 2)]
    assert revise("x Zorbek", "y zzz zorbekkel", {(1, 1): 0.9}) == [(1, 1)]


def test_empty_lines_and_a_text_with_nothing_to_mine():
    found = mtplug.align(["", "a Bob ||| Bobbal c", " ||| X"], translit=True)
    assert [(1, 0) in alignment.links for alignment in found] == [False, True, False]
