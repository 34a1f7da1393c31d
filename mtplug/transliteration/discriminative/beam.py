"""The transducer's beam search, which merges the hypotheses that spell the same."""

from typing import Any, NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Float64s, Int32s, Int64s
from mtplug._jit import inner_kernel, lean_kernel
from mtplug.ngram.counts import Sequences, starts_of
from mtplug.transliteration.discriminative.features import ABSENT, InputFeatures
from mtplug.transliteration.discriminative.transducer import (
    LETTER_HISTORY,
    N_HISTORY_KEYS,
    UnitChoices,
    history_keys,
    spell_unit,
)

_as_int64: Any = np.int64  # A literal 0 would make a kernel compile twice.


class Beam(NamedTuple):
    """The memory of a search. Hypotheses are kept best first, in two halves that take turns."""

    paths: Int32s  # [half, hypothesis, step]
    scores: Float64s  # [half, hypothesis]
    codes: Int64s  # A hash of all the letters spelled.
    histories: Int64s  # The last few letters spelled, packed into one number.
    backpointers: Int32s  # [hypothesis, (parent, unit)]
    unit_scores: Float32s
    shortlist: Int32s  # The units that are tried at the present step.
    shortlist_scores: Float64s
    keys: Int64s

    @classmethod
    def empty(
        cls, choices: UnitChoices, inputs: InputFeatures, size: int, n_shortlisted: int
    ) -> "Beam":
        return cls(
            paths=np.zeros((2, size, np.diff(inputs.starts).max(initial=0)), np.int32),
            scores=np.zeros((2, size)),
            codes=np.zeros((2, size), np.int64),
            histories=np.zeros((2, size), np.int64),
            backpointers=np.zeros((size, 2), np.int32),
            unit_scores=np.zeros(choices.n_searched.max(), np.float32),
            shortlist=np.zeros(n_shortlisted, np.int32),
            shortlist_scores=np.zeros(n_shortlisted),
            keys=np.zeros(N_HISTORY_KEYS + inputs.chained.shape[1], np.int64),
        )


def search(
    weights: Float32s, choices: UnitChoices, inputs: InputFeatures, size: int, n_shortlisted: int
) -> tuple[Int64s, Sequences]:
    """Up to `size` paths for each word, best first, which spell differently; and their counts."""
    beam = Beam.empty(choices, inputs, size, n_shortlisted)
    lengths = np.diff(inputs.starts) - 1
    counts, units = np.zeros(len(lengths), np.int64), np.zeros(lengths.sum() * size, np.int32)
    _search(weights, choices, inputs, beam, counts, units)
    starts = starts_of(np.repeat(lengths, counts))
    return counts, Sequences(units[: starts[-1]], starts)


@lean_kernel
def _search(
    weights: Float32s,
    choices: UnitChoices,
    inputs: InputFeatures,
    beam: Beam,
    counts: Int64s,
    units: Int32s,
) -> None:
    n_written = 0
    for word in range(len(counts)):
        counts[word] = fill_beam(weights, choices, inputs, word, beam)
        n_steps = inputs.starts[word + 1] - inputs.starts[word]
        for rank in range(counts[word]):
            for step in range(n_steps - 1):
                units[n_written] = beam.paths[n_steps & 1, rank, step]
                n_written += 1


