"""The linear model over paths of units, and its beam search (Yao 2014, chapter 3).

A key points at a row of the weights, and a choice at a place in that row. Rows overlap, which is
the hashing trick, but all the choices of a step are then scored from a few cache lines.
"""

from typing import Any, NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Float64s, Int32s, Int64s
from mtplug._jit import inner_kernel, lean_kernel
from mtplug.ngram.counts import Sequences, starts_of
from mtplug.transliteration.discriminative.context import ABSENT, Context
from mtplug.transliteration.hashing import mix_one
from mtplug.transliteration.joint import Units

_UNIT_HISTORY = 4  # Joint n-gram features see this many units back; the first is the transition.
_LETTER_HISTORY = 4  # Target n-gram features see this many letters back.
_LETTER_BITS = 15
_RARE_SHARE = 0.002  # A letter's rarest units, up to this share of its uses, are not searched.
_wide: Any = np.int64  # A literal 0 would make a kernel compile twice.
N_HISTORY_KEYS = _UNIT_HISTORY + _LETTER_HISTORY + 2


class Choices(NamedTuple):
    """The units of each source letter, and one more unit for the end letter."""

    first: Int64s  # Of each letter, in `ranked`.
    n_searched: Int64s
    ranked: Int32s  # Each letter's units, the most frequent first.
    ranks: Int32s  # Of each unit, among those of its letter.
    spelling_numbers: Int32s  # Of each unit. Units with the same target letters share one.
    spellings: Sequences
    log_priors: Float32s  # p(unit | letter), scaled: what a choice scores before any training.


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
    def empty(cls, choices: Choices, context: Context, size: int, n_shortlisted: int) -> "Beam":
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


def make_choices(units: Units, counts: Float64s) -> Choices:
    """`counts` says how often each unit was used."""
    first = np.append(units.first_unit, units.first_unit[-1] + 1)
    counts = np.append(counts, 1.0) + 0.01
    letters = np.repeat(np.arange(len(first) - 1), np.diff(first))
    shares = counts / np.bincount(letters, counts)[letters]
    ranked = np.lexsort((-counts, letters))
    before = np.cumsum(shares[ranked]) - shares[ranked]
    is_searched = before - before[first[letters]] < 1 - _RARE_SHARE
    spellings = Sequences(units.unit_letters, np.append(units.unit_starts, units.unit_starts[-1]))
    texts = [part.tobytes() for part in np.split(spellings.symbols, spellings.starts[1:-1])]
    texts[-1] = b"end"
    numbers: dict[bytes, int] = {}
    for unit in np.argsort(-counts, kind="stable").tolist():
        numbers.setdefault(texts[unit], len(numbers))
    return Choices(
        first,
        np.bincount(letters[is_searched], minlength=len(first) - 1),
        ranked.astype(np.int32),
        (np.argsort(ranked) - first[letters]).astype(np.int32),
        np.array([numbers[text] for text in texts], np.int32),
        spellings,
        (0.25 * np.log(shares)).astype(np.float32),
    )


def count_rows(weights: Float32s, choices: Choices) -> int:
    """A power of two. The weights run on for a row's greatest length, the number of units."""
    return len(weights) - len(choices.ranks)


def count_keys(context: Context) -> int:
    """The most features that a step can have."""
    return N_HISTORY_KEYS + sum(table.shape[1] for table in context[2:])


def close_paths(paths: Sequences, choices: Choices) -> Sequences:
    """Add the end unit to each path."""
    symbols = np.insert(paths.symbols, paths.starts[1:], len(choices.ranks) - 1)
    return Sequences(symbols, paths.starts + np.arange(len(paths.starts)))


def search(
    weights: Float32s, choices: Choices, context: Context, size: int, n_shortlisted: int
) -> tuple[Int64s, Sequences]:
    """Up to `size` paths for each word, best first, which spell differently; and their counts."""
    beam = Beam.empty(choices, context, size, n_shortlisted)
    lengths = np.diff(context.starts) - 1
    counts, units = np.zeros(len(lengths), np.int64), np.zeros(lengths.sum() * size, np.int32)
    _search(weights, choices, context, beam, counts, units)
    starts = starts_of(np.repeat(lengths, counts))
    return counts, Sequences(units[: starts[-1]], starts)


def score(
    weights: Float32s, choices: Choices, context: Context, owners: Int64s, paths: Sequences
) -> Float64s:
    """The score of each path as a spelling of the word that owns it."""
    closed = close_paths(paths, choices)
    places = np.zeros((closed.lengths.max(initial=0), count_keys(context)), np.int64)
    scores = np.zeros(len(owners))
    _score(weights, choices, context, owners, closed, places, scores)
    return scores


@lean_kernel
def _search(
    weights: Float32s, choices: Choices, context: Context, beam: Beam, counts: Int64s, units: Int32s
) -> None:
    n_written = 0
    for word in range(len(counts)):
        counts[word] = fill_beam(weights, choices, context, word, beam)
        n_steps = context.starts[word + 1] - context.starts[word]
        for rank in range(counts[word]):
            for step in range(n_steps - 1):
                units[n_written] = beam.paths[n_steps & 1, rank, step]
                n_written += 1


