import pytest

from mtplug.oov.finding import OovFinder
from mtplug.oov.inputs import OutputLine


@pytest.mark.parametrize(
    ("line", "repaired"),
    [
        ("To Бо@@ р@@ ис .", "To Boris ."),
        ("▁To ▁Бо рис . ▁Ни на", "▁To ▁Boris . ▁Nina"),
        ("To UNKБо@@ UNKрис@@ 's", "To Boris@@ 's"),
        ("To Bo@@ рис", "To Bo@@ ris"),
        ("To Бор@@ ис@@ .pdf", "To Бор@@ ис@@ .pdf"),
    ],
)
def test_the_pieces_of_a_word_are_spelled_together(repairer, line, repaired):
    assert repairer.repair([line]) == [repaired]


@pytest.mark.parametrize(
    ("text", "prefix", "unknowns", "replaced"),
    [
        ("in म@@ ुंबई .", "", None, "म@@ ुंबई"),
        ("in UNKमुं@@ UNKबई .", "UNK", None, "UNKमुं@@ UNKबई"),
        ("▁in ▁मुं बई ▁.", "", ["▁मुं", "बई"], "मुं बई"),
    ],
)
def test_every_way_of_finding_joins_them(text, prefix, unknowns, replaced):
    (oov,) = OovFinder(["Devanagari"], prefix).find(OutputLine(1, text, "", None, None, unknowns))
    assert (text[oov.start : oov.end], oov.word) == (replaced, "मुंबई")
