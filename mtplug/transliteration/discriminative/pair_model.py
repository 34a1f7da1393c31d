"""A small joint n-gram model between two spellings of a name, which aligns and scores given pairs.

Every candidate of every word is scored against each supplement, so this takes the best path in a
narrow beam, where `scoring.log_joints` sums over all of them.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Float64s, Int32s, Int64s
from mtplug._jit import lean_kernel
from mtplug.ngram.counts import Sequences
from mtplug.ngram.estimate import kneser_ney
from mtplug.ngram.model import advance, end_symbol, start_state
from mtplug.ngram.trie import NgramModel, checked
from mtplug.transliteration import letters
from mtplug.transliteration.joint.model import DISCOUNT_SCALE
from mtplug.transliteration.units.hashing import MULTIPLIER, mix, mix_one, scramble
from mtplug.transliteration.units.inventory import Units, align, check_units

# These three are in nats, and were set by judgement.
_MARGIN = 9.0  # How far a path may fall behind the best one at the same letter.
_UNKNOWN_UNIT = -6.0  # The score of a unit that training never saw.
_UNKNOWN_LETTER = -2.0  # What such a unit scores for each letter by which it is not one-to-one.


class _UnitIndex(NamedTuple):
    """A hash table of units, by their letters."""

    codes: Int64s
    units: Int64s  # -1 where a slot is free.
    longest: int


class _PairSide(NamedTuple):
    symbols: Int32s
    starts: Int64s
    log_noise: Float64s  # Of each letter of the alphabet, under a unigram model.


class _PairAlignments(NamedTuple):
    """What `PairModel.align` returns, as the kernel fills it."""

    log_ratios: Float64s
    ends: Int32s


class PairModel:
    """An n-gram model of units, each a letter of one word with any number of the other's."""

    def __init__(self, units: Units, model: NgramModel, log_noise: Float64s) -> None:
        self._units, self._model, self._log_noise = units, model, log_noise
        self._index = _make_index(units)

    @property
    def other_alphabet(self) -> Int32s:
        return self._units.target_alphabet

    @classmethod
    def train(
        cls, pairs: Sequence[tuple[str, str]], order: int, threads: int | None
    ) -> "PairModel":
        sides = [word for word, _ in pairs], [other for _, other in pairs]
        aligned = align(*sides, np.ones(len(pairs)), threads=threads)
        units = aligned.units
        model = kneser_ney(
            aligned.paths, len(units.unit_starts), order, discount_scale=DISCOUNT_SCALE
        )
        log_noise = []
        alphabets = units.source_alphabet, units.target_alphabet
        for side, alphabet in zip(sides, alphabets, strict=True):
            counts = np.bincount(
                letters.encode(side, alphabet).symbols, minlength=len(alphabet) + 1
            )
            log_noise.append(np.log((counts + 1) / (counts + 1).sum()))
        return cls(units, model, np.concatenate(log_noise))

    def align(
        self, words: Sequences, alphabet: Int32s, others: Sequence[str], partners: Int64s
    ) -> tuple[Float64s, Int32s]:
        """Align each word, whose symbols are places in `alphabet`, with its partner in `others`.

        Give the log of how much likelier each pair is as units than as two unrelated words, and,
        for each letter of `words`, how many letters of the partner have been read after it.
        """
        own = self._units.source_alphabet
        symbols = letters.encode([letters.text_of(alphabet)], own).symbols[words.symbols]
        left = _PairSide(
            symbols=symbols, starts=words.starts, log_noise=self._log_noise[: len(own) + 1]
        )
        encoded = letters.encode(others, self.other_alphabet)
        right = _PairSide(
            symbols=encoded.symbols,
            starts=encoded.starts,
            log_noise=self._log_noise[len(own) + 1 :],
        )
        shape = words.lengths.max(initial=0) + 1, np.diff(right.starts).max(initial=0) + 1
        table = _ViterbiTable(
            scores=np.zeros(shape),
            states=np.zeros(shape, np.int64),
            backpointers=np.zeros(shape, np.int32),
        )
        log_ratios, ends = np.zeros(len(partners)), np.zeros(len(symbols), np.int32)
        _align(
            self._model,
            self._index,
            left,
            right,
            partners,
            table,
            _PairAlignments(log_ratios=log_ratios, ends=ends),
        )
        return log_ratios, ends

    def to_arrays(self, prefix: str) -> dict[str, NDArray[Any]]:
        arrays = {**self._units._asdict(), "model": self._model, "log_noise": self._log_noise}
        return {prefix + name: array for name, array in arrays.items()}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]], prefix: str) -> "PairModel":
        units = Units(*(arrays[prefix + name] for name in Units._fields))
        check_units(units)
        log_noise = arrays[prefix + "log_noise"].astype(np.float64)
        if log_noise.shape != (len(units.source_alphabet) + len(units.target_alphabet) + 2,):
            raise ValueError("a supplement's alphabets do not fit together")
        return cls(units, checked(arrays[prefix + "model"], len(units.unit_starts)), log_noise)


