import itertools
import math
import random
from collections import Counter

import numpy as np
import pytest

from mtplug.ngram.counts import Sequences, count_ngrams
from mtplug.ngram.estimate import discounts, kneser_ney, witten_bell, witten_bell_on_unigrams
from mtplug.ngram.model import advance, log_probs, start_state
from mtplug.ngram.trie import checked


def random_rows(seed, n_symbols, n_rows):
    rng = random.Random(seed)
    odds = [1 / (rank + 1) for rank in range(n_symbols)]
    return [rng.choices(range(n_symbols), odds, k=rng.randrange(7)) for _ in range(n_rows)]


def plain_model(rows, n_symbols, order, is_kneser_ney):
    """The textbook recursion, on dictionaries."""
    counts = Counter()
    for row in rows:
        text = ("<s>", *row, "</s>")
        for end in range(2, len(text) + 1):
            counts.update(text[start:end] for start in range(max(0, end - order), end))
    if is_kneser_ney:
        n_before = Counter(gram[1:] for gram in counts)
        counts = {gram: n_before[gram] or count for gram, count in counts.items()}

    def prob(context, symbol):
        shorter = prob(context[1:], symbol) if context else 1 / (n_symbols + 1)
        seen = {gram[-1]: count for gram, count in counts.items() if gram[:-1] == context}
        count, total = seen.get(symbol, 0), sum(seen.values())
        if not seen:
            return shorter
        if not is_kneser_ney:
            return (count + len(seen) * shorter) / (total + len(seen))
        taken = discounts(np.array([c for g, c in counts.items() if len(g) == len(context) + 1]))
        spare = sum(taken[min(c, 3)] for c in seen.values())
        return (count - taken[min(count, 3)] + spare * shorter) / total

    def log_prob(row):
        text = ("<s>", *row, "</s>")
        steps = (prob(text[max(0, i - order + 1) : i], text[i]) for i in range(1, len(text)))
        return sum(map(math.log, steps))

    return log_prob


@pytest.mark.parametrize("estimator", [kneser_ney, witten_bell])
@pytest.mark.parametrize("order", [1, 2, 3, 5])
@pytest.mark.parametrize("n_rows", [0, 1, 60])
def test_matches_the_textbook_recursion(estimator, order, n_rows):
    rows, queries = random_rows(order, 9, n_rows), random_rows(99, 10, 8)
    queries += rows[:4]
    model = checked(estimator(Sequences.of(rows), 10, order), 10)
    expected = map(plain_model(rows, 10, order, estimator is kneser_ney), queries)
    assert log_probs(model, Sequences.of(queries)) == pytest.approx(list(expected), abs=1e-4)


def test_a_fragment_has_no_start_and_no_end():
    rows, is_fragment = Sequences.of([[0, 1], [1, 1], [1, 0]]), np.array([False, False, True])
    unigrams, bigrams = count_ngrams(rows, 2, 2, np.array([1.0, 0, 2]), is_fragment=is_fragment)
    assert unigrams.counts.tolist() == [3, 3, 1, 0]
    found = np.column_stack([bigrams.context, bigrams.symbol, bigrams.counts])
    assert found.tolist() == [[0, 1, 1], [1, 0, 2], [1, 2, 1], [3, 0, 1]]


def test_witten_bell_backs_off_to_given_unigrams():
    rows, unigrams = Sequences.of([[0, 1]] * 3), np.array([0.5, 0.25, 0.2, 0.05])
    model = witten_bell_on_unigrams(
        rows, unigrams, 2, is_fragment=np.ones(3, bool), follower_count=2.0
    )
    # The nodes are the root, four unigrams and the one bigram.
    assert np.exp(model["log_prob"][1:-1]) == pytest.approx([*unigrams, (3 + 2 * 0.25) / (3 + 2)])
    assert np.exp(model["log_backoff"][1:5]) == pytest.approx([2 / (3 + 2), 1, 1, 1])


def test_discounts_by_hand():
    counts = np.repeat([1.0, 2, 3, 4], [8, 4, 2, 1])  # Y = 8 / (8 + 2 * 4) = 0.5
    assert discounts(counts) == pytest.approx([0, 0.5, 1.25, 2])
    assert discounts(np.array([50.0, 70.0])) == pytest.approx([0, 0.5, 1, 1.5])


@pytest.mark.parametrize("estimator", [kneser_ney, witten_bell])
def test_whole_weights_equal_repetition(estimator):
    rows = random_rows(1, 5, 30)
    weights = [index % 3 for index in range(30)]
    repeated = [row for row, weight in zip(rows, weights, strict=True) for _ in range(weight)]
    weighted = estimator(Sequences.of(rows), 5, 3, weights=np.array(weights, float))
    assert np.array_equal(weighted, estimator(Sequences.of(repeated), 5, 3))


def test_every_context_sums_to_one_with_fractional_weights():
    rows, weights = Sequences.of(random_rows(2, 5, 40)), np.linspace(0, 2.5, 40)
    for model in (
        kneser_ney(rows, 6, 3, weights=weights, discount_scale=1.3),
        witten_bell(rows, 6, 3, weights=weights),
    ):
        for history in itertools.chain([()], itertools.product(range(6), repeat=2)):
            state = start_state(model)
            for symbol in history:
                state = advance(model, state, symbol)[1]
            probabilities = [math.exp(advance(model, state, symbol)[0]) for symbol in range(7)]
            assert min(probabilities) > 0
            assert sum(probabilities) == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("field", ["symbol", "first_child", "suffix"])
def test_links_out_of_bounds_are_refused(field):
    model = kneser_ney(Sequences.of([[0, 1], [1]]), 2, 3)
    with pytest.raises(ValueError, match="alphabet"):
        log_probs(model, Sequences.of([[2]]))
    model[field][6] = 1000
    with pytest.raises(ValueError, match="links"):
        checked(model, 2)
