"""A made-up pair of languages, in which it is known what is a transliteration."""

import random
from types import SimpleNamespace

import pytest

from mtplug.mining.mine import mine

LATIN = "abdegiklmnoprstuvz"
CYRILLIC = str.maketrans(LATIN, "абдегиклмнопрстувз")


def make_words(count, seed):
    rng = random.Random(seed)
    words = {}
    while len(words) < count:
        words["".join(rng.choices(LATIN, k=rng.randint(6, 8))) + rng.choice("dklnrt")] = None
    return list(words)


@pytest.fixture(scope="session")
def made():
    words = make_words(4200, 0)
    exact = [(word, word.translate(CYRILLIC)) for word in words[:200]]
    close = [(source, target + "ом") for source, target in exact[:60]]
    noise = [(a, b.translate(CYRILLIC)) for a, b in zip(words[200::2], words[201::2], strict=True)]
    return SimpleNamespace(exact=exact, close=close, noise=noise, pairs=exact + close + noise)


@pytest.fixture(scope="session")
def mined(made):
    return mine(made.pairs)
