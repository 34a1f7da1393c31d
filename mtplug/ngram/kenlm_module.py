"""Importing kenlm, which some systems lack, and naming a file so that it can open it."""

import ctypes
import os
import sys
from importlib import metadata
from pathlib import Path
from typing import Any

from mtplug._errors import MtplugError
from mtplug.storage.atomic import PathName

_LAST_PYTHON_WITH_WHEELS = (3, 14)  # pyproject.toml has the same limit.
_IS_WINDOWS = sys.platform == "win32"


def import_kenlm() -> Any:
    """The module, or an error that says how to get it. Call it before long training, too."""
    try:
        import kenlm
    except ImportError as error:
        raise MtplugError(
            f"translating and scoring with a language model need kenlm ({error}); {_remedy()}"
        ) from None
    return kenlm


def _remedy() -> str:
    # The two packages own the same files, so uninstalling one leaves the other listed but empty.
    for package in ("ufal-kenlm", "kenlm"):
        if any(True for _ in metadata.distributions(name=package)):
            return f"repair it with pip install --force-reinstall {package}"
    if sys.version_info[:2] <= _LAST_PYTHON_WITH_WHEELS:
        return "install it with pip install ufal-kenlm, or compile it from github.com/kpu/kenlm"
    last = ".".join(map(str, _LAST_PYTHON_WITH_WHEELS))
    return (
        f"try pip install ufal-kenlm, and if it has no wheel for this Python yet, use Python {last}"
    )


def name_for_kenlm(path: PathName) -> bytes:
    """On Windows, kenlm misreads a name that is not ASCII, so it gets the file's short name."""
    if _IS_WINDOWS and not (whole := str(Path(path).absolute())).isascii():
        return os.fsencode(_short_name(whole))
    return os.fsencode(path)


def is_misread(path: PathName) -> bool:
    """Whether a file has no name that kenlm is sure to read rightly."""
    return _IS_WINDOWS and not name_for_kenlm(Path(path).absolute()).isascii()


def _short_name(path: str) -> str:
    """The 8.3 name that Windows keeps for old programs, or `path` on a disk that has none."""
    buffer = ctypes.create_unicode_buffer(1 << 15)  # The longest path that Windows allows.
    kernel32 = vars(ctypes)["windll"].kernel32  # Type checkers know it only on Windows.
    return buffer.value if kernel32.GetShortPathNameW(path, buffer, len(buffer)) else path
