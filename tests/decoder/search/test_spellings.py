import pytest

from mtplug import UsageError


def test_script_only_replaces_no_word_and_keeps_every_comma(builtin):
    line = "प्रेम की यात्रा, अपनी पुस्तक"
    assert builtin.translate([line], script_only=True) == ["پریم کی یاترا، اپنی پستک"]
    assert "سفر" in builtin.translate([line])[0]


def test_context_still_picks_the_spelling(builtin):
    lines = builtin.translate(["जंगल का शेर", "ग़ज़ल का शेर"], script_only=True)
    assert lines == ["جنگل کا شیر", "غزل کا شعر"]


def test_a_glossary_still_holds(builtin):
    found = builtin.translate(["मेरा भारत"], script_only=True, glossary=[("भारत", "ہند")])
    assert found == ["میرا ہند"]


def test_a_trained_model_converts_the_script_too(translator):
    assert translator.translate(["जंगल में शेर"], script_only=True) == ["جنگل میں شیر"]


def test_options_that_leave_words_unspelled_are_refused(builtin):
    with pytest.raises(UsageError, match="leave out translit"):
        builtin.translate(["घर"], script_only=True, translit="none")
