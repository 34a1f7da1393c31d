"""The linear model over paths of units (Yao 2014, chapter 3).

A key points at a row of the weights, and a choice at a place in that row. Rows overlap, which is
the hashing trick, but all the choices of a step are then scored from a few cache lines.
"""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Float64s, Int32s, Int64s
from mtplug._jit import inner_kernel, lean_kernel
from mtplug.ngram.counts import Sequences
from mtplug.transliteration.discriminative.features import ABSENT, InputFeatures
from mtplug.transliteration.units.hashing import mix_one
from mtplug.transliteration.units.inventory import Units

# The constants were set by judgement. Saved weights depend on them, so they cannot change.
_UNIT_HISTORY = 4  # Joint n-gram features see this many units back; the first is the transition.
LETTER_HISTORY = 4  # Target n-gram features see this many letters back.
_LETTER_BITS = 15
_RARE_SHARE = 0.002  # A letter's rarest units, up to this share of its uses, are not searched.
_PRIOR_WEIGHT = 0.25
N_HISTORY_KEYS = _UNIT_HISTORY + LETTER_HISTORY + 2


class UnitChoices(NamedTuple):
    """The units of each source letter, and one more unit for the end letter."""

    first: Int64s  # Where each letter's units start in `ranked`.
    n_searched: Int64s  # How many of each letter's units the search tries.
    ranked: Int32s  # Each letter's units, the most frequent first.
    ranks: Int32s  # The rank of each unit among those of its letter.
    spelling_numbers: Int32s  # Units with the same target letters have the same number.
    spellings: Sequences
    log_priors: Float32s  # p(unit | letter), scaled: what a choice scores before any training.


def make_choices(units: Units, counts: Float64s) -> UnitChoices:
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
    return UnitChoices(
        first=first,
        n_searched=np.bincount(letters[is_searched], minlength=len(first) - 1),
        ranked=ranked.astype(np.int32),
        ranks=(np.argsort(ranked) - first[letters]).astype(np.int32),
        spelling_numbers=np.array([numbers[text] for text in texts], np.int32),
        spellings=spellings,
        log_priors=(_PRIOR_WEIGHT * np.log(shares)).astype(np.float32),
    )


def count_rows(weights: Float32s, choices: UnitChoices) -> int:
    """The number of rows, a power of two. The weights are longer by the last row's length."""
    return len(weights) - len(choices.ranks)


def count_keys(inputs: InputFeatures) -> int:
    """The most features that a step can have."""
    tables = inputs.by_unit, inputs.by_spelling, inputs.chained
    return N_HISTORY_KEYS + sum(table.shape[1] for table in tables)


def close_paths(paths: Sequences, choices: UnitChoices) -> Sequences:
    """Add the end unit to each path."""
    symbols = np.insert(paths.symbols, paths.starts[1:], len(choices.ranks) - 1)
    return Sequences(symbols, paths.starts + np.arange(len(paths.starts)))


def score(
    weights: Float32s,
    choices: UnitChoices,
    inputs: InputFeatures,
    word_ids: Int64s,
    paths: Sequences,
) -> Float64s:
    """The score of each path as a spelling of its word."""
    closed = close_paths(paths, choices)
    indices = np.zeros((closed.lengths.max(initial=0), count_keys(inputs)), np.int64)
    scores = np.zeros(len(word_ids))
    _score(weights, choices, inputs, word_ids, closed, indices, scores)
    return scores


@lean_kernel
def _score(
    weights: Float32s,
    choices: UnitChoices,
    inputs: InputFeatures,
    word_ids: Int64s,
    paths: Sequences,
    indices: Int64s,
    scores: Float64s,
) -> None:
    for index in range(len(word_ids)):
        path = paths.symbols[paths.starts[index] : paths.starts[index + 1]]
        total = feature_indices(weights, choices, inputs, word_ids[index], path, indices)
        for step in range(len(path)):
            for slot in range(indices.shape[1]):
                if indices[step, slot] != ABSENT:
                    total += weights[indices[step, slot]]
        scores[index] = total


@inner_kernel
def spell_unit(spellings: Sequences, unit: int, code: int, history: int) -> tuple[int, int]:
    """A hypothesis's hash of all its letters, and its last few letters, after one more unit."""
    for place in range(spellings.starts[unit], spellings.starts[unit + 1]):
        code = mix_one(code, spellings.symbols[place])
        history = history << _LETTER_BITS ^ (spellings.symbols[place] + 1)
    return code, history


@inner_kernel
def history_keys(
    inputs: InputFeatures, at: int, path: Int32s, step: int, history: int, mask: int, keys: Int64s
) -> None:
    """The rows that depend on earlier choices. The first few go by spelling, the rest by unit."""
    letter = inputs.letters[at]
    for size in range(1, LETTER_HISTORY + 1):
        code = mix_one(size << 60, history & ((1 << _LETTER_BITS * size) - 1))
        keys[size - 1] = code >> 32 & mask
        if 2 <= size <= 3:
            keys[LETTER_HISTORY + size - 2] = mix_one(code, letter) >> 32 & mask
    code = mix_one(1 << 40, letter)
    for age in range(1, _UNIT_HISTORY + 1):
        code = mix_one(code, path[step - age] if age <= step else -1)
        keys[LETTER_HISTORY + 1 + age] = code >> 32 & mask
    previous = (path[step - 1] + 1 if step else 0) << 32
    for slot in range(inputs.chained.shape[1]):
        key = inputs.chained[at, slot]
        keys[N_HISTORY_KEYS + slot] = (
            ABSENT if key == ABSENT else mix_one(previous, key) >> 32 & mask
        )


@inner_kernel
def feature_indices(
    weights: Float32s,
    choices: UnitChoices,
    inputs: InputFeatures,
    word: int,
    path: Int32s,
    indices: Int64s,
) -> float:
    """Note the index in `weights` of each feature of a closed path. Sum its log priors."""
    mask, history, log_prior = len(weights) - len(choices.ranks) - 1, 0, 0.0
    for step in range(inputs.starts[word + 1] - inputs.starts[word]):
        at, unit, row = inputs.starts[word] + step, path[step], indices[step]
        rank, number = choices.ranks[unit], choices.spelling_numbers[unit]
        history_keys(inputs, at, path, step, history, mask, row)
        n_filled = N_HISTORY_KEYS + inputs.chained.shape[1]
        for slot in range(n_filled):
            if row[slot] != ABSENT:
                row[slot] += number if slot < LETTER_HISTORY else rank
        for table, choice in ((inputs.by_unit, rank), (inputs.by_spelling, number)):
            for slot in range(table.shape[1]):
                key = table[at, slot]
                row[n_filled + slot] = ABSENT if key == ABSENT else (key & mask) + choice
            n_filled += table.shape[1]
        history = spell_unit(choices.spellings, unit, history, history)[1]
        log_prior += choices.log_priors[unit]
    return log_prior
