import json

import pytest

import mtplug

SOURCE, TARGET = "Anna saw\nParis.", "Париж видела Анна."


def projected(record, links="0-2 1-1 2-0", target=TARGET):
    line = record if isinstance(record, str) else json.dumps(record)
    [output] = mtplug.project([line, ""], [target], links=[links])
    return json.loads(output)


@pytest.mark.parametrize(
    "form",
    [
        lambda text, spans: {"id": 7, "text": text, "label": [list(span) for span in spans]},
        lambda text, spans: [text, {"entities": [list(span) for span in spans]}],
        lambda text, spans: {
            "text": text,
            "labels": ["travel"],
            "spans": [{"start": a, "end": b, "label": c, "text": text[a:b]} for a, b, c in spans],
        },
        lambda text, spans: {
            "sentence": text,
            "found": [{"start_offset": a, "end_offset": b, "type": c} for a, b, c in spans],
        },
    ],
)
def test_the_output_has_the_form_of_the_input(form):
    record = form(SOURCE, [(0, 4, "PER"), (9, 14, "LOC")])
    assert projected(record) == form(TARGET, [(0, 5, "LOC"), (13, 17, "PER")])


def test_what_would_be_wrong_for_the_translation_is_left_out():
    spans = [{"id": 1, "start": 0, "end": 4, "token_start": 0}, {"id": 2, "start": 9, "end": 14}]
    relations = [{"from_id": 1, "to_id": 2}]
    record = {
        "text": SOURCE,
        "tokens": [{"start": 0, "end": 4}],
        "ents": spans,
        "relations": relations,
    }
    assert projected(record)["relations"] == relations
    assert projected(record, "0-2") == {
        "text": TARGET,
        "ents": [{"id": 1, "start": 13, "end": 17}],
        "relations": [],
    }


@pytest.mark.parametrize(
    ("tags", "expected"),
    [(["B-PER", "O", "B-LOC"], ["B-LOC", "O", "B-PER"]), ([1, 0, 5], [5, 0, 1])],
)
def test_tokens_and_tags(tags, expected):
    record = {"id": "0", "tokens": ["Anna", "saw", "Paris"], "pos": [1, 2, 1], "ner_tags": tags}
    output = projected(record, target="Париж видела Анна")
    assert output == {"id": "0", "tokens": ["Париж", "видела", "Анна"], "ner_tags": expected}


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ('{"text": "a", ', "line 1: is not JSON"),
        ([{"text": SOURCE}], "jq -c"),
        ({"body": SOURCE}, 'expected "text"'),
        ({"text": SOURCE, "label": "travel"}, "no record"),
        ({"text": SOURCE, "spans": [[9, 16, "LOC"]]}, "is not in its 15 characters"),
        ({"text": SOURCE, "spans": [{"from": 0, "to": 4}]}, "expected a span"),
        ({"text": SOURCE, "spans": [{"start": 0, "end": 3, "text": "Anna"}]}, "'Ann', not 'Anna'"),
        ({"text": SOURCE, "spans": [[0, 4]], "ents": [[0, 4]]}, "keep one"),
        ({"text": "\ud800", "spans": []}, "surrogate"),
        ({"tokens": ["a", "b"], "tags": ["O"]}, "2 tokens but 1 tag"),
        ({"tokens": ["a", "b"], "tags": [0, 4]}, "write their names"),
    ],
)
def test_faults_are_named(record, message):
    with pytest.raises(mtplug.InputError, match=message):
        projected(record)


@pytest.mark.parametrize(("start", "is_shifted"), [(2, False), (3, True)])
def test_offsets_that_count_utf16_units_get_a_warning(caplog, start, is_shifted):
    projected({"text": "😀 Anna saw Paris.", "label": [[start, start + 4, "PER"]]})
    assert ("as JavaScript does" in caplog.text) == is_shifted


def test_one_array_of_spacy_records_gets_the_remedy():
    with pytest.raises(mtplug.InputError, match="jq -c"):
        projected([[SOURCE, {"entities": []}]])