@lean_kernel
def _score(
    weights: Float32s,
    choices: Choices,
    context: Context,
    owners: Int64s,
    paths: Sequences,
    places: Int64s,
    scores: Float64s,
) -> None:
    for index in range(len(owners)):
        path = paths.symbols[paths.starts[index] : paths.starts[index + 1]]
        total = find_places(weights, choices, context, owners[index], path, places)
        for step in range(len(path)):
            for slot in range(places.shape[1]):
                if places[step, slot] != ABSENT:
                    total += weights[places[step, slot]]
        scores[index] = total


@inner_kernel
def _spell(spellings: Sequences, unit: int, code: int, tail: int) -> tuple[int, int]:
    """A hypothesis's code and tail, after one more unit."""
    for place in range(spellings.starts[unit], spellings.starts[unit + 1]):
        code = mix_one(code, spellings.symbols[place])
        tail = tail << _LETTER_BITS ^ (spellings.symbols[place] + 1)
    return code, tail


@inner_kernel
def _history_keys(
    context: Context, at: int, path: Int32s, step: int, tail: int, mask: int, keys: Int64s
) -> None:
    """The rows that depend on earlier choices. The first few go by spelling, the rest by unit."""
    letter = context.letters[at]
    for size in range(1, _LETTER_HISTORY + 1):
        code = mix_one(size << 60, tail & ((1 << _LETTER_BITS * size) - 1))
        keys[size - 1] = code >> 32 & mask
        if 2 <= size <= 3:
            keys[_LETTER_HISTORY + size - 2] = mix_one(code, letter) >> 32 & mask
    code = mix_one(1 << 40, letter)
    for age in range(1, _UNIT_HISTORY + 1):
        code = mix_one(code, path[step - age] if age <= step else -1)
        keys[_LETTER_HISTORY + 1 + age] = code >> 32 & mask
    previous = (path[step - 1] + 1 if step else 0) << 32
    for slot in range(context.chained.shape[1]):
        key = context.chained[at, slot]
        keys[N_HISTORY_KEYS + slot] = (
            ABSENT if key == ABSENT else mix_one(previous, key) >> 32 & mask
        )


@inner_kernel
def find_places(
    weights: Float32s, choices: Choices, context: Context, word: int, path: Int32s, places: Int64s
) -> float:
    """Note the place in `weights` of each feature of a closed path. Give its fixed score."""
    mask, tail, fixed = len(weights) - len(choices.ranks) - 1, 0, 0.0
    for step in range(context.starts[word + 1] - context.starts[word]):
        at, unit, row = context.starts[word] + step, path[step], places[step]
        rank, number = choices.ranks[unit], choices.spelling_numbers[unit]
        _history_keys(context, at, path, step, tail, mask, row)
        n_filled = N_HISTORY_KEYS + context.chained.shape[1]
        for slot in range(n_filled):
            if row[slot] != ABSENT:
                row[slot] += number if slot < _LETTER_HISTORY else rank
        for table, choice in ((context.by_unit, rank), (context.by_spelling, number)):
            for slot in range(table.shape[1]):
                key = table[at, slot]
                row[n_filled + slot] = ABSENT if key == ABSENT else (key & mask) + choice
            n_filled += table.shape[1]
        tail = _spell(choices.spellings, unit, tail, tail)[1]
        fixed += choices.log_priors[unit]
    return fixed


@inner_kernel
def _shortlist(weights: Float32s, choices: Choices, context: Context, at: int, beam: Beam) -> int:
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


@inner_kernel
def fill_beam(weights: Float32s, choices: Choices, context: Context, word: int, beam: Beam) -> int:
    """Search one word. Count its hypotheses, which lie in half `n_steps & 1` of the beam."""
    mask, keys, width = len(weights) - len(choices.ranks) - 1, beam.keys, beam.scores.shape[1]
    size, beam.scores[0, 0], beam.codes[0, 0], beam.tails[0, 0] = 1, 0.0, 0, 0
    for step in range(context.starts[word + 1] - context.starts[word]):
        at, old, new = context.starts[word] + step, step & 1, ~step & 1
        n_listed, n_new = _shortlist(weights, choices, context, at, beam), _wide(0)
        for parent in range(size):
            tail, code = beam.tails[old, parent], beam.codes[old, parent]
            _history_keys(context, at, beam.paths[old, parent], step, tail, mask, keys)
            # A hypothesis far down the beam gets only the first units of the shortlist.
            for place in range(min(n_listed, 2 + 2 * max(width, n_listed) // (parent + 1))):
                unit = beam.shortlist[place]
                rank, number = choices.ranks[unit], choices.spelling_numbers[unit]
                total = beam.scores[old, parent] + beam.shortlist_scores[place]
                for slot in range(_LETTER_HISTORY):
                    total += weights[keys[slot] + number]
                for slot in range(_LETTER_HISTORY, len(keys)):
                    if keys[slot] != ABSENT:
                        total += weights[keys[slot] + rank]
                if n_new < width or total > beam.scores[new, width - 1]:
                    new_code, new_tail = _spell(choices.spellings, unit, code, tail)
                    to, n_new = _offer(beam, new, n_new, total, new_code, new_tail)
                    if to >= 0:
                        beam.origins[to, 0], beam.origins[to, 1] = parent, unit
        size = n_new
        for rank in range(size):
            for earlier in range(step):
                beam.paths[new, rank, earlier] = beam.paths[old, beam.origins[rank, 0], earlier]
            beam.paths[new, rank, step] = beam.origins[rank, 1]
    return size
