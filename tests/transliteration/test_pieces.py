import itertools

from mtplug.transliteration.pieces import join
from mtplug.transliteration.ranking import Candidate

LIST = [Candidate(*row) for row in zip("abcd", [0.4, 0.32, 0.15, 0.13], strict=True)]


def test_join_gives_the_best_products():
    other = [Candidate("x", 0.7), Candidate("y", 0.21), Candidate("z", 0.09)]
    products = [(a + b, p * q) for (a, p), (b, q) in itertools.product(LIST, other)]
    assert join([LIST, other], 5) == sorted(products, key=lambda row: -row[1])[:5]
