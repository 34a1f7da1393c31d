"""Model folders: a JSON manifest, with arrays and text beside it. Loading runs no code.

A folder holds named parts (an aligner, a miner, ...). Each file's name carries its checksum, so
a new model's files can be moved in beside the old ones, and replacing the manifest switches
from one whole model to the other in a single step.
"""

import filecmp
import json
import os
import shutil
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mtplug._errors import InputError, ModelError, UsageError
from mtplug._version import __version__
from mtplug.storage.atomic import PathName, is_vacant, replace_file, temporary_name
from mtplug.text.normalize import Normalizer, saved_normalizer

FORMAT_VERSION = 2
_FORMAT = "mtplug model"
_MANIFEST = "manifest.json"
# A loader that raises one of these has met a damaged part.
_DAMAGE_ERRORS = (
    ArithmeticError,
    AttributeError,
    EOFError,
    LookupError,
    OSError,
    TypeError,
    ValueError,
)


@dataclass(frozen=True)
class Part:
    """What one component stores. `files` are copied in as they are."""

    settings: Mapping[str, Any] = field(default_factory=dict)
    arrays: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    words: Mapping[str, Sequence[str]] = field(default_factory=dict)
    files: Mapping[str, Path] = field(default_factory=dict)


def check_destination(path: PathName) -> None:
    """Refuse a place where no model may be saved. Call it before long training, too."""
    folder = Path(path)
    is_usable = folder.is_dir() and (is_vacant(folder) or _read_manifest(folder))
    if folder.exists() and not is_usable:
        raise ModelError(f"{folder} exists and is not an mtplug model; choose another name")
    parent = next((parent for parent in folder.resolve().parents if parent.exists()), folder)
    if not parent.is_dir():
        raise InputError(f"cannot save a model in {folder}: {parent} is not a folder")
    if not os.access(folder if folder.exists() else parent, os.W_OK):
        raise InputError(f"cannot save a model in {folder}: no permission to write there")


def save_model(path: PathName, kind: str, parts: Mapping[str, Part]) -> None:
    """Write a model folder, or replace the model in one."""
    check_destination(path)
    folder = Path(path).resolve()
    is_beside = not folder.exists() or os.access(folder.parent, os.W_OK)
    scratch = temporary_name(folder if is_beside else folder / "model")
    try:
        scratch.mkdir(parents=True)
        entries = {name: _write_part(scratch, name, part) for name, part in parts.items()}
        manifest = {
            "format": _FORMAT,
            "format_version": FORMAT_VERSION,
            "mtplug_version": __version__,
            "kind": kind,
            "parts": entries,
            "parts_checksum": _entries_checksum(entries),
        }
        (scratch / _MANIFEST).write_text(
            json.dumps(manifest, indent=1, allow_nan=False) + "\n", "utf-8"
        )
        _move_in(scratch, folder)
    except OSError as error:  # NumPy reports a short write with no reason.
        reason = error.strerror or "a write fell short; is the disk full?"
        raise InputError(f"cannot save a model in {path}: {reason}") from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _write_part(scratch: Path, part_name: str, part: Part) -> dict[str, Any]:
    draft = scratch / "draft"

    def finish(name: str, suffix: str) -> str:
        """Give the draft its final name, which holds its checksum."""
        return draft.rename(scratch / f"{part_name}.{name}.{_checksum(draft)}{suffix}").name

    entry: dict[str, Any] = {"settings": part.settings, "arrays": {}, "words": {}, "files": {}}
    for name, array in part.arrays.items():
        with draft.open("wb") as stream:
            np.save(stream, array, allow_pickle=False)
        entry["arrays"][name] = finish(name, ".npy")
    for name, words in part.words.items():
        text = json.dumps(list(words), ensure_ascii=False, indent=0)
        draft.write_bytes(text.encode("utf-8", "surrogatepass"))
        entry["words"][name] = finish(name, ".json")
    for name, file in part.files.items():
        shutil.copyfile(file, draft)
        entry["files"][name] = finish(name, file.suffix or ".bin")
    return entry


