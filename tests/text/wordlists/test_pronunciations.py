import pytest

from mtplug import InputError
from mtplug.text.wordlists.reader import read_pairs

ENTRIES = [
    ('"quote', "K W OW1 T"),
    (",comma", "K AA1 M AH0"),
    ("tomato", "T AH0 M EY1 T OW2"),
    ("tomato", "T AH0 M AA1 T OW2"),
    ("a", "AH0"),
]
FORMS = {
    "Kaldi": [f"{word} {phones}" for word, phones in ENTRIES],
    "Kaldi, with probabilities": [f"{word} 1.0 {phones}" for word, phones in ENTRIES],
    "CMUdict 0.7": [";;; # a licence"] * 126 + [f"{w}(1)  {phones}" for w, phones in ENTRIES],
    "cmudict.dict": [f"{word}(2) {phones} # place, danish" for word, phones in ENTRIES],
    "HTK": [f"{word}    [{word}]    {phones}" for word, phones in ENTRIES],
    "MFA": [f"{w}\t" + "0.99\t0.1\t1\t1.0\t" * (len(w) > 1) + phones for w, phones in ENTRIES],
    "a header": ["word\tIPA", *(f"{word}\t{phones}" for word, phones in ENTRIES)],
    "CSV": [f'"{word.replace(chr(34), chr(34) * 2)}",{phones}' for word, phones in ENTRIES],
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_entries(form):
    assert list(read_pairs(FORMS[form])) == ENTRIES


def test_a_word_with_no_phones_is_refused():
    with pytest.raises(InputError, match="line 6: expected phones after the word 'cat'"):
        list(read_pairs([*FORMS["Kaldi"], "cat"]))


@pytest.mark.parametrize("line", ["this is a sentence of words", "p r i y a", "ab c ||| d e f"])
def test_other_lines_with_spaces_are_no_dictionary(line):
    with pytest.raises(InputError, match="expected 2 columns"):
        list(read_pairs([line] * 5))
