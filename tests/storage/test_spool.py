import numpy as np
import pytest

from mtplug.storage import spool
from mtplug.storage.spool import Spool


@pytest.mark.parametrize("has_folder", [True, False])
def test_arrays_come_back_from_disk_or_from_memory(has_folder, monkeypatch, tmp_path):
    monkeypatch.setattr(spool, "MAX_BYTES_IN_MEMORY", 100)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path if has_folder else tmp_path / "missing"))
    items = [[np.arange(2 * n)[::2], np.ones((n, 2), np.float32)] for n in (3, 9, 0, 4)]
    filled = Spool()
    for item in items:
        filled.append(item)
    filled.write(tmp_path / "copy")
    for found in (filled, Spool.read(tmp_path / "copy", 2)):
        assert repr([list(arrays) for arrays in found]) == repr(items)
    assert (filled._file is not None) == has_folder
