import gzip

import pytest

from mtplug import InputError, TextFile, UsageError
from mtplug.text.documents.document import Document
from mtplug.text.documents.formats import FORMATS, format_of


def changed(path, encoding=None):
    document = Document.read(TextFile(path, encoding), format_of(path, None))
    text = document.rewritten(lambda lines: (line.replace("Lee", "李") for line in lines))
    return document.encoded(text)


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_a_unicode_encoding_and_its_mark_come_back(tmp_path, encoding, mark):
    source = f'{mark}<?xml version="1.0" encoding="UTF-16"?>\r\n<a>Lee é</a>'
    (path := tmp_path / "a.xml.gz").write_bytes(gzip.compress(source.encode(encoding)))
    assert changed(path) == source.replace("Lee", "李").encode(encoding)


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("a.xml", '<?xml version="1.0" encoding="cp1251"?><a>Lee да</a>'),
        ("a.html", "<meta charset=cp1251>Lee да"),
        ("a.po", 'msgid ""\nmsgstr "Content-Type: a; charset=cp1251"\nmsgid "a"\nmsgstr "Lee да"'),
    ],
)
def test_a_declared_legacy_encoding_is_read_and_declared_anew(tmp_path, name, source):
    (path := tmp_path / name).write_bytes(source.encode("cp1251"))
    assert changed(path).decode() == source.replace("Lee", "李").replace("cp1251", "UTF-8")


def test_an_undeclared_encoding_must_be_named(tmp_path):
    (path := tmp_path / "a.csv").write_bytes("1,a\n2,Lee да".encode("cp1251"))
    with pytest.raises(InputError, match=r"line 2: .*--encoding"):
        changed(path)
    assert changed(path, "cp1251").decode() == "1,a\n2,李 да"


def test_a_minified_file_may_be_one_long_line(tmp_path):
    (path := tmp_path / "a.json").write_text(f'["Lee",{" " * 2**21}1]')
    assert changed(path).startswith('["李", '.encode())


def test_a_list_gives_a_string_for_each_that_was_given():
    document = Document.read(["[\r\n", '"a",\n"b"', "", "]"], FORMATS["json"])
    assert document.split(document.source) == ["[", '"a",\n"b"', "", "]"]


def test_a_document_with_no_prose_gets_a_warning(rewrite, caplog):
    assert rewrite("po", 'msgid "घर"\nmsgstr ""') == 'msgid "घर"\nmsgstr ""'
    assert "only a msgstr is changed" in caplog.text


def test_a_codec_that_is_not_for_files_is_an_unknown_encoding(tmp_path):
    (path := tmp_path / "a.csv").write_bytes("Lee да".encode())
    with pytest.raises(UsageError, match="unknown encoding"):
        changed(path, "idna")
