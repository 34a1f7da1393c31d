import json
import random
from itertools import pairwise

import pytest
from support import EXAMPLES, lines_of, run, write_lines

import mtplug

ENGLISH, HINDI = lines_of(EXAMPLES / "corpus.en"), lines_of(EXAMPLES / "corpus.hi")
NAMES = {"Mumbai": "मुंबई", "London": "लंदन", "Delhi": "दिल्ली", "Maria": "मारिया"}
CONLL = lines_of(EXAMPLES / "corpus.conll")


def record(text, *spans):
    return json.dumps({"text": text, "spans": spans})


@pytest.fixture(scope="module")
def aligner():
    return mtplug.align(ENGLISH, HINDI, translit=True).aligner


def test_training_and_a_saved_model_carry_names(aligner, tmp_path):
    result = mtplug.project(CONLL, HINDI)
    assert len(result.spans) == sum("\tB-" in row for row in CONLL)
    found = {(span.source, span.target) for span in result.spans if span.source in NAMES}
    assert found == set(NAMES.items())
    assert [row.split("\t")[0] for row in result if row] == " ".join(HINDI).split()
    aligner.save(tmp_path / "model")
    assert mtplug.project(CONLL, HINDI, model=tmp_path / "model") == result


def test_a_raw_translation_is_tokenised_unless_that_is_refused(aligner):
    rows, target = ["to O", "Delhi B-LOC", ". O"], ["वह गया दिल्ली।"]
    assert mtplug.project(rows, target, model=aligner).lines[2:] == ["दिल्ली\tB-LOC", "।\tO", ""]
    assert len(mtplug.project(rows, target, model=aligner, raw=False).lines) == 4


def test_line_numbers_are_warned_of_or_skipped(tmp_path):
    labels = write_lines(tmp_path / "labels", ["to O", "Delhi B-LOC"])
    target = write_lines(tmp_path / "target", ["1\tदिल्ली को"])
    arguments = "project", labels, target, "--links", write_lines(tmp_path / "links", ["0-1 1-0"])
    assert "--skip-line-numbers" in run(*arguments).stderr
    assert run(*arguments, "--skip-line-numbers").stdout == "दिल्ली\tB-LOC\nको\tO\n\n"


def test_a_span_may_be_part_of_a_word(aligner):
    source = record("The Delhi-based doctor.", [4, 9, "LOC"])
    [span] = mtplug.project([source], ["दिल्ली का डॉक्टर।"], model=aligner).spans
    assert (span.line, span.target, span.start, span.end) == (1, "दिल्ली", 0, 6)


def test_a_dictionary_is_cut_as_the_raw_text_is(caplog):
    source, target = record("Erdogan met the teachers.", [0, 7, "PER"]), "老师们会见了埃尔多安。"
    pairs = [("埃尔多安", "Erdogan"), ("老师们", "teachers"), ("会见", "met")]
    with caplog.at_level("INFO", "mtplug"):
        mtplug.project([source], [target], dictionary=pairs, dictionary_columns="2,1")
    assert "found 3 of the dictionary's 3 entries" in caplog.text


def test_spans_never_overlap_and_each_is_placed_or_listed():
    rng = random.Random(0)
    sources, targets, links, n_spans = [], [], [], 0
    for _ in range(300):
        source, target = (rng.choices(["Ab", "cd", ",", "(", ")", "e."], k=9) for _ in range(2))
        text = " ".join(source)
        spans = [[*sorted(rng.sample(range(len(text)), 2)), "X"] for _ in range(rng.randint(0, 4))]
        n_spans += len(spans)
        sources.append(record(text, *spans))
        targets.append(" ".join(target))
        links.append([(rng.randrange(9), rng.randrange(9)) for _ in range(rng.randint(0, 12))])
    result = mtplug.project(sources, targets, links=links, threshold=0.5)
    assert {span.reason for span in result.unplaced} == {"no link", "overlap", "doubtful"}
    assert len(result.spans) + len(result.unplaced) == n_spans
    records = [json.loads(line) for line in result]
    assert [one["text"] for one in records] == targets
    assert sum(len(one["spans"]) for one in records) == len(result.spans)
    for one in records:
        assert all(one["text"][start:end].strip() for start, end, _ in one["spans"])
        assert all(first[1] <= second[0] for first, second in pairwise(one["spans"]))


def test_capitals_count_only_where_the_text_shows_that_they_mark_names():
    def last_span(filler, label, target):
        sources = [record("in Oslo", [3, 7, "LOC"])] * 60 + [record("in Oslo", [3, 7, label])]
        targets = [filler.format(n=n) for n in range(60)] + [target]
        result = mtplug.project(sources, targets, links=["0-0 1-1"] * 61)
        return [span.target for span in result.spans if span.line == 61]

    names, nouns = "x A{n} y", "x A{n} y B{n} C{n} D{n}"
    assert last_span(names, "LOC", "x Ab Cd") == ["Ab Cd"]
    assert last_span(nouns, "LOC", "x Ab Cd") == ["Ab"]
    assert last_span(names, "LOC", "x norsk") == []
    assert last_span(names, "MISC", "x norsk") == last_span("x a{n}", "LOC", "x norsk") == ["norsk"]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"links": ["0-1"]}, mtplug.InputError, "line 1: the link 0-1 does not fit.*add --raw"),
        ({"links": ["0-0", ""]}, mtplug.InputError, "links for 2 sentences, but there are 1"),
        ({"links": [""], "model": "m"}, mtplug.UsageError, "model cannot be given"),
        ({"links": [""], "encoder": "e"}, mtplug.UsageError, "encoder cannot be given"),
        ({"links": [""], "gold": [""]}, mtplug.UsageError, "gold cannot be given"),
        ({"gold": ["0-5"]}, mtplug.InputError, "the gold .* does not fit the text"),
        ({"threshold": 2}, mtplug.UsageError, "threshold must be"),
        ({"columns": "1"}, mtplug.UsageError, "columns must be"),
    ],
)
def test_mistakes_are_named(options, error, message):
    with pytest.raises(error, match=message):
        mtplug.project(["Anna B-PER"], ["Анна"], **options)


def test_nothing_in_gives_nothing_out():
    assert mtplug.project([], []).lines == mtplug.project([], [], markup=True).lines == []


def test_the_command_counts_and_lists_what_found_no_place(tmp_path):
    rows = ["Anna B-PER", "Bank B-ORG", "of I-ORG", "Oslo I-ORG", "Rome B-LOC"]
    target, links = (
        write_lines(tmp_path / "t", ["Анна Осло"]),
        write_lines(tmp_path / "l", ["0-0 3-1"]),
    )
    flags = "--links", links, "--threshold", 0.6, "--unplaced", tmp_path / "lost"
    done = run("project", "-", target, *flags, stdin="\r\n".join(rows))
    assert done.stdout == "Анна\tB-PER\nОсло\tO\n\n"
    assert "placed 1 of 3 spans; 2 found no place (1 with no link, 1 doubtful)" in done.stderr
    assert lines_of(tmp_path / "lost")[1:] == [
        "1\tORG\tBank of Oslo\tdoubtful\t0.50\tОсло",
        "1\tLOC\tRome\tno link\t0.00\t",
    ]
