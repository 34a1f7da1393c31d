"""The hash of letter sequences and features. Saved discriminative models depend on its values."""

import numpy as np

from mtplug._arrays import Int64s
from mtplug._jit import inner_kernel

MULTIPLIER = 0x2545F4914F6CDD1D
_OFFSET = 0x9E3779B9


def mix(code: Int64s, value: Int64s) -> Int64s:
    """Each code with one more value in it."""
    mixed: Int64s = (code + value + _OFFSET) * MULTIPLIER
    return mixed ^ (mixed >> 29)


@inner_kernel
def scramble(code: int, value: int) -> int:
    """(code + value) * MULTIPLIER, wrapping around.

    In a kernel, signed overflow is undefined, and does differ between versions of LLVM.
    """
    return int(np.int64((np.uint64(code) + np.uint64(value)) * np.uint64(MULTIPLIER)))


@inner_kernel
def mix_one(code: int, value: int) -> int:
    """`mix`, in a kernel."""
    code = scramble(code, value + _OFFSET)
    return code ^ (code >> 29)
