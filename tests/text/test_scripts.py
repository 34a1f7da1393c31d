from mtplug.text.scripts import is_in_script, main_script, script_of, script_shares, scripts_in


def test_scripts():
    words = ["é", "घर", "کـــم", "ショー", "Мoсква", "12", "।", ""]
    scripts = ["Latin", "Devanagari", "Arabic", "Katakana", "Cyrillic", None, None, None]
    assert list(map(script_of, words)) == scripts
    assert scripts_in("WHOने") == {"Latin", "Devanagari"}
    assert (main_script(["घर", "a", "कम", "1"]), main_script([])) == ("Devanagari", None)


def test_shares_go_by_frequency_and_leave_out_numbers():
    shares = script_shares([("the", 1), ("घर", 2), ("2019", 9), ("में", 1)])
    assert list(shares.items()) == [("Devanagari", 0.75), ("Latin", 0.25)]
    assert script_shares([("2019", 1)]) == {}


def test_a_script_also_has_marks_and_punctuation():
    assert [is_in_script(c, "Devanagari") for c in "कि।a."] == [True, True, True, False, False]
