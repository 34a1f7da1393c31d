"""Progress of long loops. The library is silent until a front end sets `display`."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

_Item = TypeVar("_Item")

display: Callable[[Iterable[Any], str, int | None], Iterable[Any]] | None = None


def progress(items: Iterable[_Item], label: str, total: int | None = None) -> Iterable[_Item]:
    """Pass `items` through, reporting each to the display, if there is one."""
    return items if display is None else display(items, label, total)
