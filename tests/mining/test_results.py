from mtplug.mining.mine import mine


def test_the_summary_counts_in_the_singular(made, mined):
    found = mine([made.exact[0], made.close[0]], model=mined.miner)
    assert str(found) == "1 transliteration, and 1 close one, among 2 word pairs"
