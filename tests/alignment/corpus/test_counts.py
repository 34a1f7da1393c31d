from collections import Counter

import numpy as np
import pytest

from mtplug.alignment.corpus.counts import Counts, CountSum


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


def test_a_running_sum_equals_one_sum():
    random, running = np.random.RandomState(1), CountSum()
    parts = [random_counts(random, 70, 10, 30) for _ in range(20)]
    for part in parts:
        running.add(part)
    assert as_list(running.result()) == slow_sum(Counts.joined(parts))
