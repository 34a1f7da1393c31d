"""Online training of the transducer: n-best MIRA with averaging (Yao 2014, chapter 3).

After each word the weights move as little as they can, so that the right path beats each of the
best wrong ones by a margin that grows with its edit distance. Hildreth's method solves this.
"""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Float64s, Int32s, Int64s
from mtplug._jit import inner_kernel, lean_kernel
from mtplug.ngram.counts import Sequences
from mtplug.transliteration.discriminative.beam import Beam, fill_beam
from mtplug.transliteration.discriminative.context import ABSENT, InputFeatures
from mtplug.transliteration.discriminative.transducer import (
    Choices,
    count_keys,
    find_places,
)

_BEAM_SIZE = 10
_N_SHORTLISTED = 10
_N_SWEEPS = 2
_MAX_STEP = 0.006  # MIRA's C. Names are noisy, and one pair must not be fitted at any price.
_WORDS_PER_CALL = 5000  # So that an interrupt is heard.


class _Rivals(NamedTuple):
    """Room for one update. A rival is a wrong path that the right one does not beat by enough."""

    places: Int64s  # [(right, wrong), step, slot]
    changes: Int64s  # [rival, change, (right, wrong)]: the places in which the two paths differ.
    n_changes: Int64s
    margins: Float64s  # By how much the weights must make up for it.
    steps: Float64s  # Its Lagrange multiplier.
    letters: Int32s  # [(right, wrong), letter]
    distances: Int64s


class Learner:
    """The weights as they are being trained, on words of `context` with their closed `paths`."""

    def __init__(
        self, choices: Choices, context: InputFeatures, paths: Sequences, pair_weights: Float64s
    ) -> None:
        self._choices, self._context, self._paths = choices, context, paths
        self._caps = _MAX_STEP * np.minimum(pair_weights, 1.0)
        n_bits = int(np.clip(np.ceil(np.log2(len(paths.symbols) * 24)), 14, 23))
        self._weights = np.zeros((1 << n_bits) + len(choices.ranks), np.float32)
        self._dated = np.zeros_like(self._weights)  # The sum of each change times its time.
        self._time = 0
        self._beam = Beam.empty(choices, context, _BEAM_SIZE, _N_SHORTLISTED)
        n_paths, n_steps, n_keys = _BEAM_SIZE + 1, self._beam.paths.shape[2], count_keys(context)
        n_letters = n_steps * int(choices.spellings.lengths.max()) + 1
        self._rivals = _Rivals(
            np.zeros((2, n_steps, n_keys), np.int64),
            np.zeros((n_paths, n_steps * n_keys, 2), np.int64),
            np.zeros(n_paths, np.int64),
            np.zeros(n_paths),
            np.zeros(n_paths),
            np.zeros((2, n_letters), np.int32),
            np.zeros(n_letters, np.int64),
        )

    def learn(self, words: Int64s) -> None:
        """Take each of these words once, in this order."""
        for start in range(0, len(words), _WORDS_PER_CALL):
            part = words[start : start + _WORDS_PER_CALL]
            model = self._weights, self._dated, self._time, self._choices
            _learn(*model, self._context, self._paths, self._caps, part, self._beam, self._rivals)
            self._time += len(part)

    def averaged(self) -> Float32s:
        """The mean of the weights after each word so far, rounded as they will be saved."""
        mean = self._weights - self._dated / np.float32(max(self._time, 1))
        return mean.astype(np.float16).astype(np.float32)


@lean_kernel
def _learn(
    weights: Float32s,
    dated: Float32s,
    time: int,
    choices: Choices,
    context: InputFeatures,
    paths: Sequences,
    caps: Float64s,
    words: Int64s,
    beam: Beam,
    rivals: _Rivals,
) -> None:
    for index, word in enumerate(words):
        right = paths.symbols[paths.starts[word] : paths.starts[word + 1]]
        n_found, n_rivals = fill_beam(weights, choices, context, word, beam), 0
        fixed = find_places(weights, choices, context, word, right, rivals.places[0])
        right_score = fixed
        for step in range(len(right)):
            for place in rivals.places[0, step]:
                right_score += 0.0 if place == ABSENT else weights[place]
        for rank in range(n_found):
            wrong = beam.paths[len(right) & 1, rank]
            distance = _edit_distance(choices.spellings, right, wrong, rivals)
            loss = 1.0 + distance
            if distance and beam.scores[len(right) & 1, rank] + loss > right_score:
                other = find_places(weights, choices, context, word, wrong, rivals.places[1])
                rivals.margins[n_rivals], rivals.steps[n_rivals] = loss + other - fixed, 0.0
                rivals.n_changes[n_rivals] = _compare(rivals, len(right), n_rivals)
                n_rivals += 1
        _update(weights, dated, time + index, caps[word], rivals, n_rivals)


@inner_kernel
def _compare(rivals: _Rivals, n_steps: int, rival: int) -> int:
    places, changes, n_changes = rivals.places, rivals.changes[rival], 0
    for step in range(n_steps):
        for slot in range(places.shape[2]):
            right, wrong = places[0, step, slot], places[1, step, slot]
            if right != wrong:
                changes[n_changes, 0], changes[n_changes, 1] = right, wrong
                n_changes += 1
    return n_changes


@inner_kernel
def _update(
    weights: Float32s, dated: Float32s, time: int, cap: float, rivals: _Rivals, n_rivals: int
) -> None:
    """Hildreth's sweeps. A difference's squared norm is taken as if no feature came twice in it."""
    for _ in range(_N_SWEEPS):
        for rival in range(n_rivals):
            changes, n_changes = rivals.changes[rival], rivals.n_changes[rival]
            shortfall, before = rivals.margins[rival], rivals.steps[rival]
            for at in range(n_changes):
                shortfall -= weights[changes[at, 0]] - weights[changes[at, 1]]
            rivals.steps[rival] = min(max(before + shortfall / (2 * n_changes + 1e-9), 0.0), cap)
            change = rivals.steps[rival] - before
            for at in range(n_changes if change else 0):
                weights[changes[at, 0]] += change
                weights[changes[at, 1]] -= change
    for rival in range(n_rivals):
        changes, change = rivals.changes[rival], rivals.steps[rival] * time
        for at in range(rivals.n_changes[rival] if change else 0):
            dated[changes[at, 0]] += change
            dated[changes[at, 1]] -= change


@inner_kernel
def _write_letters(spellings: Sequences, path: Int32s, letters: Int32s) -> int:
    size = 0
    for unit in path:
        for place in range(spellings.starts[unit], spellings.starts[unit + 1]):
            letters[size] = spellings.symbols[place]
            size += 1
    return size


@inner_kernel
def _edit_distance(spellings: Sequences, right: Int32s, wrong: Int32s, rivals: _Rivals) -> int:
    """Levenshtein's, between what two paths of one word spell."""
    letters, row = rivals.letters, rivals.distances
    n = _write_letters(spellings, right, letters[0])
    m = _write_letters(spellings, wrong[: len(right)], letters[1])
    for j in range(m + 1):
        row[j] = j
    for i in range(n):
        diagonal, row[0] = row[0], i + 1
        for j in range(m):
            best = min(diagonal + (letters[0, i] != letters[1, j]), min(row[j], row[j + 1]) + 1)
            diagonal, row[j + 1] = row[j + 1], best
    return int(row[m])
