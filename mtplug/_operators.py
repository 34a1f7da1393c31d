"""Working out the type of each operator once, which shortens compiling and changes no code.

For every `a + b`, numba tries all that `+` can mean, arrays and dates too, and does so several
times over. A kernel has thousands of operators, and only a few dozen combinations of types.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from types import BuiltinFunctionType
from typing import Any

from numba.core.types.functions import BaseFunction
from numba.core.typing.context import BaseContext

_find_signature: Any = BaseFunction.get_call_type
_find_type: Any = BaseContext.resolve_value_type
_signatures: dict[tuple[Any, ...], Any] = {}


@contextmanager
def remembering_operators() -> Iterator[None]:
    """Replace two methods of numba's for this block. The caller holds numba's compiler lock."""
    function_class: Any = BaseFunction
    context_class: Any = BaseContext
    before = function_class.get_call_type, context_class.resolve_value_type
    function_class.get_call_type, context_class.resolve_value_type = _signature_of, _type_of
    try:
        yield
    finally:
        function_class.get_call_type, context_class.resolve_value_type = before


def _signature_of(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
    if keywords:
        return _find_signature(function, context, arguments, keywords)
    key = function, context, *arguments
    known = _signatures.get(key)
    # A meaning that is written in Python is compiled anew for each caller's options.
    if known is None or function.get_impl_key(known) is not function.typing_key:
        known = _signatures[key] = _find_signature(function, context, arguments, keywords)
    return known


def _type_of(context: Any, value: Any) -> Any:
    """numba's own looks an operator up only after it has worded an error about it."""
    look_up = getattr(context, "_get_global_type", None)
    known = look_up(value) if look_up and isinstance(value, BuiltinFunctionType) else None
    return _find_type(context, value) if known is None else known
