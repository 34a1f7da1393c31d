import ctypes
import os
import subprocess
import sys
from types import SimpleNamespace

import kenlm
import pytest
from support import EXAMPLES

import mtplug
from mtplug.ngram import kenlm_module
from mtplug.ngram.language_model import LanguageModel
from mtplug.ngram.loading import load_lm

TEXT = ["a b a", "b c"]
WITHOUT_KENLM = """
import sys
sys.modules["kenlm"] = None
import mtplug
files = sys.argv[1:]
print(any(one.links for one in mtplug.align(*files, translit=True)), len(mtplug.mine(*files)) > 0)
"""


def test_aligning_and_mining_need_no_kenlm():
    files = EXAMPLES / "corpus.en", EXAMPLES / "corpus.hi"
    done = subprocess.run([sys.executable, "-c", WITHOUT_KENLM, *files], capture_output=True)
    assert done.stdout.split() == [b"True", b"True"], done.stderr.decode()


@pytest.mark.parametrize(
    ("listed", "last_python", "remedy"),
    [
        (["ufal-kenlm"], (3, 99), "pip install --force-reinstall ufal-kenlm"),
        (["kenlm"], (3, 99), "pip install --force-reinstall kenlm"),
        ([], (3, 99), "install it with pip install ufal-kenlm"),
        ([], (3, 9), "use Python 3.9"),
    ],
)
def test_what_needs_kenlm_says_how_to_get_it(monkeypatch, tmp_path, listed, last_python, remedy):
    monkeypatch.setitem(sys.modules, "kenlm", None)
    monkeypatch.setattr(kenlm_module, "_LAST_PYTHON_WITH_WHEELS", last_python)
    installed = SimpleNamespace(distributions=lambda name: [name] * (name in listed))
    monkeypatch.setattr(kenlm_module, "metadata", installed)
    mtplug.train_lm(TEXT, tmp_path / "lm")
    with pytest.raises(mtplug.MtplugError, match=remedy):
        LanguageModel(tmp_path / "lm")
    with pytest.raises(mtplug.MtplugError, match=remedy):
        mtplug.train_translator(tmp_path / "not read", tmp_path / "nor this")


@pytest.fixture
def windows(monkeypatch, tmp_path):
    """A user's folder, a kenlm that reads names in a code page, and the disk's short names."""
    home, short_names = tmp_path / "राहुल", {}
    home.mkdir()
    (tmp_path / "AB12~1").symlink_to(home)

    def get_short_name(path, buffer, _size):
        buffer.value = path.replace(home.name, short_names.get(home.name, home.name))
        return len(buffer.value)

    def open_by_code_page(name, config, model=kenlm.Model):
        return model(os.fsencode(name.decode("latin-1")), config)

    kernel32 = SimpleNamespace(GetShortPathNameW=get_short_name)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel32), raising=False)
    monkeypatch.setattr(kenlm, "Model", open_by_code_page)
    monkeypatch.setattr(kenlm_module, "_IS_WINDOWS", True)
    monkeypatch.setattr("tempfile.tempdir", str(home / "Temp"))
    (home / "Temp").mkdir()
    mtplug.train_lm(TEXT, home / "lm")
    monkeypatch.chdir(home)
    return short_names


def test_on_windows_a_folder_in_any_script_is_reached_by_its_short_name(windows):
    windows["राहुल"] = "AB12~1"
    assert "c" in load_lm("lm")
    assert LanguageModel.estimate(map(str.split, TEXT), 2).knows("c")


def test_on_a_windows_disk_with_no_short_names_the_remedy_is_given(windows):
    with pytest.raises(mtplug.InputError, match="only paths in ASCII; move the model"):
        load_lm("lm")
    with pytest.raises(mtplug.InputError, match="only paths in ASCII; set TMPDIR"):
        LanguageModel.estimate(map(str.split, TEXT), 2)
