import random

import pytest

from mtplug.text.tokens.raw import spans_of, split_raw


@pytest.mark.parametrize(
    "marked",
    [
        "Obama|’s aide didn|'t see O’Brien|.",
        "L’|Europe et l'|homme qu'|on voit|, dell'|Italia|, D'Angelo",
        "‘|Yes|’|, мʼяч",
        "土耳其|总统|说|：|“|你好|”|。",
        '<a href="x y">|link|</a>',
    ],
)
def test_raw_text_is_cut(marked):
    assert split_raw(marked.replace("|", "")) == marked.replace("|", " ").split()


def test_spans_give_the_tokens_back():
    rng = random.Random(0)
    pieces = [*"al's’.𠮷中エ😀 \t\xa0\u3000\u200b\x1c", "<b>", '<a b="c d">', "n't"]
    for _ in range(1000):
        line = "".join(rng.choices(pieces, k=rng.randrange(12)))
        tokens = split_raw(line)
        assert [line[start:end] for start, end in spans_of(tokens, line)] == tokens
        assert "".join(tokens) == "".join(line.split())
        assert " ".join(tokens).split() == tokens
