"""The discriminative transliterator, on made-up languages.

The source script writes L and R alike, so that only a supplement or a lexicon can tell them apart.
"""

import random
import sys

import pytest
from support import run, write_lines

from mtplug import InputError, Transliterator, UsageError, train_transliterator
from mtplug.transliteration.discriminative.phonetics import PhoneticFeatures

LATIN = "lrktmnaio"
SOURCE, CYRILLIC, ARMENIAN = (
    str.maketrans(LATIN, script) for script in ("ρρκτμναιο", "лрктмнаио", "լրկտմնաիո")
)
HEADER = ("el", "en", "ru", "hy")


def make_rows(count, seed):
    rng = random.Random(seed)
    names = (
        "".join(rng.choice("llrrktmn") + rng.choice("aio") for _ in range(4)) for _ in range(count)
    )
    return [
        (name.translate(SOURCE), name, name.translate(CYRILLIC), name.translate(ARMENIAN))
        for name in names
    ]


# A third of the rows have each supplement.
TRAIN = [
    (*row[:2], row[2] * (i % 3 == 0), row[3] * (i % 3 == 1))
    for i, row in enumerate(make_rows(1500, 1))
]
TEST = make_rows(60, 2)


def converter(place):
    return [(row[place], row[1]) for row in make_rows(100, 3)]


def best(model, rows, **options):
    return [candidates[0].text for candidates in model.transliterate(rows, **options)]


def accuracy(model, rows, **options):
    texts = best(model, rows, **options)
    return sum(text == row[1] for text, row in zip(texts, TEST, strict=True)) / len(TEST)


@pytest.fixture(scope="module")
def model():
    return train_transliterator([HEADER, *TRAIN], columns="el,en", supplements="ru,hy", threads=1)


def test_either_supplement_settles_what_the_source_leaves_open(model):
    assert accuracy(model, [row[0] for row in TEST]) < 0.6
    assert accuracy(model, [(row[0], row[2]) for row in TEST]) == 1
    assert accuracy(model, [(row[0], None, row[3]) for row in TEST]) == 1
    assert accuracy(model, [f"{row[0]}\t\t{row[3].upper()}" for row in TEST]) == 1
    assert accuracy(model, [HEADER, *TEST], columns="el", supplements="hy") == 1
    assert accuracy(model, TEST, supplements="3,4") == 1


def test_an_unrelated_supplement_changes_nothing(model):
    alone = model.transliterate(["ρακιρο"], n=5)
    for other in ("нимонанимона", "lakiro", "л" * 500, " ", float("nan")):
        assert model.transliterate([("ρακιρο", other)], n=5) == alone


def test_a_file_may_have_quoted_cells(model, tmp_path):
    lines = [f'"{row[0]}"\t"{row[2]}"' for row in TEST]
    assert accuracy(model, write_lines(tmp_path / "words.tsv", lines)) == 1


def test_odd_words(model):
    rows = [("ραρι κορο", "лари коло"), ("", "лари"), ("42", "лари"), ("ρ" * 65, "л"), ("ρα" * 32,)]
    results = model.transliterate(rows, n=1000)
    assert [found[0].text for found in results[:4] if found] == ["lari kolo", "42", "ρ" * 65]
    assert len({candidate.text for candidate in results[4]}) == 1000
    assert model.transliterate([]) == []
    assert best(model, [("42", "лари")]) == ["42"]


def test_columns_in_the_wrong_order_are_pointed_out(model, caplog):
    model.transliterate([(row[0], row[3], row[2]) for row in TEST])
    assert "supplement 1 seldom looks like the word" in caplog.text


def test_results_hang_on_neither_threads_nor_neighbours_nor_saving(model, tmp_path):
    rows = [(row[0], *row[2:]) for row in TRAIN[:600]]
    expected = model.transliterate(rows, n=4, threads=1)
    assert [model.transliterate([row], n=4)[0] for row in rows[:6]] == expected[:6]
    train_transliterator(TRAIN, supplements="3,4", threads=3).save(tmp_path / "m")
    assert Transliterator.load(tmp_path / "m").transliterate(rows, n=4, threads=3) == expected


def test_pairs_are_scored(model):
    right, wrong = model.score([("ρακι", "laki"), ("ρακι", "moto")])
    assert wrong.log_joint + 10 < right.log_joint < 0


