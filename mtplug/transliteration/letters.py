"""The letters that a transliterator reads and writes: normalised, with syllables taken apart.

A Hangul syllable becomes its jamo. A kana becomes a consonant and a vowel, for which private-use
characters stand. Saved models hold letters in this form.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache

import numpy as np

from mtplug._arrays import Int32s
from mtplug.ngram.counts import Sequences, starts_of
from mtplug.text import casing
from mtplug.text.normalize import MAX_WORD_LENGTH, Normalizer, normalize

_KANA_BLOCKS = {"HIRAGANA": (0x3041, 0x10FF00), "KATAKANA": (0x30A1, 0x10FF80)}
_SYLLABLE = re.compile("[\u3041-\u30fa\uac00-\ud7a3]")
_PART = re.compile("[\u1100-\u11ff\U0010ff00-\U0010fffd]")
MALFORMED = re.compile(f"{_PART.pattern}|^ | $|  ", re.MULTILINE)


def to_letters(word: str, normalize: Normalizer = normalize) -> str:
    """The form in which the model sees `word`."""
    return _take_apart(" ".join(normalize(word).split()))


def is_too_long(word: str) -> bool:
    return len(word) > MAX_WORD_LENGTH and len(normalize(word)) > MAX_WORD_LENGTH


def letters_if_short(word: str, normalize: Normalizer = normalize) -> str:
    """`to_letters`, or nothing for a word that is too long to transliterate."""
    return "" if is_too_long(word) else to_letters(word, normalize)


def as_written(word: str, letters: str) -> str:
    """`letters`, but with the word's own choice among characters that are folded together."""
    if word == letters or word.isascii():
        return letters
    plain = casing.lower(unicodedata.normalize("NFKC", word))
    written = _take_apart(" ".join("".join(c for c in plain if not is_ignored(c)).split()))
    return written if len(written) == len(letters) else letters


@cache
def is_ignored(character: str) -> bool:
    """Whether normalising removes this character from a word."""
    return normalize("0" + character) == "0"


def _take_apart(text: str) -> str:
    return text.translate(_parts()) if _SYLLABLE.search(text) else text


class _Parts(dict[int, str]):
    """A table for `str.translate` that learns Hangul syllables as it meets them."""

    def __missing__(self, code: int) -> str:
        is_hangul = 0xAC00 <= code <= 0xD7A3
        self[code] = unicodedata.normalize("NFD", chr(code)) if is_hangul else chr(code)
        return self[code]


@cache
def _parts() -> _Parts:
    return _Parts(_kana_parts())


@cache
def _kana_parts() -> dict[int, str]:
    """Unicode's names, which never change, give the sounds: KATAKANA LETTER KA is K and A."""
    table = {}
    for script, (first, private) in _KANA_BLOCKS.items():
        for code in range(first, first + 90):
            sounds = unicodedata.name(chr(code), "").removeprefix(f"{script} LETTER ")
            if len(sounds) == 2:
                table[code] = "".join(chr(private + ord(sound)) for sound in sounds)
    return table


def from_letters(text: str) -> str:
    """Put syllables together again. Parts that make none are left for `MALFORMED` to find."""
    if not _PART.search(text):
        return text
    codes = code_points(text).copy()
    syllables = np.zeros((256, 256), np.int32)
    for code, parts in _kana_parts().items():
        syllables[ord(parts[0]) & 255, ord(parts[1]) & 255] = code
    places = np.flatnonzero((codes[:-1] >= 0x10FF00) & (codes[1:] >= 0x10FF00))
    joined = syllables[codes[places] & 255, codes[places + 1] & 255]
    places = places[joined > 0]
    codes[places] = joined[joined > 0]
    text = text_of(np.delete(codes, places + 1))
    return unicodedata.normalize("NFC", text) if re.search("[\u1100-\u11ff]", text) else text


def mend(text: str) -> str:
    """The nearest proper text to a malformed spelling."""
    return " ".join(text.translate(_substitutes()).split())


@cache
def _substitutes() -> dict[int, str]:
    """A lone vowel is written as itself, and a lone consonant with U, as in loanwords."""
    table = {}
    for script, (_, private) in _KANA_BLOCKS.items():
        for sound in "AIUEOKGSZTDNHBPMYRWV":
            name = sound if sound in "AIUEO" else "WA" if sound == "W" else sound + "U"
            table[private + ord(sound)] = unicodedata.lookup(f"{script} LETTER {name}")
    return table


def code_points(text: str) -> Int32s:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<i4")


def text_of(codes: Int32s) -> str:
    return codes.astype("<i4").tobytes().decode("utf-32-le", "surrogatepass")


def encode(words: Sequence[str], alphabet: Int32s) -> Sequences:
    """Each letter's place in the sorted `alphabet`; an unknown one gets the place after the end."""
    codes = code_points("".join(words))
    places = np.searchsorted(alphabet, codes)
    places[np.append(alphabet, -1)[places] != codes] = len(alphabet)
    return Sequences(places.astype(np.int32), starts_of(map(len, words)))
