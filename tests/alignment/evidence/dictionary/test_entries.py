import pytest

from mtplug import InputError, UsageError
from mtplug.alignment.evidence.dictionary.entries import read_entries
from mtplug.text.normalize import normalize


def read(rows, columns=None, raw=False):
    entries = read_entries(rows, columns, raw=raw, normalize=normalize)
    return list(zip(entries.sources, entries.targets, entries.weights.tolist(), strict=True))


def test_weights_phrases_and_repeats():
    rows = ["Ice  Cream\tмороженое\t0.5", "ice cream\tМороженое\t3", "dog\tпёс", "cat\tкот\t0"]
    assert read(rows) == [("ice cream", "мороженое", 3), ("dog", normalize("пёс"), 1)]


def test_rows_and_mappings_from_python():
    assert read([("dog", "Hund", 2)]) == [("dog", "hund", 2)]
    assert read({"dog": "Hund"}) == [("dog", "hund", 1)]


def test_columns_may_be_chosen():
    rows = ["pos,de,en,score", "noun,Hund,dog,4"]
    assert read(rows, "en,de") == [("dog", "hund", 1)]
    assert read(rows, "en,de,score") == [("dog", "hund", 4)]
    with pytest.raises(UsageError, match="its source, its target"):
        read(rows, "en")


def test_a_third_column_of_remarks_is_no_weight(caplog):
    caplog.set_level("INFO")
    assert read(["dog\tHund\tanimal"]) == [("dog", "hund", 1)]
    assert "third column" in caplog.text


def test_raw_entries_are_cut_like_raw_text():
    assert read([("baker's", "l'eau")], raw=True) == [("baker 's", "l' eau", 1)]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["dog\tHund\t-2.3"], "line 1: expected a weight"),
        ([*["dog\tHund\t1"] * 9, "cat\tKatze\toften"], "line 10: expected a weight"),
        (["dog\tHund\t0"], "no entries"),
        ([], "no entries"),
        (["en\tde", "dog\tHund"], "--dictionary-columns en,de"),
    ],
)
def test_mistakes(rows, message):
    with pytest.raises(InputError, match=message):
        read(rows)
