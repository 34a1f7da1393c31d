import pytest

import mtplug


def test_a_hook_sees_every_iteration_and_its_counts():
    seen = []

    def watch(table):
        row = table.source == table.source_words.index("a")
        seen.append((table.stage, table.is_last, table.forward[row].sum() > 0))
        targets = [table.target_words[k] for k in table.target[row]]
        assert sum(table.probability("A", word) for word in targets) == pytest.approx(1)

    mtplug.align(["a b ||| x y", "a c ||| x z"], schedule="ibm1:2,hmm:1", hooks=[watch])
    assert seen == [("ibm1", False, True), ("ibm1", False, True), ("hmm", True, True)]


def test_a_hook_can_add_counts_and_change_them():
    def teach(table):
        before = table.probability("a", "z"), float(table.forward[table.source == 0].sum())
        table.add([("a", "z", 50), ("c", "x", 50), ("a", "unseen", 1)])
        assert table.probability("a", "z") == pytest.approx(
            (before[0] * before[1] + 50) / (before[1] + 50)
        )

    def forget(table):
        table.forward[:] = table.reverse[:] = 0

    lines = ["a b c ||| x y z"] * 3
    assert next(iter(mtplug.align(lines))).links == [(0, 0), (1, 1), (2, 2)]
    assert {(0, 2), (2, 0)} <= set(next(iter(mtplug.align(lines, hooks=[teach]))))
    assert list(mtplug.align(lines, hooks=[teach, forget]).aligner.lexical_table()) == []


LINES = ["a b ||| x y", "a c ||| x z"]


@pytest.mark.parametrize(("stop_after", "last"), [(1, 1), (3, 3), (None, 6), (9, 6)])
def test_the_last_table_is_the_one_at_which_training_stops(stop_after, last):
    seen = []
    mtplug.align(LINES, stop_after=stop_after, hooks=[lambda table: seen.append(table.is_last)])
    assert seen == [False] * (last - 1) + [True]


def test_counts_can_be_changed_with_an_operator_or_by_assignment():
    def scale(table):
        before = table.reverse.copy()
        table.forward *= 2
        table.reverse *= 3
        table.reverse = table.reverse + 1
        assert table.reverse == pytest.approx(3 * before + 1)

    def frequencies(*hooks):
        found = mtplug.align(LINES, schedule="ibm1:1", hooks=hooks)
        return [entry.frequency for entry in found.aligner.lexical_table()]

    assert frequencies(scale) == [2 * frequency for frequency in frequencies()] != []


def test_assigning_too_few_counts_is_refused():
    def shorten(table):
        table.forward = table.forward[:1]

    with pytest.raises(mtplug.UsageError, match="one count for each"):
        mtplug.align(LINES, hooks=[shorten])


def test_a_vocabulary_is_not_copied_on_every_access():
    tables = []
    mtplug.align(LINES, schedule="ibm1:1", hooks=[tables.append])
    [table] = tables
    assert table.source_words is table.source_words and table.target_words is table.target_words
    assert (table.source_words, table.target_words) == (("a", "b", "c"), ("x", "y", "z"))
