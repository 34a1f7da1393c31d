import random

import pytest
from support import run, write_lines

from mtplug import InputError, UsageError
from mtplug.alignment.decoding.symmetrization import METHODS, symmetrize
from mtplug.cli.options import SYMMETRIZATION_METHODS
from mtplug.text.corpora.links import MAX_POSITION

# (source, target) steps, in symal's order.
STEPS = [(0, -1), (-1, 0), (0, 1), (1, 0), (-1, -1), (1, -1), (-1, 1), (1, 1)]


def slow_symmetrize(forward, reverse, method, size):
    union, links = set(forward) | set(reverse), set(forward) & set(reverse)
    if method in ("intersection", "union"):
        return sorted(union if method == "union" else links)

    def n_free(link):
        return sum(all(link[side] != other[side] for other in links) for side in (0, 1))

    grid = [(i, j) for j in range(size) for i in range(size)]
    n_before = None
    while n_before != len(links):
        n_before = len(links)
        for i, j in grid:
            for near in [(i + di, j + dj) for di, dj in STEPS if (i, j) in links]:
                if near in union and n_free(near):
                    links.add(near)
    for direction in (forward, reverse) if "final" in method else ():
        for link in grid:
            if link in direction and n_free(link) > method.endswith("and"):
                links.add(link)
    return sorted(links)


@pytest.mark.parametrize("method", METHODS)
def test_against_the_slow_twin(method):
    rng = random.Random(0)

    def some(n):
        return [(rng.randrange(8), rng.randrange(8)) for _ in range(rng.randrange(n))]

    shared = [some(4) for _ in range(400)]
    forward, reverse = ([some(12) + links for links in shared] for _ in range(2))
    expected = [slow_symmetrize(*pair, method, 8) for pair in zip(forward, reverse, strict=True)]
    assert symmetrize(forward, reverse, method=method) == expected


def test_the_case_in_which_symal_and_atools_differ():
    assert symmetrize(["0-1 1-2"], ["0-2 1-2"]) == [[(0, 1), (0, 2), (1, 2)]]


def test_the_largest_positions_need_no_room():
    far = MAX_POSITION
    merged = symmetrize([[(far, far), (0, far - 1)]], [[(far, far), (far - 1, far)]])
    assert merged == [[(0, far - 1), (far - 1, far), (far, far)]]


def test_every_line_comes_out_across_batches():
    lines = ["", "0-0"] * 2500
    assert symmetrize(lines, lines) == [[], [(0, 0)]] * 2500
    assert symmetrize([], []) == []
    assert symmetrize([""], [""]) == [[]]


def test_refusals():
    with pytest.raises(UsageError, match="grow-diag-final-and"):
        symmetrize([], [], method="grow")
    with pytest.raises(InputError, match="has 2 lines but the second has 1"):
        symmetrize(["", ""], [[]])


def test_command(tmp_path):
    reverse = write_lines(tmp_path / "reverse", ["1-0 0-0", ""])
    done = run("symmetrize", "-", reverse, "--method", "union", stdin="0-0 4-4\n\n")
    assert done.stdout == "0-0 1-0 4-4\n\n"
    assert SYMMETRIZATION_METHODS == METHODS  # The command lists them without importing numba.
