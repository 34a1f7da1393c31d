import random

from mtplug.projection.pairs import LineTokens, LinkedPair, WeightedLink
from mtplug.projection.placement import SpanToPlace, best_run, place_apart


def placed(source, target, links, *spans):
    pair = LinkedPair(
        source=LineTokens.of(source, raw=False),
        target=LineTokens.of(target, raw=False),
        links=[WeightedLink(*map(int, link.split("-")), 1.0) for link in links.split()],
    )
    everywhere = range(len(pair.target.texts))
    places = place_apart(pair, [SpanToPlace(range(*span)) for span in spans], everywhere, 0)
    return [place and " ".join(pair.target.words(place.tokens)) for place in places]


def test_the_best_run_is_that_of_a_search_through_all():
    rng = random.Random(0)
    for _ in range(500):
        n = rng.randint(0, 8)
        gains = [rng.randint(-4, 4) for _ in range(n)]
        is_linked, may_be_edge, is_free = (
            [rng.random() < p for _ in range(n)] for p in (0.4, 0.8, 0.9)
        )
        runs = [
            range(start, stop)
            for start in range(n)
            for stop in range(start + 1, n + 1)
            if all(is_free[start:stop]) and any(is_linked[start:stop])
            if may_be_edge[start] and may_be_edge[stop - 1]
        ]
        found = best_run(gains, is_linked, may_be_edge, {j for j in range(n) if is_free[j]})
        assert found in runs if runs else found is None
        if runs:
            assert sum(gains[j] for j in found) == max(sum(gains[j] for j in run) for run in runs)


def test_a_gap_is_filled_but_a_stray_link_is_not_followed():
    assert placed("A B", "a x b", "0-0 1-2", (0, 2)) == ["a x b"]
    assert placed("A B c", "a c b", "0-0 1-2 2-1", (0, 2)) == ["a c b"]
    assert placed("A B c d e", "a b c d e x", "0-0 1-1 2-2 3-3 4-4 1-5", (0, 2)) == ["a b"]


def test_punctuation_is_no_edge_unless_its_partner_is_inside():
    assert placed("East", "« Восток » ,", "0-0 0-1 0-3", (0, 1)) == ["Восток"]
    assert placed("East Bank", "банк « Восток » ,", "0-2 1-0", (0, 2)) == ["банк « Восток »"]


def test_two_spans_that_want_one_word_do_not_share_it():
    assert placed("A B", "ab", "0-0 1-0", (0, 1), (1, 2)) == ["ab", None]
    assert placed("A B", "ab b", "0-0 1-0 1-1", (0, 1), (1, 2)) == ["ab", "b"]
