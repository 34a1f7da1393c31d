import random
from dataclasses import replace

import numpy as np
import pytest

from mtplug.mining.mixture.model import Mixture, estimate_prior
from mtplug.mining.mixture.unsupervised import promising_pairs, train_mixture
from mtplug.mining.pairs import WordPairs


@pytest.fixture(scope="module")
def mixture(made):
    return train_mixture(WordPairs.of(made.pairs))


def test_it_finds_exact_and_close_pairs_and_their_share(made, mixture):
    assert mixture.prior == pytest.approx(260 / 2260, abs=0.01)
    assert mixture.log_ratios(WordPairs.of(made.exact + made.close)).min() > 5
    assert np.median(mixture.log_ratios(WordPairs.of(made.noise))) < -3


def test_a_score_does_not_depend_on_the_batch_or_the_threads(made, mixture):
    pairs = WordPairs.of([*made.pairs[::20], ("new☃", "нев"), ("a" * 65, "а"), ("", "а")])
    scores = mixture.log_ratios(pairs)
    alone = [mixture.log_ratios(pairs.select(slice(k, k + 1)))[0] for k in range(len(pairs))]
    assert scores.tolist() == alone
    assert np.isfinite(scores[:-2]).all()
    assert scores[-2:].tolist() == [-np.inf, -np.inf]
    many = pairs.select(np.tile(np.arange(len(pairs)), 1000))
    assert mixture.log_ratios(many, workers=3).tolist() == alone * 1000
    assert mixture.log_ratios(pairs.select(slice(0))).shape == (0,)


def test_training_gives_the_same_bits_on_any_number_of_threads(made):
    sources, targets = zip(*made.noise[:120], strict=True)
    pairs = WordPairs.of(made.exact + [(a, b) for a in sources for b in targets])
    one, three = (train_mixture(pairs, workers=threads) for threads in (1, 3))
    assert one.counts.tobytes() == three.counts.tobytes()


def test_a_warm_start_may_have_other_letters(made, mixture):
    pairs = WordPairs.of([*made.pairs, ("çok", "чок")])
    assert train_mixture(pairs, start=mixture).prior == pytest.approx(mixture.prior, abs=0.005)


@pytest.mark.parametrize("size", [0, 3, 30, 300, 2000])
def test_noise_teaches_nothing(made, size):
    assert train_mixture(WordPairs.of(made.noise[:size])) is None


def test_copies_and_numbers_teach_nothing(made):
    pairs = [(word, word) for word, _ in made.exact] + [(str(n), f"{n}.") for n in range(200)]
    assert train_mixture(WordPairs.of(pairs)) is None


@pytest.mark.parametrize(("first_code", "step"), [(0x4E00, 1), (0xAC00, 28)])
def test_words_of_one_shape_in_a_large_alphabet(first_code, step):
    """Even unrelated words agree here, in their run of consonants and vowels."""
    rng = random.Random(0)
    codes = {
        c + v: 21 * i + j for i, c in enumerate("bdgklmnprstvz") for j, v in enumerate("aeiou")
    }
    words = [rng.choices(list(codes), k=4) for _ in range(1400)]
    sources = ["".join(word) for word in words]
    targets = ["".join(chr(first_code + step * codes[part]) for part in word) for word in words]
    pairs = WordPairs.of(zip(sources, targets[:200] + targets[:199:-1], strict=True))
    learned = train_mixture(pairs)
    is_mined = learned.log_ratios(pairs) > 3
    assert is_mined[:200].mean() > 0.9
    assert is_mined[200:].mean() < 0.05


def test_evidence_ranks_the_pairs():
    pairs = WordPairs.of([("the", "ка"), ("the", "ом"), ("tom", "ка"), ("tom", "том"), ("1", "1")])
    weighted = replace(pairs, weights=np.array([1, 50, 1, 5, 9], np.float32))
    assert promising_pairs(weighted).words()[:2] == [("the", "ом"), ("tom", "том")]
    assert len(promising_pairs(weighted)) == 4


def test_the_prior_is_the_share_of_high_ratios():
    ratios = np.array(random.Random(0).sample([1e9] * 300 + [1e-9] * 700, 1000))
    assert estimate_prior(ratios) == pytest.approx(0.3, abs=0.001)


def test_a_part_is_checked(mixture):
    part = mixture.to_part()
    assert Mixture.from_part(part).counts.tolist() == mixture.counts.tolist()
    for counts in (mixture.counts[1:], mixture.counts * np.nan):
        with pytest.raises(ValueError):
            Mixture.from_part(replace(part, arrays={"counts": counts}))
