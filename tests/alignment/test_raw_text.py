import json

import pytest
from support import EXAMPLES, everything, lines_of, run, write_lines

import mtplug

SOURCE = ["Hello, world!", "", "  The president (of Turkey) spoke.", '"The world spoke."'] * 3
TARGET = ["你好，世界！", "空", "𠮷土耳其总统发言。", '"世界发言。"'] * 3


def tokenised(alignments):
    return [" ".join(one.source) for one in alignments], [
        " ".join(one.target) for one in alignments
    ]


def test_raw_text_gets_the_links_of_its_tokens():
    alignments = list(mtplug.align(SOURCE, TARGET, raw=True))
    assert alignments[0].source == ["Hello", ",", "world", "!"]
    assert alignments[0].target_spans == [(0, 2), (2, 3), (3, 5), (5, 6)]
    assert everything(alignments) == everything(mtplug.align(*tokenised(alignments)))
    for one, source, target in zip(alignments, SOURCE, TARGET, strict=True):
        assert [source[start:end] for start, end in one.source_spans] == one.source
        assert [target[start:end] for start, end in one.target_spans] == one.target


@pytest.mark.parametrize("separator", [" ||| ", "\t"])
def test_one_file_gives_the_spans_of_two(separator):
    def spans(*texts):
        return [(one.source_spans, one.target_spans) for one in mtplug.align(*texts, raw=True)]

    assert spans(list(map(separator.join, zip(SOURCE, TARGET, strict=True)))) == spans(
        SOURCE, TARGET
    )


def test_a_saved_model_remembers_and_can_be_overruled(tmp_path):
    alignments = mtplug.align(SOURCE, TARGET, raw=True)
    alignments.aligner.save(tmp_path / "model")
    aligner = mtplug.Aligner.load(tmp_path / "model")
    assert everything(aligner.align(SOURCE, TARGET)) == everything(alignments)
    assert aligner.align_pair("world!", "世界！").source == ["world", "!"]
    assert next(aligner.align(["world!"], ["世界"], raw=False)).source == ["world!"]


def test_a_model_of_tokenised_text_takes_raw_text_on_request():
    aligner = mtplug.align(EXAMPLES / "corpus.en", EXAMPLES / "corpus.hi").aligner
    assert next(aligner.align(["water."], ["पानी।"], raw=True)).links == [(0, 0), (1, 1)]


def test_unsegmented_text_gets_a_warning_without_raw(caplog):
    source, target = ["The president spoke ."], ["土耳其总统昨天在首都向全国人民发表了讲话。"]
    mtplug.align(source, target, raw=True)
    assert "--raw" not in caplog.text
    mtplug.align(source, target)
    assert caplog.text.count("the target text is in a script without spaces") == 1


def test_the_view_cuts_raw_text_alike():
    page = mtplug.view_links(SOURCE[:1], TARGET[:1], links=["2-2"], raw=True)
    assert 'title="2-2\nworld\n世界"' in page


def test_the_view_follows_a_model_of_raw_text(tmp_path):
    texts = EXAMPLES / "corpus.en", EXAMPLES / "corpus.hi"
    mtplug.align(*texts, raw=True, translit=True).aligner.save(tmp_path / "model")
    page = mtplug.view_links(["water."], ["पानी।"], links=["1-1"], model=tmp_path / "model")
    assert 'title="1-1\n.\n।"' in page


def test_a_checkpoint_resumes_only_with_raw_again(tmp_path):
    mtplug.align(SOURCE, TARGET, raw=True, checkpoint=tmp_path / "c", stop_after=2)
    with pytest.raises(mtplug.ModelError, match="was made with --raw"):
        mtplug.align(SOURCE, TARGET, checkpoint=tmp_path / "c")
    resumed = mtplug.align(SOURCE, TARGET, raw=True, checkpoint=tmp_path / "c")
    assert everything(resumed) == everything(mtplug.align(SOURCE, TARGET, raw=True))


def test_the_command_writes_spans_and_tokens(tmp_path):
    files = write_lines(tmp_path / "en", SOURCE), write_lines(tmp_path / "zh", TARGET)
    done = run("align", "--raw", *files, "--format", "json", "--tokens", tmp_path / "tokens")
    records = [json.loads(line) for line in done.stdout.splitlines()]
    assert records[0]["source_spans"] == [[0, 5], [5, 6], [7, 12], [12, 13]]
    assert lines_of(tmp_path / "tokens")[:2] == ["Hello , world ! ||| 你好 ， 世界 ！", " ||| 空"]
    again = mtplug.align(tmp_path / "tokens")
    assert [list(map(list, one)) for one in again] == [record["links"] for record in records]
