import random
import sys

import pytest

from mtplug import UsageError
from mtplug.text.tokens import segmentation
from mtplug.text.tokens.segmentation import has_unspaced, segment
from mtplug.text.tokens.tokenize import split_text, tokenize


@pytest.mark.parametrize(
    "marked",
    [
        "土耳其|总统",
        "大統領|は|コーヒー|を",
        "ประธานาธิบดี|กล่าว",
        "美|대통령",
        "中国\u200b|人民",
        "घर",
        "word",
    ],
)
def test_a_run_is_cut_into_words(marked):
    assert segment(marked.replace("|", "")) == marked.split("|")


def test_only_letters_count_as_unspaced():
    assert all(map(has_unspaced, ["a中", "カ", "ก", "ກ", "ក", "က", "𠮷"]))
    assert not any(map(has_unspaced, ["", "word", "한국", "。", "๑", "мʼяч"]))


def test_a_line_is_segmented_only_on_request():
    line = '2019年，<a href="中国人民">土耳其总统</a>用iPhone。'
    tags = ['<a href="中国人民">', "</a>"]
    cut = ["2019", "年", "，", tags[0], "土耳其", "总统", tags[1], "用", "iPhone", "。"]
    assert split_text(line, split_unspaced=True) == cut
    assert "土耳其总统" in split_text(line)


def test_offsets_count_code_points_and_nothing_is_lost():
    rng = random.Random(0)
    pieces = [*"𠮷𩸽中国エーｶﾞก่ๆa1.-・ 😀\u3000\u200b\u200d\u3099\ud800\U000e0100", "<b>", "总统"]
    for _ in range(1000):
        line = "".join(rng.choices(pieces, k=rng.randrange(12)))
        tokens = tokenize(line, split_unspaced=True)
        assert [token.text for token in tokens] == split_text(line, split_unspaced=True)
        assert all(text and line[start:end] == text for text, start, end in tokens), line
        assert "".join(token.text for token in tokens) == "".join(line.split())


def test_a_missing_segmenter_is_an_error_only_for_text_that_needs_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "icu4py.breakers", None)
    segmentation._word_breaker.cache_clear()
    assert split_text("घर a", split_unspaced=True) == ["घर", "a"]
    with pytest.raises(UsageError, match=r"pip install .*\[segment\]"):
        segment("中国")
