"""How a public class stands in front of the internal object that does its work.

Whatever a public class shows must last for ever, so it shows little. The object behind it has
ordinary names, and the rest of mtplug works with that.
"""

from typing import Generic, TypeVar

_Inner = TypeVar("_Inner")


class Facade(Generic[_Inner]):
    """The base of the public classes. Their methods check arguments and call `self._inner`."""

    def __init__(self, inner: _Inner) -> None:
        self._inner = inner


def unwrap(facade: Facade[_Inner]) -> _Inner:
    """The internal object behind a public one."""
    return facade._inner  # noqa: SLF001
