"""Transliteration for word alignment and machine translation pipelines.

The names in ``__all__`` are the public API. Subpackages are private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mtplug._version import __version__ as __version__

if TYPE_CHECKING:
    from mtplug._errors import InputError as InputError
    from mtplug._errors import ModelError as ModelError
    from mtplug._errors import MtplugError as MtplugError
    from mtplug._errors import UsageError as UsageError
    from mtplug.text.lines import TextFile as TextFile

# Each name is imported on first use, so that `mtplug --help` never waits for numba.
_HOMES = {
    "InputError": "_errors",
    "ModelError": "_errors",
    "MtplugError": "_errors",
    "TextFile": "text.lines",
    "UsageError": "_errors",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mtplug' has no attribute {name!r}")
    return getattr(import_module(f"mtplug.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
