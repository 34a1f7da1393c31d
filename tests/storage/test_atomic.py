import pytest

from mtplug import InputError
from mtplug.storage.atomic import write_text
from mtplug.text.lines import read_lines


def write(path, text):
    with write_text(path) as stream:
        stream.write(text)


@pytest.mark.parametrize("name", ["out", "out.gz", "out.bz2", "out.xz", "क" * 80])
def test_text_comes_back_and_reruns_give_the_same_bytes(tmp_path, name):
    path = tmp_path / name
    write(path, "लंदन\n")
    first = path.read_bytes()
    write(path, "लंदन\n")
    assert list(read_lines(path)) == ["लंदन"]
    assert path.read_bytes() == first
    assert (first == "लंदन\n".encode()) == ("." not in name)


@pytest.mark.parametrize("failure", [OSError, KeyboardInterrupt])
def test_a_failed_run_leaves_the_old_file_and_nothing_else(tmp_path, failure):
    write(tmp_path / "out", "old")
    with pytest.raises(failure), write_text(tmp_path / "out") as stream:
        stream.write("new")
        stream.flush()
        assert (tmp_path / "out").read_text() == "old"
        raise failure
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_link_and_the_mode_are_kept(tmp_path):
    write(tmp_path / "real", "old")
    (tmp_path / "real").chmod(0o600)
    (tmp_path / "link").symlink_to("real")
    write(tmp_path / "link", "new")
    assert (tmp_path / "real").read_text() == "new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("name", ["missing/out", "file/out", "."])
def test_an_impossible_path_is_refused_at_once(tmp_path, name):
    write(tmp_path / "file", "")
    with pytest.raises(InputError, match="cannot write"):
        write(tmp_path / name, "")