def test_a_lexicons_bins_are_fitted():
    """Right names are of middling frequency, which no weight on its logarithm can express."""
    dev = make_rows(300, 4)
    lexicon = {"x": 1}
    for row in dev + TEST:
        lexicon |= {row[1].replace("l", "r"): 5000, row[1].replace("r", "l"): 1, row[1]: 50}
    model = train_transliterator(
        [row[:2] for row in TRAIN[:300]], method="discriminative", dev=dev, lexicon=lexicon
    )
    assert accuracy(model, [row[0] for row in TEST]) > 0.9


@pytest.mark.parametrize("interlingua", ["ipa", "english", "features"])
def test_an_interlingua_lets_a_new_language_help(interlingua, tmp_path, monkeypatch):
    if interlingua == "features":
        pytest.importorskip("panphon")
    train_transliterator(
        [HEADER, *TRAIN[:600]],
        columns="el,en",
        supplements="ru",
        interlingua=interlingua,
        converters={"ru": converter(2)},
    ).save(tmp_path / "m")
    monkeypatch.setitem(sys.modules, "panphon", None)  # A saved model has no need of it.
    model = Transliterator.load(tmp_path / "m", converters={"hy": converter(3)})
    assert accuracy(model, [row[0] for row in TEST]) < 0.6
    assert accuracy(model, [HEADER, *TEST], columns="el", supplements="ru") > 0.95
    assert accuracy(model, [HEADER, *TEST], columns="el", supplements="hy") > 0.95


def test_a_new_sound_is_read_as_the_nearest_known_one():
    pytest.importorskip("panphon")
    substitutes = PhoneticFeatures.from_panphon().substitutes([ord(sound) for sound in "aips"])
    assert "bzɪ".translate(substitutes) == "psi"


def test_mistakes_are_explained(model, monkeypatch):
    monkeypatch.setitem(sys.modules, "panphon", None)
    for options, message in [
        ({"method": "neural"}, "method must be"),
        ({"method": "ngram", "supplements": "3"}, "only the discriminative"),
        ({"supplements": "2"}, "column of its own"),
        ({"interlingua": "ipa"}, "name their columns"),
        ({"supplements": "3", "interlingua": "latin"}, "interlingua must be"),
        ({"supplements": "3", "interlingua": "features"}, "install the extra"),
        ({"supplements": "3", "converters": {"3": []}}, "need an interlingua"),
        ({"supplements": "3", "interlingua": "ipa", "converters": {"4": []}}, "not among"),
    ]:
        with pytest.raises(UsageError, match=message):
            train_transliterator(TRAIN[:20], **options)
    with pytest.raises(InputError, match="no row has a supplement in column 4"):
        train_transliterator(TRAIN[:1], supplements="3,4")
    with pytest.raises(InputError, match="no word pairs"):
        train_transliterator([], method="discriminative")
    with pytest.raises(InputError, match="no word pairs to train a converter"):
        train_transliterator(TRAIN[:1], supplements="3", interlingua="ipa", converters={"3": []})
    with pytest.raises(UsageError, match="are ru, hy, and not en"):
        model.transliterate([HEADER, *TEST], supplements="en")
    with pytest.raises(UsageError, match="without supplements"):
        train_transliterator([row[:2] for row in TEST]).transliterate(TEST, supplements="3")


def test_the_commands(tmp_path):
    table = write_lines(tmp_path / "t.csv", map(",".join, [HEADER, *TRAIN[:300]]))
    russian = write_lines(tmp_path / "ru.tsv", map("\t".join, converter(2)))
    train_transliterator(converter(3)).save(tmp_path / "hy")
    options = ["--supplements", "ru", "--interlingua", "english", "--converter", f"ru={russian}"]
    run("train", "transliterator", table, "--columns", "el,en", *options, "-o", tmp_path / "m")
    command = ["transliterate", "--model", tmp_path / "m", "--converter", f"hy={tmp_path / 'hy'}"]
    lines = run(*command, stdin="Ρακιρο\tлакиро\n\nρακιρο\t\tրակիլո\n").stdout.split("\n")
    rows = [line.split("\t")[:2] for line in lines]
    assert rows == [["Ρακιρο", "lakiro"], [""], ["ρακιρο", "rakilo"], [""]]
    assert "a column and a path" in run(*command, "--converter", "hy", status=2).stderr