@inner_kernel
def fill_beam(
    weights: Float32s, choices: UnitChoices, inputs: InputFeatures, word: int, beam: Beam
) -> int:
    """Search one word. Count its hypotheses, which lie in half `n_steps & 1` of the beam."""
    mask, keys, width = len(weights) - len(choices.ranks) - 1, beam.keys, beam.scores.shape[1]
    size, beam.scores[0, 0], beam.codes[0, 0], beam.histories[0, 0] = 1, 0.0, 0, 0
    for step in range(inputs.starts[word + 1] - inputs.starts[word]):
        at, old, new = inputs.starts[word] + step, step & 1, ~step & 1
        n_listed, n_new = _shortlist(weights, choices, inputs, at, beam), _as_int64(0)
        for parent in range(size):
            history, code = beam.histories[old, parent], beam.codes[old, parent]
            history_keys(inputs, at, beam.paths[old, parent], step, history, mask, keys)
            # A hypothesis far down the beam gets only the first units of the shortlist.
            for place in range(min(n_listed, 2 + 2 * max(width, n_listed) // (parent + 1))):
                unit = beam.shortlist[place]
                rank, number = choices.ranks[unit], choices.spelling_numbers[unit]
                total = beam.scores[old, parent] + beam.shortlist_scores[place]
                for slot in range(LETTER_HISTORY):
                    total += weights[keys[slot] + number]
                for slot in range(LETTER_HISTORY, len(keys)):
                    if keys[slot] != ABSENT:
                        total += weights[keys[slot] + rank]
                if n_new < width or total > beam.scores[new, width - 1]:
                    new_code, new_history = spell_unit(choices.spellings, unit, code, history)
                    to, n_new = _insert(beam, new, n_new, total, new_code, new_history)
                    if to >= 0:
                        beam.backpointers[to, 0], beam.backpointers[to, 1] = parent, unit
        size = n_new
        for rank in range(size):
            for earlier in range(step):
                beam.paths[new, rank, earlier] = beam.paths[
                    old, beam.backpointers[rank, 0], earlier
                ]
            beam.paths[new, rank, step] = beam.backpointers[rank, 1]
    return size


@inner_kernel
def _shortlist(
    weights: Float32s, choices: UnitChoices, inputs: InputFeatures, at: int, beam: Beam
) -> int:
    """Pick the units that the input alone favours, and count them."""
    mask, letter = len(weights) - len(choices.ranks) - 1, inputs.letters[at]
    units = choices.ranked[choices.first[letter] :]
    totals = beam.unit_scores[: choices.n_searched[letter]]
    for rank in range(len(totals)):
        totals[rank] = choices.log_priors[units[rank]]
    for slot in range(inputs.by_unit.shape[1]):
        if inputs.by_unit[at, slot] != ABSENT:
            row = weights[inputs.by_unit[at, slot] & mask :]
            for rank in range(len(totals)):
                totals[rank] += row[rank]
    listed, scores, n_listed = beam.shortlist, beam.shortlist_scores, 0
    for rank in range(len(totals)):
        if n_listed < len(listed) or totals[rank] > scores[n_listed - 1]:
            n_listed = min(n_listed + 1, len(listed))
            place = n_listed - 1
            while place > 0 and scores[place - 1] < totals[rank]:
                listed[place], scores[place] = listed[place - 1], scores[place - 1]
                place -= 1
            listed[place], scores[place] = units[rank], totals[rank]
    for slot in range(inputs.by_spelling.shape[1]):
        if inputs.by_spelling[at, slot] != ABSENT:
            row = weights[inputs.by_spelling[at, slot] & mask :]
            for place in range(n_listed):
                scores[place] += row[choices.spelling_numbers[listed[place]]]
    return n_listed


@inner_kernel
def _insert(
    beam: Beam, half: int, size: int, score: float, code: int, history: int
) -> tuple[int, int]:
    """Insert a hypothesis, unless a better one spells the same.

    Return its place, or -1 if it is not inserted, and the new size of the beam.
    """
    scores, codes, histories, backpointers = (
        beam.scores[half],
        beam.codes[half],
        beam.histories[half],
        beam.backpointers,
    )
    place = 0
    while place < size and codes[place] != code:
        place += 1
    if place == size:
        size = min(size + 1, len(scores))
        place = size - 1
    elif scores[place] >= score:
        return -1, size
    while place > 0 and scores[place - 1] < score:
        scores[place], codes[place] = scores[place - 1], codes[place - 1]
        histories[place] = histories[place - 1]
        backpointers[place, 0], backpointers[place, 1] = (
            backpointers[place - 1, 0],
            backpointers[place - 1, 1],
        )
        place -= 1
    scores[place], codes[place], histories[place] = score, code, history
    return place, size
