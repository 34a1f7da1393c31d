from mtplug.mining.other_methods.filtering import held_out_half, stopping_round
from mtplug.mining.pairs import WordPairs
from mtplug.transliteration.filtering import mine_by_filtering


def test_a_lone_peak_does_not_set_the_stop():
    matches = [1, 1, 99, 1, 1, 1, 1, 1, 20, 21, 22, 23, 25, 22, 21, 20, 20, 2, 2, 2, 2, 2]
    assert stopping_round(matches) == 12


def test_forms_of_a_word_stay_on_one_side(made):
    exact, close = (held_out_half(WordPairs.of(pairs)) for pairs in (made.exact, made.close))
    assert exact[:60].tolist() == close.tolist()
    assert 0.3 < exact.mean() < 0.7


def test_it_keeps_the_transliterations(made):
    found = {pair[:2] for pair in mine_by_filtering(made.exact + made.noise[:300])}
    assert len(found & set(made.exact)) > 0.75 * max(len(found), len(made.exact))


def test_it_says_when_there_is_nothing(made, caplog):
    assert len(mine_by_filtering(made.noise[:60])) == len(mine_by_filtering([])) == 0
    assert "nothing to mine" in caplog.text
