"""The transducer's beam search, which merges the hypotheses that spell the same."""

from typing import Any, NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Float64s, Int32s, Int64s
from mtplug._jit import inner_kernel, lean_kernel
from mtplug.ngram.counts import Sequences, starts_of
from mtplug.transliteration.discriminative.context import ABSENT, InputFeatures
from mtplug.transliteration.discriminative.transducer import (
    LETTER_HISTORY,
    N_HISTORY_KEYS,
    Choices,
    history_keys,
    spell_unit,
)

_wide: Any = np.int64  # A literal 0 would make a kernel compile twice.


class Beam(NamedTuple):
    """Room for a search. Hypotheses are kept best first, in two halves that take turns."""

    paths: Int32s  # [half, hypothesis, step]
    scores: Float64s  # [half, hypothesis]
    codes: Int64s  # A hash of all the letters spelled.
    tails: Int64s  # The last few of them.
    origins: Int32s  # [hypothesis, (parent, unit)]
    unit_scores: Float32s
    shortlist: Int32s
    shortlist_scores: Float64s
    keys: Int64s

    @classmethod
    def empty(
        cls, choices: Choices, context: InputFeatures, size: int, n_shortlisted: int
    ) -> "Beam":
        return cls(
            np.zeros((2, size, np.diff(context.starts).max(initial=0)), np.int32),
            np.zeros((2, size)),
            np.zeros((2, size), np.int64),
            np.zeros((2, size), np.int64),
            np.zeros((size, 2), np.int32),
            np.zeros(choices.n_searched.max(), np.float32),
            np.zeros(n_shortlisted, np.int32),
            np.zeros(n_shortlisted),
            np.zeros(N_HISTORY_KEYS + context.chained.shape[1], np.int64),
        )


def search(
    weights: Float32s, choices: Choices, context: InputFeatures, size: int, n_shortlisted: int
) -> tuple[Int64s, Sequences]:
    """Up to `size` paths for each word, best first, which spell differently; and their counts."""
    beam = Beam.empty(choices, context, size, n_shortlisted)
    lengths = np.diff(context.starts) - 1
    counts, units = np.zeros(len(lengths), np.int64), np.zeros(lengths.sum() * size, np.int32)
    _search(weights, choices, context, beam, counts, units)
    starts = starts_of(np.repeat(lengths, counts))
    return counts, Sequences(units[: starts[-1]], starts)


@lean_kernel
def _search(
    weights: Float32s,
    choices: Choices,
    context: InputFeatures,
    beam: Beam,
    counts: Int64s,
    units: Int32s,
) -> None:
    n_written = 0
    for word in range(len(counts)):
        counts[word] = fill_beam(weights, choices, context, word, beam)
        n_steps = context.starts[word + 1] - context.starts[word]
        for rank in range(counts[word]):
            for step in range(n_steps - 1):
                units[n_written] = beam.paths[n_steps & 1, rank, step]
                n_written += 1


@inner_kernel
def fill_beam(
    weights: Float32s, choices: Choices, context: InputFeatures, word: int, beam: Beam
) -> int:
    """Search one word. Count its hypotheses, which lie in half `n_steps & 1` of the beam."""
    mask, keys, width = len(weights) - len(choices.ranks) - 1, beam.keys, beam.scores.shape[1]
    size, beam.scores[0, 0], beam.codes[0, 0], beam.tails[0, 0] = 1, 0.0, 0, 0
    for step in range(context.starts[word + 1] - context.starts[word]):
        at, old, new = context.starts[word] + step, step & 1, ~step & 1
        n_listed, n_new = _shortlist(weights, choices, context, at, beam), _wide(0)
        for parent in range(size):
            tail, code = beam.tails[old, parent], beam.codes[old, parent]
            history_keys(context, at, beam.paths[old, parent], step, tail, mask, keys)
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
                    new_code, new_tail = spell_unit(choices.spellings, unit, code, tail)
                    to, n_new = _offer(beam, new, n_new, total, new_code, new_tail)
                    if to >= 0:
                        beam.origins[to, 0], beam.origins[to, 1] = parent, unit
        size = n_new
        for rank in range(size):
            for earlier in range(step):
                beam.paths[new, rank, earlier] = beam.paths[old, beam.origins[rank, 0], earlier]
            beam.paths[new, rank, step] = beam.origins[rank, 1]
    return size


@inner_kernel
def _shortlist(
    weights: Float32s, choices: Choices, context: InputFeatures, at: int, beam: Beam
) -> int:
    """Pick the units that the input alone favours, and count them."""
    mask, letter = len(weights) - len(choices.ranks) - 1, context.letters[at]
    units = choices.ranked[choices.first[letter] :]
    totals = beam.unit_scores[: choices.n_searched[letter]]
    for rank in range(len(totals)):
        totals[rank] = choices.log_priors[units[rank]]
    for slot in range(context.by_unit.shape[1]):
        if context.by_unit[at, slot] != ABSENT:
            row = weights[context.by_unit[at, slot] & mask :]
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
    for slot in range(context.by_spelling.shape[1]):
        if context.by_spelling[at, slot] != ABSENT:
            row = weights[context.by_spelling[at, slot] & mask :]
            for place in range(n_listed):
                scores[place] += row[choices.spelling_numbers[listed[place]]]
    return n_listed


@inner_kernel
def _offer(beam: Beam, half: int, size: int, score: float, code: int, tail: int) -> tuple[int, int]:
    """Make room for a hypothesis, unless a better one spells the same: its place, and the size."""
    scores, codes, tails, origins = (
        beam.scores[half],
        beam.codes[half],
        beam.tails[half],
        beam.origins,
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
        tails[place] = tails[place - 1]
        origins[place, 0], origins[place, 1] = origins[place - 1, 0], origins[place - 1, 1]
        place -= 1
    scores[place], codes[place], tails[place] = score, code, tail
    return place, size
