"""Importing what only an extra installs."""

from importlib import import_module
from typing import Any

from mtplug._errors import UsageError


def import_extra(module: str, *, extra: str, needed_by: str) -> Any:
    """The module, or an error with the line that installs it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise UsageError(
            f"{needed_by} needs {module} ({error}); install the extra [{extra}], "
            f'with pip install ".[{extra}]" in a clone of mtplug'
        ) from None
