"""The form in which the models see a word.

Saved models hold words in this form, so each keeps the normaliser that it was trained with, and
reads all text with that one. To change `normalize`, keep its old behaviour in `_NORMALIZERS`.
"""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache
from typing import Any, TypeAlias

from mtplug.text import casing
from mtplug.text.data_files import read_table

MAX_WORD_LENGTH = 64  # Longer words get no transliteration.

# What makes `normalize` treat a word specially, once that is in NFKC.
_SPECIAL = re.compile("[ I\u0130\u00df\u1e9e\u0307]")
# Tanwin, zabar, pesh, zer, tashdid, jazm and the standing alef.
VOWEL_MARKS = frozenset("\u064b\u064e\u064f\u0650\u0651\u0652\u0670")
_MARKS = re.compile(f"([{''.join(sorted(VOWEL_MARKS))}]+)")

Normalizer: TypeAlias = Callable[[str], str]


def normalize(word: str, is_v1: bool = False) -> str:
    """Fold away what does not make a different word: case, Unicode form, marks, kinds of digit.

    Format 1 differs in two ways. It knew no more of case than `str.lower`, which misses German ß
    and Turkish İ and I, and it skipped NFKC in a text of several words.
    """
    if word.isascii():
        return word.lower()
    return (_normalize_short if len(word) <= MAX_WORD_LENGTH else _normalize)(word, is_v1)


def _normalize(word: str, is_v1: bool) -> str:
    plain = unicodedata.normalize("NFKC", word)
    # One token must stay one: NFKC turns some symbols into spaces or phrases.
    if " " in plain and (is_v1 or plain.count(" ") > word.count(" ")):
        plain = unicodedata.normalize("NFC", word)
    folded = plain.lower().translate(_folding())
    if ("ß" in folded or "\u0307" in folded or "I" in plain) and not is_v1:
        folded = casing.lower(plain.translate(_folding())).replace("ß", "ss")
    # Urdu yeh and a hamza above have no composed form, but are the letter U+0626.
    folded = unicodedata.normalize("NFC", folded).replace("\u06cc\u0654", "\u0626")
    return folded or plain


_normalize_short = lru_cache(maxsize=1 << 16)(_normalize)


def normalize_all(words: Sequence[str], normalizer: Normalizer = normalize) -> list[str]:
    """Normalise each word. It is several times faster to do the steps on all of them at once."""
    text = "\n".join(words)
    if normalizer is not normalize or text.count("\n") != len(words) - 1:
        return list(map(normalizer, words))
    if text.isascii():
        return text.lower().split("\n")
    plain = unicodedata.normalize("NFKC", text)
    folded = plain.lower()
    for character in set(folded):
        folded = folded.replace(character, _folding()[ord(character)])
    folded = unicodedata.normalize("NFC", folded).replace("\u06cc\u0654", "\u0626")
    results, row, at = folded.split("\n"), 0, 0
    for match in _SPECIAL.finditer(plain):
        row, at = row + plain.count("\n", at, match.start()), match.start()
        results[row] = ""
    return [result or normalize(word) for result, word in zip(results, words, strict=True)]


def normalize_v1(word: str) -> str:
    """The normaliser of the models of format 1."""
    return normalize(word, is_v1=True)


def normalize_marked(word: str) -> str:
    """The normaliser of a model that reads the vowel marks of the Arabic script."""
    if VOWEL_MARKS.isdisjoint(word):
        return normalize(word)
    parts = _MARKS.split(unicodedata.normalize("NFC", word))
    # The zero keeps a part that is only an ignored character from staying as it is.
    parts[::2] = [normalize("0" + part)[1:] for part in parts[::2]]
    return "".join(parts)


_NORMALIZERS: dict[str, Normalizer] = {
    "v1": normalize_v1,
    "v2": normalize,
    "v2-marked": normalize_marked,
}


def normalizer_setting(normalizer: Normalizer) -> dict[str, str]:
    """What a part of a saved model adds to its settings, to name its normaliser."""
    return {"normalizer": next(name for name, one in _NORMALIZERS.items() if one is normalizer)}


def saved_normalizer(settings: Mapping[str, Any]) -> Normalizer:
    """The reverse of `normalizer_setting`. The parts of format 1 name none."""
    return _NORMALIZERS[settings.get("normalizer", "v1")]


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
