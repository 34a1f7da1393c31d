"""Writing an n-gram model in kenlm's binary "probing" format, version 5.

kenlm maps such a file at once, where it takes seconds to parse the same model as an ARPA file.
Its Python package reads the format but cannot write it.
"""

import math
import struct
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Float32s
from mtplug.ngram.arpa import START_LOG10
from mtplug.ngram.trie import NgramModel, level_starts, parents_of

_MAGIC = b"mmap lm http://kheafield.com/code format version 5\n"
_PROBING_TYPE, _SEARCH_VERSION, _VOCABULARY_VERSION = 0, 0, 0
_BUCKETS_PER_ENTRY = 1.5  # kenlm's default.
_WORD = np.dtype([("key", "<u8"), ("index", "<u4")])
_MIDDLE = np.dtype([("key", "<u8"), ("prob", "<f4"), ("backoff", "<f4")])
_LONGEST = np.dtype([("key", "<u8"), ("prob", "<f4")])
_MASK = (1 << 64) - 1


def write_binary(model: NgramModel, words: Sequence[str], path: Path) -> None:
    """Write `model`, of order 2 or more, whose symbols are `words`. The first is `<unk>`."""
    starts = level_starts(model)
    vocabulary = [word.encode("utf-8", "replace") for word in (*words, "</s>", "<s>")]
    prob, backoff = _signed_scores(model, start_node=len(vocabulary))
    with path.open("wb") as stream:
        stream.write(_header(np.diff(starts).tolist()))
        stream.write(_vocabulary(vocabulary))
        unigrams = np.column_stack([prob[1 : starts[1]], backoff[1 : starts[1]]])
        stream.write(unigrams.astype("<f4").tobytes() + bytes(8))  # And one that is never used.
        keys = _keys(model, starts)
        for start, end in pairwise(starts[1:]):
            entries = np.zeros(end - start, _LONGEST if end == starts[-1] else _MIDDLE)
            entries["key"], entries["prob"] = keys[start:end], prob[start:end]
            if end < starts[-1]:
                entries["backoff"] = backoff[start:end]
            stream.write(_hash_table(entries, len(entries)).data)
        stream.write(b"\0".join(vocabulary) + b"\0")


def _header(sizes: list[int]) -> bytes:
    """kenlm's Sanity, which shows the byte order, its FixedWidthParameters, and the counts."""
    sanity = struct.pack("<56s3f3IQ", _MAGIC, 0, 1, -0.5, 1, 0xFFFFFFFF, 0, 1)
    order, has_words = len(sizes), True
    parameters = order, _BUCKETS_PER_ENTRY, _PROBING_TYPE, has_words, _SEARCH_VERSION
    return sanity + struct.pack(f"<B3xfI?3xI{order}Q4x", *parameters, *sizes)


def _vocabulary(vocabulary: list[bytes]) -> bytes:
    """From a word's hash to its number. `<unk>` is whatever is not found."""
    entries = np.zeros(len(vocabulary) - 1, _WORD)
    entries["key"] = np.array([_murmur(word) for word in vocabulary[1:]], np.uint64)
    entries["index"] = np.arange(1, len(vocabulary))
    table = _hash_table(entries, len(vocabulary))
    return struct.pack("<II", _VOCABULARY_VERSION, len(vocabulary)) + table.tobytes()


def _signed_scores(model: NgramModel, start_node: int) -> tuple[Float32s, Float32s]:
    """Each node's log10 probability and back-off, whose signs carry two more facts.

    A probability is stored positive if a longer n-gram ends with this one, and a back-off is -0.0
    if none starts with it.
    """
    prob = -np.abs(model["log_prob"][:-1] / np.float32(math.log(10)))
    prob[start_node] = START_LOG10
    is_suffix = np.zeros(len(prob), bool)
    is_suffix[model["suffix"][1:-1]] = True
    prob[is_suffix] *= -1
    backoff = model["log_backoff"][:-1] / np.float32(math.log(10))
    is_context = np.diff(model["first_child"]) > 0
    return prob, np.where(is_context, backoff + np.float32(0), np.float32(-0.0))


def _keys(model: NgramModel, starts: list[int]) -> NDArray[np.uint64]:
    """kenlm's CombineWordHash: an n-gram's key from that of its suffix, and its first word."""
    parents, first_word = parents_of(model), model["symbol"][:-1].astype(np.uint64)
    keys: NDArray[np.uint64] = first_word.copy()
    for start, end in pairwise(starts[1:]):
        level = slice(start, end)
        first_word[level] = first_word[parents[level]]
        keys[level] = keys[model["suffix"][level]] * np.uint64(8978948897894561157)
        keys[level] ^= (first_word[level] + np.uint64(1)) * np.uint64(17894857484156487943)
    return keys


def _hash_table(entries: NDArray[Any], capacity: int) -> NDArray[Any]:
    """Linear probing from `key % size`. A key of 0 marks an empty bucket."""
    size = max(capacity + 1, int(np.float32(_BUCKETS_PER_ENTRY) * np.float32(capacity)))
    buckets = (entries["key"] % np.uint64(size)).astype(np.int64)
    order = np.argsort(buckets, kind="stable")
    ranks = np.arange(len(order))
    places = np.maximum.accumulate(buckets[order] - ranks) + ranks
    fits = places < size
    table = np.zeros(size, entries.dtype)
    table[places[fits]] = entries[order[fits]]
    table[np.flatnonzero(table["key"] == 0)[: np.count_nonzero(~fits)]] = entries[order[~fits]]
    return table


def _murmur(data: bytes) -> int:
    """MurmurHash64A with a seed of 0."""
    factor = 0xC6A4A7935BD1E995
    value = len(data) * factor & _MASK
    n_whole = len(data) // 8
    for block in struct.unpack_from(f"<{n_whole}Q", data):
        block = block * factor & _MASK
        value = (value ^ (block ^ block >> 47) * factor) * factor & _MASK
    if tail := data[8 * n_whole :]:
        value = (value ^ int.from_bytes(tail, "little")) * factor & _MASK
    value = (value ^ value >> 47) * factor & _MASK
    return value ^ value >> 47
