"""Incremental EM, which large corpora get. The example corpus stands in for one."""

import pytest
from support import EXAMPLES

import mtplug
from mtplug.alignment.em import iteration

TEXTS = EXAMPLES / "corpus.en", EXAMPLES / "corpus.hi"


@pytest.fixture
def seeds(small_shards, monkeypatch):
    """The seed of each E-step on a shard, which tells the iteration and the shard."""
    monkeypatch.setattr(iteration, "_HALVING_TOKENS", 0)
    found, infer = [], iteration.infer

    def recording(parameters, shard, left_out, options, similarities):
        found.append(options.seed)
        return infer(parameters, shard, left_out, options, similarities)

    monkeypatch.setattr(iteration, "infer", recording)
    return found


def shards_in(seeds, number):
    places = (divmod(seed, iteration._SEED_PER_ITERATION) for seed in seeds)
    return {rest // iteration._SEED_PER_SHARD for at, rest in places if at == number}


def test_the_halves_take_turns_and_the_links_stay_as_good(seeds, monkeypatch):
    halved = [one.links for one in mtplug.align(*TEXTS)]
    every = shards_in(seeds, 1)
    assert len(every) > 8 and abs(len(shards_in(seeds, 0)) - len(every) / 2) < 1
    for number in (2, 4):
        assert shards_in(seeds, number) ^ shards_in(seeds, number + 1) == every
    assert {shard % 2 for shard in shards_in(seeds, 2)} == {0, 1}
    monkeypatch.setattr(iteration, "_HALVING_TOKENS", 10**9)
    whole = [one.links for one in mtplug.align(*TEXTS)]
    assert 0 < mtplug.evaluate_links(whole, halved).aer < 10


@pytest.mark.parametrize("schedule", ["ibm1:1", "hmm:2"])
def test_a_short_schedule_aligns_every_shard_each_time(seeds, schedule):
    mtplug.align(*TEXTS, schedule=schedule)
    assert shards_in(seeds, 0) == set(range(max(shards_in(seeds, 0)) + 1))


def test_threads_and_a_checkpoint_change_nothing(seeds, tmp_path):
    expected = [(one.links, one.score) for one in mtplug.align(*TEXTS, translit=True, threads=1)]
    for stop_after in (1, 3, None):
        resumed = mtplug.align(*TEXTS, translit=True, checkpoint=tmp_path, stop_after=stop_after)
    assert [(one.links, one.score) for one in resumed] == expected
