import random
from collections import Counter

import pytest

from mtplug import InputError, UsageError
from mtplug.mining import candidates
from mtplug.mining.candidates import linked_spans, read_candidates


def test_a_list_keeps_each_pairs_first_spelling():
    rows = [("Bill", "Билл"), ("bill", "счёт"), ("BILL", "билл")]
    pairs, written = read_candidates(rows, None, None, None)
    assert pairs.words() == [("bill", "билл"), ("bill", "счёт")]
    assert written.words() == rows[:2]
    assert pairs.weights.tolist() == [2, 1]


def test_the_cross_product_is_the_same_in_small_batches(monkeypatch):
    rng = random.Random(0)
    source, target = (
        [rng.choices([a + b for a in side for b in side], k=rng.randrange(6)) for _ in range(80)]
        for side in ("abcd", "бгдж")
    )
    lines = zip(source, target, strict=True)
    expected = Counter((a, b) for one, other in lines for a in set(one) for b in set(other))
    monkeypatch.setattr(candidates, "_BATCH_SIZE", 20)
    texts = ([", 1 x ".join(words) for words in side] for side in (source, target))
    pairs = read_candidates(*texts, None, None).pairs
    assert len(pairs) == len(expected)
    assert dict(zip(pairs.words(), pairs.weights.tolist(), strict=True)) == expected


def test_only_one_to_one_and_adjacent_one_to_many_links_count():
    links = [(0, 0), (1, 1), (1, 2), (2, 3), (2, 5), (3, 6), (4, 6), (5, 4), (5, 4)]
    assert list(linked_spans(links)) == [(0, 0, 0), (1, 1, 2), (5, 4, 4)]


def test_links_work_with_two_texts_or_a_bitext():
    for texts in ((["in Newport"], ["в Нью порт"]), (["in Newport ||| в Нью порт"], None)):
        written = read_candidates(*texts, ["0-0 1-1 1-2"], None).written
        assert written.words() == [("in", "в"), ("Newport", "Нью порт")]


@pytest.mark.parametrize(
    ("links", "message"),
    [
        (["0-0", "0-1"], "line 2: the link 0-1"),
        (["0-0"], "2 lines but .* 1;"),
        (["0-0"] * 4, "2 lines but .* 4;"),
    ],
)
def test_links_must_fit_the_text(links, message):
    with pytest.raises(InputError, match=message):
        read_candidates(["a", "b"], ["а", "б"], links, None)


def test_sentences_given_as_a_list_are_pointed_out(caplog):
    read_candidates([("Jose Maria de Sousa", "Жозе Мария ди Соза")], None, None, None)
    assert not caplog.text
    read_candidates([("we are going home now", "мы идём домой")], None, None, None)
    assert "look like sentences" in caplog.text


def test_columns_are_for_lists():
    with pytest.raises(UsageError):
        read_candidates(["a"], ["а"], None, "2,1")
