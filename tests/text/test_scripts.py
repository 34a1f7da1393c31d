from mtplug.text.scripts import main_script, script_of, scripts_in


def test_scripts():
    words = ["é", "घर", "کـــم", "ショー", "Мoсква", "12", "।", ""]
    scripts = ["Latin", "Devanagari", "Arabic", "Katakana", "Cyrillic", None, None, None]
    assert list(map(script_of, words)) == scripts
    assert scripts_in("WHOने") == {"Latin", "Devanagari"}
    assert (main_script(["घर", "a", "कम", "1"]), main_script([])) == ("Devanagari", None)
