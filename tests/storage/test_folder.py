import errno
import json
import os
import shutil
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

from mtplug import InputError, ModelError
from mtplug.storage.folder import FORMAT_VERSION, ModelFolder, Part, check_destination, save_model

WORDS = ["लंदन", "a\nb", "\u2028", ""]


def save(path, value=1):
    part = Part({"value": value}, {"table": np.full(3, value, np.float32)}, {"words": WORDS})
    save_model(path, "toy", {"toy": part})
    return path


def load(path):
    with ModelFolder(path).reading("toy") as part:
        return part.settings["value"], part.arrays["table"].tolist(), part.words["words"]


def edit_manifest(path, **changes):
    manifest = path / "manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | changes))


@pytest.fixture
def model(tmp_path):
    return save(tmp_path / "new" / "model")


def test_a_moved_model_loads_as_it_was_saved(model, tmp_path):
    assert load(model.rename(tmp_path / "moved")) == (1, [1, 1, 1], WORDS)


def test_saving_again_replaces_only_the_models_own_files(model):
    (model / "notes.txt").write_text("mine")
    assert load(save(model, 2)) == (2, [2, 2, 2], WORDS)
    assert sorted(file.suffix for file in model.iterdir()) == [".json", ".json", ".npy", ".txt"]


@pytest.mark.parametrize("n_moves", [0, 1, 2])
def test_a_save_that_stops_at_any_step_leaves_the_old_model(model, monkeypatch, n_moves):
    moves = [Path.replace] * n_moves

    def move(*paths):
        if not moves:
            raise OSError(errno.ENOSPC, "No space left on device")
        moves.pop()(*paths)

    monkeypatch.setattr(Path, "replace", move)
    with pytest.raises(InputError, match="No space"):
        save(model, 2)
    assert load(model) == (1, [1, 1, 1], WORDS)
    assert list(model.parent.iterdir()) == [model]


@pytest.mark.parametrize("system", ["windows", "mount point"])
def test_the_manifest_is_never_copied_over(model, monkeypatch, system):
    """Where a rename fails, `shutil.move` copies, and a full disk would cut the manifest short."""

    def refusing(rename, *, overwrites):
        def move(source, destination):
            source, destination = Path(source), Path(destination)
            if system == "windows" and not overwrites and destination.exists():
                raise FileExistsError(errno.EEXIST, "File exists")
            if system == "mount point" and source.parent != destination.parent:
                raise OSError(errno.EXDEV, "Invalid cross-device link")
            rename(source, destination)

        return move

    def copy_until_full(source, destination, copy=shutil.copyfile, **_):
        if Path(source).name == "manifest.json":
            Path(destination).write_text("{")
            raise OSError(errno.ENOSPC, "No space left on device")
        return copy(source, destination)

    monkeypatch.setattr(Path, "replace", refusing(os.replace, overwrites=True))
    monkeypatch.setattr(os, "rename", refusing(os.rename, overwrites=False))
    assert load(save(model, 2))[0] == 2
    monkeypatch.setattr(shutil, "copyfile", copy_until_full)
    with suppress(InputError):
        save(model, 3)
    assert load(model)[0] == (3 if system == "windows" else 2)
    assert not list(model.glob(".*"))


def test_files_that_windows_holds_open_do_not_stop_a_save(model, monkeypatch):
    held = {file for file in model.iterdir() if file.name != "manifest.json"}

    def unless_held(method):
        def call(*paths):
            if paths[-1] in held:
                raise PermissionError(errno.EACCES, "Access is denied")
            return method(*paths)

        return call

    monkeypatch.setattr(Path, "replace", unless_held(Path.replace))
    monkeypatch.setattr(Path, "unlink", unless_held(Path.unlink))
    assert load(save(model, 2)) == (2, [2, 2, 2], WORDS)
    next(model.glob("toy.words.*")).write_text("damaged")
    with pytest.raises(InputError, match="Access is denied"):
        save(model, 3)


def test_what_is_no_model_is_never_overwritten(tmp_path):
    (tmp_path / "manifest.json").write_text("{}")
    for path in (tmp_path, tmp_path / "manifest.json"):
        with pytest.raises(ModelError, match="not an mtplug model"):
            save(path)
    with pytest.raises(InputError, match="not a folder"):
        check_destination(tmp_path / "manifest.json" / "model")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["{}"]


@pytest.mark.parametrize("pattern", ["manifest.json", "*.npy", "toy.*.json"])
@pytest.mark.parametrize("damage", ["remove", "cut", "flip"])
def test_a_damaged_file_is_noticed(model, pattern, damage):
    (file,) = model.glob(pattern)
    content = file.read_bytes()
    file.unlink()
    if damage != "remove":
        file.write_bytes(content[:-5] + (b"" if damage == "cut" else b"\x01" + content[-4:]))
    with pytest.raises(ModelError, match="damaged"):
        load(model)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format_version": FORMAT_VERSION + 1}, "upgrade mtplug"),
        ({"format_version": "1"}, "damaged"),
        ({"format_version": 0}, "damaged"),
        ({"parts": []}, "damaged"),
        ({"parts": {"toy": {}}}, "damaged"),
        ({"parts_checksum": "0"}, "manifest.json does not match its checksum"),
    ],
)
def test_a_wrong_manifest_is_refused(model, changes, message):
    edit_manifest(model, **changes)
    with pytest.raises(ModelError, match=message):
        load(model)


def test_a_missing_part_is_named(tmp_path):
    save_model(tmp_path / "model", "miner", {"miner": Part()})
    with pytest.raises(ModelError, match="has no toy; it holds: miner"):
        load(tmp_path / "model")


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(ModelError, match="no model folder at"):
        load(tmp_path / "nothing")
