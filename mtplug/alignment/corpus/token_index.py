"""Numbering the tokens of a text without making a Python string of each."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Int8s, Int32s, Int64s
from mtplug._jit import lean_kernel
from mtplug.text.vocabulary import Vocabulary, cases_of

_FREE = -1
_SPACE = ord(" ")


class _TokenTable(NamedTuple):
    """The distinct tokens so far, as they were written. Each is followed by a space."""

    utf8: NDArray[np.uint8]
    starts: Int64s  # Of each token in `utf8`.
    slots: Int32s  # A hash table of their numbers, with linear probing. Its size is a power of 2.


class TokenIndex:
    """Finds the words of tokens in a vocabulary, and adds those that are new to it."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._table = _allocate(0, 0)
        self._words, self._cases = np.empty(0, np.int32), np.empty(0, np.int8)  # By token.

    def add(self, text: str, n_tokens: int) -> tuple[Int32s, Int8s]:
        """The word and the case of each token. In `text`, one space follows every token."""
        utf8 = np.frombuffer(bytearray(text, "utf-8", "surrogatepass"), np.uint8)
        n_known = len(self._words)
        self._make_room(n_known + n_tokens, int(self._table.starts[n_known]) + len(utf8))
        table, numbers = self._table, np.empty(n_tokens, np.int32)
        n_distinct = _number_tokens(table, n_known, utf8, numbers)
        new_utf8 = table.utf8[table.starts[n_known] : table.starts[n_distinct]]
        new = new_utf8.tobytes().decode("utf-8", "surrogatepass").split(" ")[:-1]
        self._words = np.append(self._words, self._vocabulary.add_distinct_tokens(new))
        self._cases = np.append(self._cases, cases_of(new))
        return self._words.take(numbers), self._cases.take(numbers)

    def _make_room(self, n_tokens: int, n_bytes: int) -> None:
        old, n_known = self._table, len(self._words)
        if n_tokens >= len(old.starts) or n_bytes > len(old.utf8):
            self._table = _allocate(n_tokens, n_bytes)
            known = old.utf8[: old.starts[n_known]]
            _number_tokens(self._table, 0, known, np.empty(n_known, np.int32))


def _allocate(n_tokens: int, n_bytes: int) -> _TokenTable:
    size = 1 << n_tokens.bit_length()
    return _TokenTable(
        utf8=np.empty(2 * n_bytes, np.uint8),
        starts=np.zeros(size, np.int64),
        slots=np.full(2 * size, _FREE, np.int32),
    )


@lean_kernel
def _number_tokens(
    table: _TokenTable, n_known: int, text: NDArray[np.uint8], numbers: Int32s
) -> int:
    """Fill `numbers`, adding new tokens to the table, and return how many it then has."""
    utf8, starts, slots = table
    start, mask = 0, len(slots) - 1
    for token in range(len(numbers)):
        end, hashed = start, 0
        while text[np.uint64(end)] != _SPACE:
            hashed = (hashed ^ text[np.uint64(end)]) * 0x01000193 & 0xFFFFFFFF  # FNV-1a
            end += 1
        slot, length = (hashed * 0x9E3779B1 >> 20) & mask, end + 1 - start
        while slots[slot] != _FREE:
            known, same = starts[slots[slot]], 0
            while same < length and utf8[np.uint64(known + same)] == text[np.uint64(start + same)]:
                same += 1
            if same == length:
                break
            slot = (slot + 1) & mask
        if slots[slot] == _FREE:
            at = starts[n_known]
            while start <= end:
                utf8[np.uint64(at)] = text[np.uint64(start)]
                at, start = at + 1, start + 1
            slots[slot], starts[n_known + 1] = n_known, at
            n_known += 1
        numbers[token], start = slots[slot], end + 1
    return n_known
