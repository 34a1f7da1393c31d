import bz2
import gzip
import lzma
import os
import random

import pytest

from mtplug import InputError, TextFile, UsageError
from mtplug.text.lines import MAX_LINE_LENGTH, read_lines

LINES = ["London is big", "", "लंदन बड़ा है", "a\u2028b\x85c\x0cd\x1ce"]
TEXT = "".join(line + "\n" for line in LINES)
FORMS = {
    "plain": TEXT.encode(),
    "bom": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16-le": TEXT.encode("utf-16-le"),
    "utf-16-be": TEXT.encode("utf-16-be"),
    "utf-32": TEXT.encode("utf-32"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "no final newline": TEXT[:-1].encode(),
    "gz": gzip.compress(TEXT.encode("utf-16")),
    "bz2": bz2.compress(TEXT.encode()),
    "xz": lzma.compress(TEXT.encode()),
}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "text").write_bytes(content)
        return tmp_path / "text"

    return save


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_as_the_clean_one(saved, form):
    assert list(read_lines(saved(FORMS[form]))) == LINES


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_lines_and_characters_may_straddle_blocks(saved, encoding):
    rng = random.Random(0)
    lines = ["".join(rng.choices("aक😀 ", k=rng.randrange(40))) for _ in range(9000)]
    text = "\r\n".join(lines) + "\r\n"
    path = saved(text.encode(encoding))
    assert list(read_lines(path)) == lines
    assert "".join(read_lines(path, keep_ends=True)) == text


def test_a_stray_carriage_return_ends_no_line(saved):
    assert list(read_lines(saved(b"a\rb\nc\n"))) == ["a\rb", "c"]


@pytest.mark.parametrize(
    ("start", "remedy"),
    [
        (b"PK\x03\x04", "CSV UTF-8"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "CSV"),
        (b"(\xb5/\xfd", "zstdcat"),
    ],
)
def test_a_workbook_or_another_archive_is_named(saved, start, remedy):
    with pytest.raises(InputError, match=remedy):
        list(read_lines(saved(start + bytes(range(256)))))


def test_an_empty_file_has_no_lines(saved):
    assert list(read_lines(saved(b""))) == []


def test_bad_bytes_name_file_line_and_remedy(saved):
    path = saved(b"ok\n" * 40_000 + "Москва\n".encode("cp1251"))
    with pytest.raises(InputError, match=r"text, line 40001: .*--encoding"):
        list(read_lines(path))
    assert list(read_lines(TextFile(path, "cp1251")))[-1] == "Москва"


@pytest.mark.parametrize("encoding", ["klingon", "hex"])
def test_an_unknown_encoding_is_bad_usage(saved, encoding):
    with pytest.raises(UsageError, match="unknown encoding"):
        list(read_lines(TextFile(saved(b"a"), encoding)))


@pytest.mark.parametrize("form", ["gz", "bz2", "xz"])
def test_a_cut_archive_is_refused(saved, form):
    with pytest.raises(InputError, match="damaged or cut short"):
        list(read_lines(saved(FORMS[form][:-9])))


@pytest.mark.parametrize("end", [b"", b"\n"])
def test_the_limit_on_a_line(saved, end):
    assert len(list(read_lines(saved(b"a\n" + b"x" * MAX_LINE_LENGTH + end)))) == 2
    with pytest.raises(InputError, match="line 2: is over 1 MB"):
        list(read_lines(saved(b"a\n" + b"x" * (MAX_LINE_LENGTH + 1) + end)))


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="needs /dev/fd")  # noqa: PTH112
def test_a_line_comes_out_before_the_pipe_ends():
    reader, writer = os.pipe()
    os.write(writer, b"a\n")
    lines = read_lines(f"/dev/fd/{reader}")
    assert next(lines) == "a"
    os.close(writer)
    assert list(lines) == []
    os.close(reader)


def test_given_lines_are_checked():
    assert list(read_lines(["\ufeffa\r\n", "b"])) == ["a", "b"]
    for wrong, message in [
        (["a\nb"], "line break"),
        (["a", 1], "line 2: expected a string"),
        ("this is text", "taken as a path"),
        (3, "expected a path"),
    ]:
        with pytest.raises(ValueError, match=message):
            list(read_lines(wrong))