def hash_runs(seeds: Int64s, symbols: Int32s, starts: Int64s, ends: Int64s) -> Int64s:
    """Mix each run of symbols into its seed."""
    codes = seeds.copy()
    for offset in range(int((ends - starts).max(initial=0))):
        live = np.flatnonzero(starts + offset < ends)
        codes[live] = mix(codes[live], symbols[starts[live] + offset].astype(np.int64))
    return codes


def _make_index(units: Units) -> _UnitIndex:
    starts = units.unit_starts
    word_ids = np.repeat(np.arange(len(units.source_alphabet)), np.diff(units.first_unit))
    codes = hash_runs((word_ids + 1) * MULTIPLIER, units.unit_letters, starts[:-1], starts[1:])
    size = 1 << (4 * len(codes)).bit_length()
    index = _UnitIndex(
        codes=np.zeros(size, np.int64), units=np.full(size, -1), longest=int(np.diff(starts).max())
    )
    for unit, code in enumerate(codes.tolist()):
        slot = code >> 32 & size - 1
        while index.units[slot] >= 0:
            slot = slot + 1 & size - 1
        index.codes[slot], index.units[slot] = code, unit
    return index


class _ViterbiTable(NamedTuple):
    """The best path that has read i letters of one word and j of the other."""

    scores: Float64s
    states: Int64s
    backpointers: Int32s


@lean_kernel
def _align(
    model: NgramModel,
    index: _UnitIndex,
    words: _PairSide,
    others: _PairSide,
    partners: Int64s,
    table: _ViterbiTable,
    alignments: _PairAlignments,
) -> None:
    log_ratios, ends = alignments
    scores, states, backpointers = table
    mask, symbols, others_noise = len(index.units) - 1, others.symbols, others.log_noise
    for pair in range(len(partners)):
        first, n = words.starts[pair], words.starts[pair + 1] - words.starts[pair]
        start = others.starts[partners[pair]]
        m = others.starts[partners[pair] + 1] - start
        for j in range(m + 1):
            scores[0, j] = -np.inf
        scores[0, 0], states[0, 0], best = 0.0, start_state(model), 0.0
        for i in range(n):
            letter, threshold, best = words.symbols[first + i], best - _MARGIN, -np.inf
            for j in range(m + 1):
                scores[i + 1, j] = -np.inf
            for j in range(m + 1):
                if scores[i, j] < threshold:
                    continue
                code, log_noise = scramble(letter, 1), words.log_noise[letter]
                for end in range(j, min(j + index.longest, m) + 1):
                    if end > j:
                        code = mix_one(code, symbols[start + end - 1])
                        log_noise += others_noise[symbols[start + end - 1]]
                    slot = code >> 32 & mask
                    while index.units[slot] >= 0 and index.codes[slot] != code:
                        slot = slot + 1 & mask
                    gain, state = _UNKNOWN_UNIT + _UNKNOWN_LETTER * abs(end - j - 1), 0
                    if index.units[slot] >= 0:
                        gain, state = advance(model, states[i, j], index.units[slot])
                        gain -= log_noise
                    if scores[i, j] + gain > scores[i + 1, end]:
                        scores[i + 1, end], states[i + 1, end] = scores[i, j] + gain, state
                        backpointers[i + 1, end], best = j, max(best, scores[i, j] + gain)
        last, log_ratios[pair] = 0, -np.inf
        for j in range(m + 1):  # Letters of the other word may be left over, at a price.
            if scores[n, j] > -np.inf:
                total = scores[n, j] + advance(model, states[n, j], end_symbol(model))[0]
                total += _UNKNOWN_UNIT + _UNKNOWN_LETTER * (m - j) if j < m else 0.0
                if total > log_ratios[pair]:
                    last, log_ratios[pair] = j, total
        for i in range(n, 0, -1):
            ends[first + i - 1], last = last, backpointers[i, last]
