import csv
import gzip
import io
import json
import random

import pytest
from support import write_lines

from mtplug import InputError, TextFile, UsageError
from mtplug.text.corpora.parallel import look_for_corpus, read_parallel, split_tokens


@pytest.mark.parametrize(
    ("line", "sides"),
    [
        ('"yes , sir"\t"say "" no """\t\t', ("yes , sir", 'say " no "')),
        ('""\t"b"', ("", "b")),
        ('""\tb', ('""', "b")),
        ('" a "\t"a" or "b"', ('" a "', '"a" or "b"')),
        ('"a" ||| "b"', ('"a" ', ' "b"')),
    ],
)
def test_two_columns_lose_only_what_a_spreadsheet_added(line, sides):
    assert list(read_parallel([line])) == [sides]


def test_tokens_split_on_spaces_and_tabs_alone():
    assert split_tokens(" a  b\tc\xa0d \x0c \u2028 ") == ["a", "b", "c\xa0d", "\x0c", "\u2028"]
    assert split_tokens("") == []


@pytest.mark.parametrize(
    ("line", "sides"),
    [
        ("a b ||| c", (["a", "b"], ["c"])),
        ("a b|||c", (["a", "b"], ["c"])),
        ("a|||b ||| c", (["a|||b"], ["c"])),
        ("||| c", ([], ["c"])),
        ("a |||", (["a"], [])),
        ("a b\tc", (["a", "b"], ["c"])),
        ("", ([], [])),
    ],
)
def test_bitext(line, sides):
    assert [tuple(map(split_tokens, pair)) for pair in read_parallel([line])] == [sides]


@pytest.mark.parametrize("line", ["no separator", "a ||| b ||| c"])
def test_a_bad_bitext_line_is_named(line):
    with pytest.raises(InputError, match="line 2: expected 'source"):
        list(read_parallel(["a ||| b", line]))


def test_unequal_files_are_refused_before_the_first_pair(tmp_path):
    one, other = write_lines(tmp_path / "one", "abc"), write_lines(tmp_path / "other", "ab")
    with pytest.raises(InputError, match=r"one has 3 lines but .*other has 2"):
        next(read_parallel(one, other))


def test_unequal_streams_are_refused_at_their_end():
    with pytest.raises(InputError, match="has 1 line but the second has 4"):
        list(read_parallel(iter("a"), iter("abcd")))


def test_standard_input_serves_one_side_only():
    with pytest.raises(UsageError, match="only one"):
        next(read_parallel("-", "-"))


PAIRS = [
    ("Priya bought a laptop , too .", "प्रिया ने भी एक लैपटॉप खरीदा ।"),
    ('He said " no " ; I left .', 'उसने " नहीं " कहा ; मैं चला गया ।'),
    ("The doctor went to Delhi .", "डॉक्टर दिल्ली चला गया ।"),
]


def saved(rows, **dialect):
    """As a spreadsheet or a data frame saves them."""
    csv.writer(text := io.StringIO(), **dialect).writerows(rows)
    return text.getvalue()


def json_lines(record):
    return "".join(json.dumps(record(at, *pair)) + "\n" for at, pair in enumerate(PAIRS))


