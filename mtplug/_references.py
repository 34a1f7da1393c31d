"""Passing a named tuple of arrays between kernels as one pointer.

numba passes a tuple by value, with seven fields for each array. A tuple of twenty arrays then makes
every call so long that compiling takes several times longer. The machine code comes out the same.
"""

from typing import Any, TypeVar

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
)

_Record = TypeVar("_Record")


def by_reference(record: _Record) -> _Record:
    """Inside a `lean_kernel`, a stand-in for `record` whose fields can be read by name.

    It lives on the caller's stack, so it must not be returned.
    """
    return record


class _ReferenceType(types.Type):  # type: ignore[misc]
    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"reference({record})")

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        return "reference", (self.record,)


@register_model(_ReferenceType)
class _ReferenceModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        pointer = manager.lookup(numba_type.record).get_value_type().as_pointer()
        super().__init__(manager, numba_type, pointer)


@type_callable(by_reference)  # type: ignore[untyped-decorator]
def _type_reference(_context: Any) -> Any:
    return lambda record: _ReferenceType(record)


@lower_builtin(by_reference, types.BaseNamedTuple)  # type: ignore[untyped-decorator]
def _make_reference(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return cgutils.alloca_once_value(builder, arguments[0])


@infer_getattr
class _ReferenceFields(AttributeTemplate):  # type: ignore[misc]
    """A field that is a named tuple itself is read as a reference too."""

    key = _ReferenceType

    def generic_resolve(self, reference: Any, name: str) -> Any:
        record = reference.record
        if name not in record.fields:
            return None
        field = record[record.fields.index(name)]
        return _ReferenceType(field) if isinstance(field, types.BaseNamedTuple) else field


@lower_getattr_generic(_ReferenceType)  # type: ignore[untyped-decorator]
def _read_field(_context: Any, builder: Any, reference: Any, pointer: Any, name: str) -> Any:
    index = reference.record.fields.index(name)
    address = cgutils.gep_inbounds(builder, pointer, 0, index)
    is_record = isinstance(reference.record[index], types.BaseNamedTuple)
    return address if is_record else builder.load(address)
