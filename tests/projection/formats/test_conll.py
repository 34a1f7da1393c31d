import pytest

import mtplug

TARGET, LINKS = ["в Нью Йорке Анна"], ["0-3 1-0 2-1 3-2"]
TOKENS = ["Anna", "in", "New", "York"]
BIO = ["B-PER", "O", "B-LOC", "I-LOC"]


def rows(layout, tags=BIO):
    return [
        layout.format(n=n, token=a, tag=b) for n, a, b in zip("1234", TOKENS, tags, strict=True)
    ]


def tags_of(lines, **options):
    *output, last = mtplug.project(lines, TARGET, links=LINKS, **options)
    assert (last, [row.split("\t")[0] for row in output]) == ("", TARGET[0].split())
    return " ".join(row.split("\t")[1] for row in output)


@pytest.mark.parametrize(
    "lines",
    [
        rows("{token}\t{tag}"),
        ["", *rows("{token}  {tag} "), " ", ""],
        rows("{tag}\t{token}"),
        ["-DOCSTART- -X- -X- O", "", *rows("{token} NNP B-NP {tag}")],
        ["-DOCSTART- O", *rows("{token} _ _ {tag}")],
        ["# sent_id = 1", "# text = O", *rows("{n}\t{token}\t{tag}\t-\tname")],
        ["# id 5a\tdomain=en", *rows("{token} _ _ {tag}")],
        ["#\tsource\t[2009]", *rows("{n}\t{token}\t{tag}\tO")],
        ["1-2\tAnnain\t_", *rows("{n}\t{token}\t{tag}")],
        rows("{token} {tag}", ["I-PER", "O", "I-LOC", "I-LOC"]),
        rows("{token} {tag}", ["PER", "O", "LOC", "LOC"]),
        ["Anna\tB-PER", "#\tO", "New York\tB-LOC"],
        ["Anna B-PER", "#in O", "#New B-LOC", "York I-LOC"],
    ],
)
def test_layouts(lines):
    assert tags_of(lines) == "O B-LOC I-LOC B-PER"


@pytest.mark.parametrize(("last", "single"), ["ES", "LU"])
def test_the_scheme_is_kept(last, single):
    lines = rows("{token} {tag}", [f"{single}-PER", "O", "B-LOC", f"{last}-LOC"])
    assert tags_of(lines) == f"O B-LOC {last}-LOC {single}-PER"


def test_columns_can_be_named():
    assert tags_of(rows("x {token} {tag} B-NP"), columns=(2, 3)) == "O B-LOC I-LOC B-PER"


@pytest.mark.parametrize("first", ["{", "[", '"'])
def test_a_bracket_as_the_first_token_is_not_json(first):
    assert tags_of([f"{first}\tB-PER", *rows("{token}\t{tag}")[1:]]) == "O B-LOC I-LOC B-PER"


def test_the_start_of_a_document_is_a_sentence_if_the_translation_has_it():
    lines = ["-DOCSTART- O", "", "Anna B-PER"]
    result = mtplug.project(lines, ["-DOCSTART-", "Анна"], links=["", "0-0"])
    assert result.lines == ["-DOCSTART-\tO", "", "Анна\tB-PER", ""]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (rows("{token} {tag}", ["PER-B", "O", "O", "O"]), "line 1: expected a tag"),
        (rows("{token} {tag}", ["B-PER", "0", "O", "O"]), "line 2: expected a tag"),
        ([*rows("{token} {tag}"), "."], "line 5: expected 2 columns"),
        (["<b>Anna</b> is in New York"], "add --markup"),
        ([*rows("{token} {tag}"), "", "Yes O"], "has 2 sentences but the given text has 1 line"),
    ],
)
def test_faults_are_named(lines, message):
    with pytest.raises(mtplug.InputError, match=message):
        tags_of(lines)