FORMS = {
    "bars": "".join(f"{en} ||| {hi}\n" for en, hi in PAIRS),
    "bars and a score": "".join(f"{en} ||| {hi} ||| 0.9\n" for en, hi in PAIRS),
    "tabs and a header": "source\ttarget\n" + "".join(f"{en}\t{hi}\n" for en, hi in PAIRS),
    "id and score": "".join(f"d1-s{at}\t{en}\t{hi}\t0.9\n" for at, (en, hi) in enumerate(PAIRS)),
    "links": "".join(f"{en}\t{hi}\t0-0 1p1\n" for en, hi in PAIRS),
    "labels": "".join(f"news\t{en}\thttp://a.org/\t{hi}\n" for en, hi in PAIRS),
    "csv": saved(PAIRS),
    "csv and a header": saved([("en", "hi"), *PAIRS]),
    "csv, reversed": saved([("target", "source"), *(pair[::-1] for pair in PAIRS)]),
    "title": "My corpus,\n\n" + saved([("English sentence", "Hindi sentence"), *PAIRS]),
    "semicolons": saved([("eng_Latn", "hin_Deva"), *PAIRS], delimiter=";"),
    "decimal commas": saved([(*pair, "0,9") for pair in PAIRS], delimiter=";"),
    "declared": "sep=;\n" + saved(PAIRS, delimiter=";", quoting=csv.QUOTE_ALL),
    "data frame": saved([("", "a", "b"), *((at, *pair) for at, pair in enumerate(PAIRS))]),
    "line breaks": saved([[side.replace(" ", "\n", 1) for side in pair] for pair in PAIRS]),
    "quoted tabs": saved([(*pair, 1) for pair in PAIRS], delimiter="\t"),
    "json": json_lines(lambda at, en, hi: {"id": f"s{at}", "en": en, "hi": hi, "ok": True}),
    "json, nested": json_lines(
        lambda _, en, hi: {"on": "a b", "translation": {"en": en, "hi": hi}}
    ),
    "json tokens": json_lines(lambda _, en, hi: {"tgt": hi.split(), "src": en.split()}),
    "json arrays": json_lines(lambda _, en, hi: [en, hi]),
    "tmx": '<tmx><header srclang="en"/><body>'
    + "".join(
        f'<tu><tuv lang="hi"><seg>{hi}</seg></tuv><tuv lang="en"><seg>{en}</seg></tuv></tu>'
        for en, hi in PAIRS
    )
    + "</body></tmx>",
}


def stripped(*texts, **options):
    return [(one.strip(), other.strip()) for one, other in read_parallel(*texts, **options)]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_pairs(form, tmp_path, monkeypatch, caplog):
    path = tmp_path / "corpus"
    path.write_bytes(FORMS[form].encode("utf-16"))
    assert stripped(path) == stripped(FORMS[form].splitlines()) == PAIRS
    piped = io.BufferedReader(io.BytesIO(gzip.compress(FORMS[form].encode())))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(piped))
    is_corpus, text = look_for_corpus("-")
    assert is_corpus
    assert stripped(text) == PAIRS
    assert "WARNING" not in caplog.text


@pytest.mark.parametrize(
    ("form", "columns"),
    [
        ("bars", "2,1"),
        ("id and score", (3, 2)),
        ("csv and a header", "HI,en"),
        ("semicolons", "hin,eng"),
        ("json, nested", "hi,translation.en"),
        ("tmx", "hi-IN,en"),
        ("tmx", "2,1"),
    ],
)
def test_columns_choose_the_sides(form, columns, tmp_path):
    (tmp_path / "corpus").write_bytes(FORMS[form].encode())
    assert stripped(tmp_path / "corpus", columns=columns) == [p[::-1] for p in PAIRS]


@pytest.mark.parametrize(
    ("lines", "columns", "message"),
    [
        (["a cat\tun chat\teine Katze"], None, "text in 3 columns.*--columns"),
        (['{"en": "a cat", "fr": "un chat", "de": "eine Katze"}'], None, "'de'.*--columns"),
        (['{"en": "a", "fr": "b"}'], "en,de", "no column 'de'; it has 'en' and 'fr'"),
        (['{"en": "a", "fr": "b"}', '{"en": "a"'], None, "line 2: expected a whole JSON"),
        (['{"en": "a", "fr": "b"}', '{"x": "a"}'], "en,fr", "line 2: expected the key 'en'"),
        (['{"en": "\\ud800", "fr": "b"}'], None, "half of a character"),
        (["[", '{"en": "a", "fr": "b"}', "]"], None, "one JSON array"),
        (["a\tb"], "1,3", "no column 3"),
        (["a\tb", "a\tb", "a\tb\tc"], None, "line 3: .* found 2 tabs"),
        (["en,fr", "a,b", "a, b,c"], None, "line 3: .*quote a cell"),
        (["en,fr", 'a,"b', "c,d"], None, "line 2: a quote is not closed"),
        (["Yes , it is .", "No, it costs 1,200."], None, "one side of a corpus"),
    ],
)
def test_an_unclear_table_is_refused(lines, columns, message, tmp_path):
    with pytest.raises(InputError, match=message):
        list(read_parallel(write_lines(tmp_path / "corpus", lines), columns=columns))


