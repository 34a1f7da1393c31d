"""Words as arrays of character numbers."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Int32s, Int64s
from mtplug.mining.lattice.readings import has_readings, is_chinese, with_readings
from mtplug.text.normalize import MAX_WORD_LENGTH

EMPTY = 0  # The missing side of a deletion or an insertion.
UNSEEN = 1  # Any character that is not in the alphabet.
FIRST_LETTER = 2
# With a lower `share_known`, a model is taken to be for other scripts. It was set by judgement.
LEAST_KNOWN_SHARE = 0.2
_MAX_TABLE_SIZE = 1 << 20  # In cells. It keeps a table of units at about 8 MB.
_FIRST_HANGUL = 0xAC00
_HANGUL = re.compile("[\uac00-\ud7a3]+")


class EncodedWords(NamedTuple):
    """Word w is `letters[starts[w] : starts[w] + lengths[w]]`. An overlong word has length 0."""

    letters: Int32s
    starts: Int64s
    lengths: Int32s


def letters_of(word: str) -> str:
    """The characters that the lattice reads: a Hangul syllable is two or three letters."""
    if word.isascii():
        return word
    return _HANGUL.sub(lambda run: unicodedata.normalize("NFD", run[0]), word)


def letters_for(word: str, alphabet: str) -> str:
    """`letters_of`, with Chinese characters spelled out if the model of this alphabet does that."""
    return letters_of(with_readings(word) if has_readings(alphabet) else word)


def alphabets_of(source_words: Sequence[str], target_words: Sequence[str]) -> tuple[str, str]:
    """Each side's characters, sorted. Of two huge alphabets only the commoner ones are kept."""
    source, target = (
        _count_letters(letters_of(with_readings(text) if is_chinese(text) else text))
        for text in map("".join, (source_words, target_words))
    )
    limit = _MAX_TABLE_SIZE // max(1, min(len(source), len(target), 1024))
    first, second = (
        "".join(sorted(letter for letter, _ in side.most_common(limit)))
        for side in (source, target)
    )
    return first, second


def _count_letters(text: str) -> Counter[str]:
    counts = np.bincount(_code_points(text))
    return Counter({chr(code): int(counts[code]) for code in np.flatnonzero(counts).tolist()})


def table_shape(source_alphabet: str, target_alphabet: str) -> tuple[int, int]:
    """The shape of a table of units, which also has rows and columns for EMPTY and UNSEEN."""
    return len(source_alphabet) + FIRST_LETTER, len(target_alphabet) + FIRST_LETTER


def encode_words(words: Sequence[str], alphabet: str) -> EncodedWords:
    """Number the characters of `words` by their places in the sorted `alphabet`."""
    if has_readings(alphabet):
        words = [with_readings(word) for word in words]
    text = "".join(words)
    if _code_points(text).max(initial=0) >= _FIRST_HANGUL and _HANGUL.search(text):
        words = [letters_of(word) for word in words]
        text = "".join(words)
    lengths = np.fromiter(map(len, words), np.int64, len(words))
    starts = np.cumsum(lengths) - lengths
    lengths[lengths > MAX_WORD_LENGTH] = 0
    return EncodedWords(
        letters=number_letters(text, alphabet), starts=starts, lengths=lengths.astype(np.int32)
    )


def number_letters(text: str, alphabet: str) -> Int32s:
    """The number of each character of `text`, or UNSEEN."""
    known = _code_points(alphabet)
    numbers = np.full(known.max(initial=0) + 2, UNSEEN, np.int32)
    numbers[known] = np.arange(FIRST_LETTER, FIRST_LETTER + len(known))
    return numbers.take(_code_points(text), mode="clip")


def _code_points(text: str) -> Int32s:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<i4")


def share_known(words: Sequence[str], known: str) -> float:
    """Roughly what share of the letters of `words` is among `known`; 1 if they have none."""
    sample = "".join(words[:: 1 + len(words) // 2000])
    letters = Counter(filter(str.isalpha, letters_for(sample, known)))
    n_known = sum(letters[letter] for letter in set(known))
    return n_known / letters.total() if letters else 1.0
