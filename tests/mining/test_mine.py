import random
from functools import partial
from itertools import combinations

import numpy as np
import pytest
from support import DATA, needs_data

from mtplug import InputError, UsageError, mine_by_filtering, mine_by_rules
from mtplug.mining.candidates import read_candidates
from mtplug.mining.mine import mine
from mtplug.mining.mixture.unsupervised import train_mixture
from mtplug.mining.pairs import WordPairs
from mtplug.storage.folder import save_model


def words(mined):
    return {pair[:2] for pair in mined}


def test_each_pair_gets_its_class(made, mined):
    labels = {pair[:2]: pair.label for pair in mined.all()}
    assert len(labels) == len(made.pairs)
    assert set(made.exact) <= words(mined)
    assert len(mined) < len(made.exact) + 5
    assert {labels[pair] for pair in made.close} == {"close"}
    assert sum(labels[pair] != "other" for pair in made.noise) < 10
    scores = [pair.probability for pair in mined.all()]
    assert scores == sorted(scores, reverse=True)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_a_saved_miner_gives_the_same_output(made, tmp_path, order):
    mined = mine(made.pairs, order=order)
    mined.miner.save(tmp_path / "m")
    assert set(made.exact) <= words(mined)
    assert len(mined) < len(made.exact) + 5
    assert list(mine(made.pairs, model=tmp_path / "m").all()) == list(mined.all())


def test_a_folder_with_the_mixture_alone_serves(made, tmp_path):
    save_model(tmp_path, "aligner", {"miner": train_mixture(WordPairs.of(made.pairs)).to_part()})
    assert len(words(mine(made.pairs, model=tmp_path)) ^ set(made.exact)) < 5


def test_the_prior_is_estimated_again(made, mined):
    doubtful = ("bo", "ба")

    def probability(others):
        scored = mine([doubtful, *others], model=mined.miner).all()
        return next(pair.probability for pair in scored if pair[:2] == doubtful)

    assert probability(made.exact) > 10 * probability(made.noise)


def test_odd_pairs_are_listed_but_not_mined(mined):
    odd = [("a" * 65, "а" * 65), ("2019", "2019"), ("BBC", "bbc"), ("!", "?")]
    assert [(*pair, 0, "other") for pair in odd] == list(mine(odd, model=mined.miner).all())
    assert len(mine([("a" * 64, "а" * 64)], model=mined.miner)) == 1
    assert list(mine([], model=mined.miner).all()) == []


def test_swapped_sides_get_a_warning(made, mined, caplog):
    mine(made.exact, columns="2,1", model=mined.miner)
    assert "swapped" in caplog.text


@pytest.mark.parametrize("supervised", [False, True])
def test_a_seed_finds_what_is_too_rare_to_learn(made, supervised):
    pairs = made.exact[:3] + made.noise[:300]
    assert mine(pairs).miner is None
    assert words(mine(pairs, seed=made.exact[100:], supervised=supervised)) == set(made.exact[:3])


def test_rare_endings_leave_the_seed(made):
    seed = [*made.exact, ("tamil", "тамилы")]
    for count, is_learned in ((1, True), (2, False)):
        miner = mine(made.noise, seed=seed, supervised=True, min_ending_count=count).miner
        assert any(row.target == "ы" for row in miner.character_table()) == is_learned


@pytest.mark.parametrize(
    "options",
    [
        {"order": 4},
        {"threshold": 2},
        {"threshold": "high"},
        {"supervised": True},
        {"model": "m", "order": 1},
    ],
)
def test_bad_settings(options):
    with pytest.raises(UsageError):
        mine([], **options)


@pytest.mark.parametrize(
    "method", [mine, mine_by_filtering, partial(mine_by_rules, rules=["a\tа"])]
)
@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ([[]], "the input has no word pairs"),
        ([["", "12"], ["", "12"]], "the input has no word pairs"),
        ([[("BBC", "bbc"), ("1", "2")]], "no pair has two different words"),
    ],
)
def test_an_input_without_words_is_named_as_the_cause(method, texts, cause, caplog):
    assert len(method(*texts)) == 0
    assert f"nothing to mine: {cause}" in caplog.text


def test_a_corpus_without_transliterations_gives_a_note_and_no_miner(made, caplog):
    sources, targets = zip(*made.noise[:300], strict=True)
    texts = [
        [" ".join(side[at : at + 3]) for at in range(0, 300, 3)] for side in (sources, targets)
    ]
    mined = mine(*texts)
    assert (str(mined), mined.miner) == ("0 transliterations among 900 word pairs", None)
    assert "nothing to mine: the two sides of 900 word pairs are no more alike" in caplog.text


def test_an_empty_seed_is_an_error(made):
    with pytest.raises(InputError, match="seed"):
        mine(made.pairs, seed=[("1", "2")])


@needs_data
@pytest.mark.parametrize("languages", list(combinations(["en", "hi", "he", "ru", "ur"], 2)))
def test_bare_cross_products_do_not_collapse(languages):
    names = {"en": "london", "hi": "लंदन", "he": "לונדון", "ru": "лондон", "ur": "لندن"}
    texts = [DATA / "news" / f"ntrex.{language}" for language in languages]
    pairs = read_candidates(*texts, None, None).pairs
    bare = WordPairs(pairs.source_words, pairs.target_words, pairs.source, pairs.target)
    mixture = train_mixture(bare)
    assert 0.002 < mixture.prior < 0.02
    assert mixture.log_ratios(WordPairs.of([tuple(map(names.get, languages))]))[0] > 3
    rows = np.array(random.Random(0).sample(range(len(bare)), 40_000))
    ids = bare.source[rows[::2]], bare.target[rows[1::2]]
    assert train_mixture(WordPairs(pairs.source_words, pairs.target_words, *ids)) is None
