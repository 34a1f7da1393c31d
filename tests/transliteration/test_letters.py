from mtplug.transliteration.letters import MALFORMED, from_letters, mend, to_letters


def test_syllables_come_apart_and_together_again():
    assert len(to_letters("한글")) == 6
    assert to_letters("カ")[0] == to_letters("キ")[0] != to_letters("き")[0]
    assert to_letters("カ")[1] == to_letters("サ")[1]
    for first, last in ((0x3041, 0x3096), (0x30A1, 0x30FC), (0xAC00, 0xD7A3)):
        text = "".join(map(chr, range(first, last + 1)))
        assert from_letters(to_letters(text)) == text


def test_half_a_syllable_is_found_and_mended():
    broken = from_letters(to_letters("カナ")[:-1])
    assert MALFORMED.search(broken)
    assert mend(broken) == "カヌ"
    assert MALFORMED.search(from_letters(to_letters("한")[1:]))
    assert not MALFORMED.search("a b\nカナ 한\n")
