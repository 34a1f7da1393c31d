import mtplug
from mtplug.transliteration.inputs.noise import cleaned

URDU = [("घर", "گھر"), ("टीम", "ٹیم"), ("शहर", "شہر"), ("बहुत", "بہت"), ("राम", "رام")]


def targets(pairs):
    return [row[1] for row, _ in cleaned([(pair, 1.0) for pair in pairs])]


def test_urdu_typed_on_an_arabic_keyboard_is_corrected():
    typed = [("धूप", "دهوپ"), ("बहुत", "بهت"), ("है", "هے"), ("कोई", "كوءي")]
    assert targets(URDU + typed)[len(URDU) :] == ["دھوپ", "بہت", "ہے", "کوئی"]


def test_arabic_and_persian_keep_their_own_letters():
    pairs = [("shahr", "شهر"), ("kitab", "كتاب"), ("shay", "شيء")]
    assert targets(pairs) == [target for _, target in pairs]


def test_latin_targets_go_only_where_they_are_strays():
    assert targets([*URDU, ("टीम", "team")]) == targets(URDU)
    assert targets([*URDU, ("tv", "TV")]) == targets(URDU)
    assert targets([*URDU, ("t-shirt", "Tシャツ")])[-1] == "Tシャツ"
    assert targets([("टीम", "team"), ("घर", "گھر")]) == ["team", "گھر"]


def test_a_trained_model_offers_neither_fault():
    model = mtplug.train_transliterator([*URDU, ("धूप", "دهوپ"), ("टीम", "team")])
    spellings = [one.text for best in model.transliterate(["टीधू", "मधूर"], n=20) for one in best]
    assert "ٹیدھو" in spellings
    assert set("".join(spellings)).isdisjoint("team\u0647")
