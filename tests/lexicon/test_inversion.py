from mtplug.lexicon.inversion import inverted_entries, with_unspaced, without_misspellings
from mtplug.lexicon.variants import Variants


def test_translations_are_ranked_by_frequency_and_rare_ones_left_out():
    rows = ["a\tnoun.m\tx/f", "b\tnoun.f\tx/f\ty/m", "c\tnoun.m\t=x/f"]
    sources, targets = {"a": 0.01, "b": 0.02, "c": 1e-7}, {"x": 0.01, "y": 0.5}
    assert inverted_entries(rows, sources, targets) == ["x\tnoun.f\tb/f\ta/m"]
    kept = inverted_entries(rows, sources, targets, always_kept=rows[2:])
    assert kept == ["x\tnoun.f\tb/f\ta/m\t=c/m"]


def test_a_row_for_a_misspelling_is_not_turned_round():
    rows = ["fyn\tadj\t=x", "fin\tadj\t=x", "fyn\tadj\ty"]
    found = without_misspellings(rows, {"fin": 0.1, "fyn": 0.001}, Variants(["loose\ty\ti"]))
    assert found == rows[1:]


def test_a_space_may_be_left_out_only_after_a_letter_that_does_not_join():
    rows = ["وزیر اعظم\tname\tx", "نائب صدر\tname\ty"]
    assert list(with_unspaced(rows)) == [rows[0], "وزیراعظم\tname\tx", rows[1]]
