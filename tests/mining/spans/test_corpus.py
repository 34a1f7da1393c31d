import random

import pytest
from unspaced import SCRIPTS, made_up

from mtplug.mining.mine import mine
from mtplug.mining.miner import Miner
from mtplug.mining.spans import corpus


def found(mined):
    return {pair[:2] for pair in mined}


@pytest.mark.parametrize("script", SCRIPTS)
def test_names_are_found_whole(script):
    english, other, names = made_up(script)
    pairs = found(mine(english, other, threads=1))
    assert len(pairs & names) >= 0.85 * max(len(names), len(pairs))


def test_a_saved_model_mines_new_text_with_the_unspaced_side_first(tmp_path):
    english, chinese, _ = made_up("Chinese")
    mine(chinese, english, threads=1).miner.save(tmp_path / "miner")
    mined = mine(["今天库米塔纳表示"], ["today Kumitana said"], model=tmp_path / "miner")
    assert found(mined) == {("库米塔纳", "Kumitana")}
    units = Miner.load(tmp_path / "miner").align("米纳", "Mina")
    assert units == list(zip("ｍｉｎａ", "mina", strict=True))


def test_every_block_of_a_long_text_is_mined(monkeypatch):
    english, japanese, names = made_up("Japanese")
    more = made_up("Japanese", seed=1)
    monkeypatch.setattr(corpus, "_BLOCK_SIZE", 12_000)
    pairs = [pair[:2] for pair in mine(english + more[0], japanese + more[1], threads=1)]
    assert len(pairs) == len(set(pairs))
    assert min(len(names & set(pairs)), len(more[2] & set(pairs))) > 40


def test_shuffled_lines_give_nothing_and_are_blamed(caplog):
    english, thai, _ = made_up("Thai")
    random.Random(0).shuffle(thai)
    assert len(mine(english, thai, threads=1)) == 0
    assert "check that the sides are in step" in caplog.text


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ([["We said so."], ["我们今天表示。"]], "a text of 1 line needs a seed or a saved model"),
        ([["12"], ["我们今天表示。"]], "the source text has no words"),
        (
            [["we said " * n for n in range(1, 30)], ["我们表示" * n for n in range(1, 30)]],
            "the lines seem to be in step, but have too few transliterations",
        ),
        ([[("said", "我们今天表示政府已经发展工作问题了")]], "the target words are whole clauses"),
    ],
)
def test_the_cause_of_finding_nothing_is_named(texts, cause, caplog):
    assert len(mine(*texts, threads=1)) == 0
    assert cause in caplog.text