@pytest.mark.parametrize(
    "line", ["Hi\tनमस्ते", "Name\tName", '{"a": 1} \t{"b": 1}', "<!-- a -->\t<!-- b -->", "1,2\t3;4"]
)
def test_a_first_pair_that_only_looks_like_something_else(line):
    lines = [line, *("\t".join(pair) for pair in PAIRS)]
    assert list(read_parallel(lines)) == [tuple(line.split("\t")), *PAIRS]


@pytest.mark.parametrize("form", ["bars", "csv and a header", "id and score", "json"])
def test_one_by_one_reads_no_line_ahead(form):
    lines = iter(["", *FORMS[form].splitlines()])
    pairs = read_parallel(lines, one_by_one=True)
    assert next(pairs) == ("", "")
    assert tuple(map(str.strip, next(pairs))) == PAIRS[0]
    assert len(list(lines)) == 2


@pytest.mark.parametrize(
    "lines",
    [
        ["New York City\tन्यू यॉर्क सिटी"],
        ["Priya\tप्रिया\ta name that is common in India"],
        ["Yes , that is what he said .", "No , he said it was not so ."],
    ],
)
def test_names_and_plain_text_are_no_corpus(lines):
    assert look_for_corpus(lines) == (False, lines)


@pytest.mark.parametrize("form", ["{}\t{}", "     {}\t{}", "<s snum=000{}> {} </s>"])
def test_line_numbers_are_warned_of_or_skipped(form, tmp_path, caplog):
    paths = [
        write_lines(tmp_path / name, [form.format(*item) for item in enumerate(side)])
        for name, side in zip(("en", "hi"), zip(*PAIRS, strict=True), strict=True)
    ]
    assert stripped(*(TextFile(path, skip_line_numbers=True) for path in paths)) == PAIRS
    assert not caplog.text
    assert stripped(*paths) != PAIRS
    assert caplog.text.count("--skip-line-numbers") == 1


def test_only_numbered_files_lose_a_number(tmp_path):
    sides = (["1 a", "2", "3 4 b"], ["2019 was", "7 days", "c"])
    files = [write_lines(tmp_path / str(at), lines) for at, lines in enumerate(sides)]
    pairs = read_parallel(*(TextFile(path, skip_line_numbers=True) for path in files))
    assert list(pairs) == [("a", "2019 was"), ("", "7 days"), ("4 b", "c")]


def test_whatever_the_csv_module_writes_is_read_back():
    generator, words = random.Random(0), ["cat", "a,b", ";", '"', 'x"y', ",", "1,5", "घर", "\n"]
    for _ in range(200):
        rows = [
            [" ".join(["A", *generator.choices(words, k=3), "b"]) for _ in "st"] for _ in range(4)
        ]
        text = saved([("source", "target"), *rows], delimiter=generator.choice(",;"))
        found = [[side.split() for side in pair] for pair in read_parallel(text.splitlines())]
        assert found == [[side.split() for side in row] for row in rows]


def test_times_and_states_of_review_are_no_text():
    pairs = [(f"I see house {i}", f"मैं घर {i} देखता हूँ") for i in range(20)]
    rows = [
        f"{en};{hi};{'Needs review' if i % 2 else 'Done'};1/{i + 1}/2024 10:00 AM"
        for i, (en, hi) in enumerate(pairs)
    ]
    assert list(read_parallel(["English;Hindi;Status;Updated", *rows])) == pairs


def test_an_id_is_no_side_even_of_two_columns():
    with pytest.raises(InputError, match="has text in 1 column"):
        list(read_parallel([json.dumps({"id": f"{i}", "text": f"a b {i}"}) for i in range(20)]))


def test_a_first_record_with_no_source_does_not_swap_the_sides():
    lines = ['{"hi": "घर"}', '{"en": "book", "hi": "किताब"}']
    assert list(read_parallel(lines)) == [("", "घर"), ("book", "किताब")]


@pytest.mark.parametrize("header", ["English (US)\tHindi (India)", "en（US）\thi（IN）"])
def test_a_header_may_give_regions(header):
    assert list(read_parallel([header, "a book\tएक किताब"])) == [("a book", "एक किताब")]
