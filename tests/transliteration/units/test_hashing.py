import numba
import numpy as np

from mtplug.transliteration.units.hashing import mix, mix_one


def test_kernels_hash_as_numpy_does_also_with_constants_that_overflow():
    @numba.njit
    def in_a_kernel(value):
        return [mix_one(size << 60, value & 0xFFFF) for size in range(1, 5)]

    codes = np.arange(1, 5, dtype=np.int64) << 60
    for value in (0, 1, 65535):
        assert in_a_kernel(value) == mix(codes, np.int64(value)).tolist()
