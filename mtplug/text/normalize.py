"""The form in which the models see a word."""

import unicodedata
from functools import cache

from mtplug.text.data_files import read_table

MAX_WORD_LENGTH = 64  # Longer words get no transliteration.


def normalize(word: str) -> str:
    """Fold away what does not make a different word: case, Unicode form, marks, kinds of digit.

    Saved models hold words in this form, so a change here needs a new model format version.
    """
    if word.isascii():
        return word.lower()
    plain = unicodedata.normalize("NFKC", word)
    if " " in plain:  # One token must stay one: NFKC turns some symbols into spaces or phrases.
        plain = unicodedata.normalize("NFC", word)
    folded = plain.lower().translate(_folding())
    # Urdu yeh and a hamza above have no composed form, but are the letter U+0626.
    folded = unicodedata.normalize("NFC", folded).replace("\u06cc\u0654", "\u0626")
    return folded or plain


class _FoldingTable(dict[int, str]):
    """A table for `str.translate` that learns the digits of each script as it meets them."""

    def __missing__(self, code: int) -> str:
        digit = unicodedata.decimal(chr(code), None)
        self[code] = chr(code) if digit is None else str(digit)
        return self[code]


@cache
def _folding() -> _FoldingTable:
    table = _FoldingTable()
    for codes, replacement, _ in read_table("folding.tsv"):
        first, _, last = codes.partition("-")
        for code in range(int(first, 16), int(last or first, 16) + 1):
            table[code] = chr(int(replacement, 16)) if replacement else ""
    return table
