import pytest
from support import SAVED_MODELS

from mtplug.mining.mine import mine
from mtplug.mining.miner import Miner


def test_what_was_learned_can_be_read(mined):
    assert mined.miner.align("Tomh", "Том") == [("t", "т"), ("o", "о"), ("m", "м"), ("h", "")]
    first = mined.miner.character_table()[0]
    assert first[:2] == ("a", "а")
    assert first.probability > 0.95


def test_a_miner_of_format_1_still_opens():
    miner = Miner.load(SAVED_MODELS / "v1" / "miner")
    pairs = [("Berlin", "बर्लिन"), ("schools", "स्कूल"), ("water", "पानी")]
    found = list(mine(pairs, model=miner).all())
    assert [pair.label for pair in found] == ["transliteration", "close", "other"]
    assert [pair.probability for pair in found] == pytest.approx([0.9985, 0.0191, 0.0000], abs=1e-3)
