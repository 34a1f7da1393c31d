import bz2
import gzip
import lzma
import shutil
import subprocess

import kenlm
import pytest

from mtplug import InputError, train_lm
from mtplug.ngram.language_model import LanguageModel
from mtplug.ngram.loading import load_lm

TEXT = ["भारत में a b", "a b a", "b भारत"]
SENTENCE = "b a भारत में new"


@pytest.fixture(scope="module")
def arpa(tmp_path_factory):
    path = tmp_path_factory.mktemp("lm") / "lm.arpa"
    train_lm(TEXT, path, order=3)
    return path


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: f"Made from three lines\n\n{text}".encode(),
        lambda text: text.replace("\n", " \n").encode(),
        lambda text: gzip.compress(text.encode("utf-8-sig")),
    ],
)
def test_an_arpa_file_loads_however_it_was_saved(arpa, tmp_path, saved):
    (tmp_path / "lm").write_bytes(saved(arpa.read_text("utf-8")))
    assert load_lm(tmp_path / "lm").score(SENTENCE) == load_lm(arpa).score(SENTENCE)


@pytest.mark.parametrize("codec", [gzip, bz2, lzma])
def test_compression_needs_no_library_in_kenlm(arpa, tmp_path, monkeypatch, codec):
    def built_without_libraries(path, config, model=kenlm.Model):
        if path == bytes(packed):
            raise OSError("This looks like a gzip file but gzip support was not compiled in.")
        return model(path, config)

    packed = tmp_path / "packed"
    packed.write_bytes(codec.compress(arpa.read_bytes()))
    monkeypatch.setattr(kenlm, "Model", built_without_libraries)
    assert load_lm(packed).score(SENTENCE) == load_lm(arpa).score(SENTENCE)


@pytest.mark.skipif(not shutil.which("build_binary"), reason="kenlm's programs are not on PATH")
@pytest.mark.parametrize("kind", ["probing", "trie", "-q 8 trie", "-a 22 trie", "-a 22 -q 8 trie"])
def test_every_kind_of_binary_file_loads(arpa, tmp_path, kind):
    command = ["build_binary", "-S", "20M", *kind.split(), arpa, tmp_path / "lm"]
    subprocess.run(command, capture_output=True, check=True)
    assert load_lm(tmp_path / "lm").score(SENTENCE) == pytest.approx(load_lm(arpa).score(SENTENCE))


@pytest.mark.parametrize(
    ("damage", "message"), [(gzip.compress, "compressed"), (lambda data: data[:200], "cut short")]
)
def test_an_unusable_binary_file_is_explained(tmp_path, damage, message):
    model = LanguageModel.estimate(map(str.split, TEXT), 3)
    (tmp_path / "lm").write_bytes(damage(model.path.read_bytes()))
    with pytest.raises(InputError, match=message):
        load_lm(tmp_path / "lm")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "No such file"),
        (b"", "empty or cut short"),
        (b"plain text\n", "neither an ARPA file"),
        (b"\xff\xfe\x00\x80binary\n", "neither an ARPA file"),
        (b"\\data\\\nngram 1=5\nngram 2=1\n\n\\1-grams:\n-1\t<unk>\t0\n", "cut short"),
        (b"A title\n\\data\\\nngram 1=5\nngram 2=1\n\n\\1-grams:\n", "cut short"),
        (b"\\data\\\nngram 1=1\n\n", "section for bigrams"),
        (
            b"\\data\\\n" + b"".join(b"ngram %d=1\n" % n for n in range(1, 40)) + b"\n",
            "lower order",
        ),
    ],
)
def test_unusable_models_are_explained(tmp_path, content, message):
    if content is not None:
        (tmp_path / "lm").write_bytes(content)
    with pytest.raises(InputError, match=message):
        load_lm(tmp_path / "lm")