def _move_in(scratch: Path, folder: Path) -> None:
    if not folder.exists():
        scratch.rename(folder)
        return
    old_manifest = _read_manifest(folder) or {}
    new_names = {file.name for file in scratch.iterdir()}
    for name in sorted(new_names, key=lambda name: name == _MANIFEST):
        new, old = scratch / name, folder / name
        try:
            replace_file(new, old)
        except PermissionError:  # Windows keeps a file that is open, such as a language model.
            if not (old.is_file() and filecmp.cmp(new, old, shallow=False)):
                raise
    old_entries = json.dumps(old_manifest.get("parts"))
    for file in folder.iterdir():
        if file.name not in new_names and file.is_file() and _is_model_file(file, old_entries):
            with suppress(PermissionError):  # The new model is whole, even if this one stays.
                file.unlink()


def _is_model_file(file: Path, entries: str) -> bool:
    """Whether mtplug wrote this file. The user's own files in the folder are left alone."""
    return file.name.count(".") >= 3 and json.dumps(file.name) in entries


def _checksum(file: Path) -> str:
    checksum = 0
    with file.open("rb") as stream:
        while block := stream.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
    return f"{checksum:08x}"


def _entries_checksum(entries: Mapping[str, Any]) -> str:
    """A checksum of the values alone, so that the manifest's layout and line ends do not matter."""
    canonical = json.dumps(json.loads(json.dumps(entries)), sort_keys=True)
    return f"{zlib.crc32(canonical.encode()):08x}"


def _read_manifest(folder: Path) -> dict[str, Any] | None:
    try:
        manifest = json.loads((folder / _MANIFEST).read_text("utf-8-sig"))
    except (OSError, ValueError, RecursionError):
        return None
    return manifest if isinstance(manifest, dict) and manifest.get("format") == _FORMAT else None


class ModelFolder:
    """A saved model, from which parts are read as they are needed."""

    def __init__(self, path: PathName) -> None:
        if not isinstance(path, str | os.PathLike):
            raise UsageError(f"expected the path of a model folder, not {type(path).__name__}")
        self.path = Path(path)
        if not self.path.is_dir():
            raise ModelError(f"there is no model folder at {self.path}")
        manifest = _read_manifest(self.path)
        if manifest is None:
            raise ModelError(
                f"{self.path} is not an mtplug model: its {_MANIFEST} is missing or damaged"
            )
        version, parts = manifest.get("format_version"), manifest.get("parts")
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise ModelError(
                f"{self.path} has model format {version}, but mtplug {__version__} reads "
                f"up to {FORMAT_VERSION}; upgrade mtplug"
            )
        if not isinstance(version, int) or version < 1 or not isinstance(parts, dict):
            raise self._damaged(f"its {_MANIFEST} is incomplete")
        if manifest.get("parts_checksum") != _entries_checksum(parts):
            raise self._damaged(f"its {_MANIFEST} does not match its checksum")
        self._parts = parts

    def __contains__(self, part_name: str) -> bool:
        return part_name in self._parts

    @contextmanager
    def reading(self, part_name: str) -> Iterator[Part]:
        """Give a part to its loader. Whatever the loader finds missing or wrong is damage."""
        if part_name not in self:
            held = ", ".join(self._parts) or "nothing"
            raise ModelError(f"the model {self.path} has no {part_name}; it holds: {held}")
        try:
            entry = self._parts[part_name]
            arrays, words, files = (
                {name: self._verified(file_name) for name, file_name in entry[group].items()}
                for group in ("arrays", "words", "files")
            )
            yield Part(
                settings=entry["settings"],
                arrays={name: np.load(file, allow_pickle=False) for name, file in arrays.items()},
                words={name: json.loads(file.read_bytes()) for name, file in words.items()},
                files=files,
            )
        except _DAMAGE_ERRORS as error:
            raise self._damaged(f"its {part_name} cannot be read ({error})") from None

    def normalizer(self, part_name: str) -> Normalizer:
        """The normaliser that a part was trained with, without reading its files."""
        try:
            return saved_normalizer(self._parts[part_name]["settings"])
        except _DAMAGE_ERRORS as error:
            raise self._damaged(f"its {part_name} cannot be read ({error})") from None

    def _verified(self, file_name: str) -> Path:
        file = self.path / Path(file_name).name
        if not file.is_file():
            raise self._damaged(f"{file.name} is missing")
        if _checksum(file) != file.name.split(".")[-2]:
            raise self._damaged(f"{file.name} does not match its checksum")
        return file

    def _damaged(self, problem: str) -> ModelError:
        return ModelError(f"the model {self.path} is damaged: {problem}; copy or train it again")
