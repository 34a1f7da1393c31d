import pytest

from mtplug.oov.finding import OovFinder
from mtplug.oov.inputs import OutputLine
from mtplug.text.corpora.links import read_links


@pytest.mark.parametrize(
    ("output", "source", "links", "words"),
    [
        ("анти-<unk>", "the anti-Thompson", "1-0", ["Thompson"]),
        ("анти-<unk>", "Anti-Thompson", "0-0", ["Thompson"]),
        ("анти<unk>", "the anti Thompson", "1-0 2-0", ["Thompson"]),
        ("<unk>-подобный", "Thompson-like", "0-0", ["Thompson"]),
        ("<unk>-<unk>", "Jean-Paul", "0-0", ["Jean", "Paul"]),
        ("экс-<unk>", "ex Jean-Paul", "1-0", ["Jean-Paul"]),
        ("<unk>'s", "Thompson's", "0-0", ["Thompson"]),
        ("<unk> .", "Thompson .", "1-0 1-1", [""]),
        ("<unk>", "Thompson .", "1-0", [""]),
        ("5 <unk>", "5 €", "0-0 1-1", ["€"]),
        ("<unk> €", "Thompson €", "1-0 1-1", [""]),
        ("<unk>", "Thom@@ pson .", "1-0", ["Thompson"]),
        ("<unk>@@ <unk>", "Thom@@ pson", "0-0 1-1", ["Thompson"]),
        ("▁ <unk>", "▁Thom pson .", "0-1", ["Thompson"]),
    ],
)
def test_what_an_unk_stands_for(output, source, links, words):
    line = OutputLine(1, output, "", source.split(), next(read_links([links])), None)
    assert [oov.word for oov in OovFinder(["Latin"]).find(line) if oov.kind == "unk"] == words


def test_an_unk_that_is_linked_to_a_stop_stays_with_a_warning(repairer, caplog):
    assert repairer.repair(["A <unk> ."], source=["Борис ."], links=["1-1 1-2"]) == ["A <unk> ."]
    assert "1 <unk> left, with no linked word" in caplog.text
