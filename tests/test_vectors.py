import numba
import numpy as np

from mtplug import _vectors as vectors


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
