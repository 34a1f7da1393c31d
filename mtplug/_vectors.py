"""Sixteen floats as one value inside kernels.

Sentences are too short for the compiler's own vectoriser, whose set-up and remainder loops would
take most of the time. LLVM maps these vectors onto whatever registers the machine has. Each
function's Python body says what it does; kernels get the instructions that are registered below.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from mtplug._arrays import Float32s, Int32s

LANES = 16
Vector: TypeAlias = Float32s


def aligned_zeros(size: int, dtype: Any) -> Any:
    """32-bit zeros that begin on a cache line, so that no aligned vector lies across two."""
    array = np.zeros(size + LANES, dtype)
    skip = -array.ctypes.data // 4 % LANES
    return array[skip : skip + size]


def load(array: Float32s, at: int) -> Vector:
    return array[at : at + LANES].copy()


def store(array: Float32s, at: int, vector: Vector) -> None:
    array[at : at + LANES] = vector


def splat(value: Any) -> Vector:
    return np.full(LANES, value, np.float32)


def larger(one: Vector, other: Vector) -> Vector:
    return np.maximum(one, other)


def total(vector: Vector) -> float:
    return float(vector.sum())


def sums_from_left(vector: Vector) -> Vector:
    return np.cumsum(vector)


def sums_from_right(vector: Vector) -> Vector:
    return np.cumsum(vector[::-1])[::-1]


def find_lane(array: Int32s, at: int, value: int) -> int:
    """The first of the 16 numbers from `at` that equals `value`; 16 if none does."""
    return [*array[at : at + LANES].tolist(), value].index(value)


def prefetch(array: Float32s | Int32s, at: int) -> None:
    """Ask the CPU to bring `array[at]` into its cache, without waiting for it."""


_INT, _FLOATS = ir.IntType(32), ir.VectorType(ir.FloatType(), LANES)
_INTS = ir.VectorType(_INT, LANES)


class _VectorType(types.Type):  # type: ignore[misc]
    pass


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS)


_VECTOR = _VectorType("float32x16")


def _implements(function: Any, result: Any, *kinds: Any) -> Callable[[Any], Any]:
    """Register a code generator for `function` on arguments of these numba type classes."""

    def fits(*given: Any) -> Any:
        return result if all(map(isinstance, given, kinds)) else None

    typers = (lambda a: fits(a), lambda a, b: fits(a, b), lambda a, b, c: fits(a, b, c))
    type_callable(function)(lambda _context: typers[len(kinds) - 1])
    return lower_builtin(function, *kinds)  # type: ignore[no-any-return]


def _address(context: Any, builder: Any, signature: Any, arguments: Any, vector_type: Any) -> Any:
    array_type = signature.args[0]
    if (array_type.ndim, array_type.layout) != (1, "C") or array_type.dtype.bitwidth != 32:
        raise TypeError(f"vectors need a flat array of 32-bit numbers, not {array_type}")
    array = context.make_array(array_type)(context, builder, arguments[0])
    at = context.cast(builder, arguments[1], signature.args[1], types.intp)
    if context.enable_boundscheck:
        for index in (at, builder.add(at, at.type(LANES - 1))):
            cgutils.do_boundscheck(context, builder, index, array.nitems)
    return builder.bitcast(builder.gep(array.data, [at]), vector_type.as_pointer())


def _repeat(builder: Any, value: Any, vector_type: Any) -> Any:
    first = builder.insert_element(vector_type(None), value, _INT(0))
    return builder.shuffle_vector(first, first, _INTS(None))


def _running_sums(builder: Any, vector: Any, sign: int) -> Any:
    for step in (1, 2, 4, 8):
        lanes = [lane + sign * step for lane in range(LANES)]
        picks = _INTS([lane if 0 <= lane < LANES else LANES for lane in lanes])
        vector = builder.fadd(vector, builder.shuffle_vector(vector, _FLOATS(None), picks))
    return vector


@_implements(load, _VECTOR, types.Array, types.Integer)
def _load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(_address(context, builder, signature, arguments, _FLOATS), align=4)


@_implements(store, types.none, types.Array, types.Integer, _VectorType)
def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    builder.store(arguments[2], _address(context, builder, signature, arguments, _FLOATS), align=4)
    return context.get_dummy_value()


@_implements(splat, _VECTOR, types.Number)
def _splat(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    value = context.cast(builder, arguments[0], signature.args[0], types.float32)
    return _repeat(builder, value, _FLOATS)


@_implements(larger, _VECTOR, _VectorType, _VectorType)
def _larger(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", *arguments), *arguments)


@_implements(total, types.float32, _VectorType)
def _total(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    vector = arguments[0]
    for step in (8, 4, 2, 1):
        picks = _INTS([lane ^ step for lane in range(LANES)])
        vector = builder.fadd(vector, builder.shuffle_vector(vector, vector, picks))
    return builder.extract_element(vector, _INT(0))


@_implements(sums_from_left, _VECTOR, _VectorType)
def _sums_from_left(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _running_sums(builder, arguments[0], -1)


@_implements(sums_from_right, _VECTOR, _VectorType)
def _sums_from_right(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _running_sums(builder, arguments[0], 1)


@_implements(find_lane, types.intp, types.Array, types.Integer, types.Integer)
def _find_lane(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    numbers = builder.load(_address(context, builder, signature, arguments, _INTS), align=4)
    value = context.cast(builder, arguments[2], signature.args[2], types.int32)
    is_equal = builder.icmp_signed("==", numbers, _repeat(builder, value, _INTS))
    lane = builder.cttz(builder.bitcast(is_equal, ir.IntType(LANES)), cgutils.false_bit)
    return builder.zext(lane, cgutils.intp_t)


@_implements(prefetch, types.none, types.Array, types.Integer)
def _prefetch(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    at = context.cast(builder, arguments[1], signature.args[1], types.intp)
    address = builder.bitcast(builder.gep(array.data, [at]), cgutils.voidptr_t)
    kind = ir.FunctionType(ir.VoidType(), [address.type, _INT, _INT, _INT])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch")
    builder.call(function, [address, _INT(0), _INT(3), _INT(1)])  # To read, keep close, as data.
    return context.get_dummy_value()


def _register_arithmetic(instruction: str, *operators: Any) -> None:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments)

    for function in operators:
        _implements(function, _VECTOR, _VectorType, _VectorType)(generate)


_register_arithmetic("fadd", operator.add, operator.iadd)
_register_arithmetic("fsub", operator.sub)
_register_arithmetic("fmul", operator.mul, operator.imul)
_register_arithmetic("fdiv", operator.truediv)
