import pytest

import mtplug

N_GOLD = 40


@pytest.fixture(scope="session")
def convention(aligned):
    """Gold for every line that leaves punctuation out, and links "the" along with the next word."""
    lines = []
    for one in aligned:
        source = [word.lower() for word in one.source]
        links = {(i, j) for i, j in one if source[i][0].isalnum() and source[i] != "the"}
        lines.append(sorted(links | {(i - 1, j) for i, j in links if source[i - 1 : i] == ["the"]}))
    return lines


@pytest.fixture(scope="session")
def gold(convention):
    return convention[:N_GOLD]


@pytest.fixture(scope="session")
def learned(example, gold):
    return mtplug.align(*example, translit=True, gold=gold)
