from collections import Counter

import numba
import numpy as np
import pytest

from mtplug import _vectors as vectors
from mtplug.alignment.corpus.counts import Counts, CountSum
from mtplug.alignment.kernels import jumps


def random_counts(random, size, n_sources, n_targets):
    return Counts(
        random.randint(0, n_sources, size).astype(np.int32),
        random.randint(0, n_targets, size).astype(np.int32),
        *random.randint(1, 9, (2, size)).astype(np.float32),
    )


def as_list(counts):
    return list(zip(*(column.tolist() for column in counts), strict=True))


def slow_sum(counts):
    forward, reverse = Counter(), Counter()
    for source, target, one, other in as_list(counts):
        forward[source, target] += one
        reverse[source, target] += other
    return [(*pair, forward[pair], reverse[pair]) for pair in forward]


@pytest.mark.parametrize(
    "shape", [(0, 1, 1), (1, 1, 1), (500, 3, 20), (9000, 2, 2**31 - 1), (3000, 900, 4)]
)
def test_summing_keeps_the_order_of_first_appearance(shape):
    counts = random_counts(np.random.RandomState(0), *shape)
    assert as_list(counts.summed()) == slow_sum(counts)


def test_adding_a_few_counts_equals_summing_all():
    random = np.random.RandomState(3)
    many, few = random_counts(random, 400, 30, 30).summed(), random_counts(random, 40, 12, 40)
    assert sorted(as_list(many.plus(few))) == sorted(slow_sum(Counts.joined([many, few])))


def test_a_running_sum_equals_one_sum(monkeypatch):
    monkeypatch.setattr(CountSum, "_MIN_PENDING", 100)
    random, running = np.random.RandomState(1), CountSum()
    parts = [random_counts(random, 70, 10, 30) for _ in range(20)]
    for part in parts:
        running.add(part)
    assert as_list(running.result()) == slow_sum(Counts.joined(parts))


def test_vector_instructions_do_what_their_python_bodies_say():
    load, store = vectors.load, vectors.store
    splat, total, larger = vectors.splat, vectors.total, vectors.larger
    from_left, from_right, find_lane = (
        vectors.sums_from_left,
        vectors.sums_from_right,
        vectors.find_lane,
    )

    def use_all(floats, integers, out):
        one, other = load(floats, 3), load(floats, 20)
        store(out, 1, larger(one, other) * splat(total(one)) - from_left(one))
        store(out, 17, from_right(other) / splat(4) + one)
        return find_lane(integers, 2, 7), find_lane(integers, 2, 18)

    floats = np.random.RandomState(2).randint(-9, 9, 40).astype(np.float32)
    integers, (slow, fast) = np.arange(40, dtype=np.int32), np.zeros((2, 40), np.float32)
    assert numba.njit(use_all)(floats, integers, fast) == use_all(floats, integers, slow) == (5, 16)
    assert fast.tolist() == slow.tolist()


def test_jump_factors_move_towards_what_was_observed():
    counts = np.zeros((2, jumps.N_FACTORS, jumps.N_CLASSES, vectors.LANES))
    counts[:, :, [5, 6], 8] = 100
    counts[0, :, 5, 8], counts[0, :, 6, 8] = 190, 10  # In all, as many as were expected.
    first = jumps.first_jumps()
    updated = jumps.update_jumps(first, counts.reshape(2, -1), lexicalized=True)
    assert updated[:-1, 5, 8] == pytest.approx(((190 + 10) / (100 + 10)) ** 0.6)
    assert updated[:-1, 6, 8] == pytest.approx(((10 + 10) / (100 + 10)) ** 0.6)
    assert updated[-1] == pytest.approx(first[-1])
    assert jumps.update_jumps(first, counts.reshape(2, -1), lexicalized=False) == pytest.approx(
        first
    )
