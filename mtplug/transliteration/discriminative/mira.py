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
from mtplug.transliteration.discriminative.features import ABSENT, InputFeatures
from mtplug.transliteration.discriminative.transducer import (
    UnitChoices,
    count_keys,
    feature_indices,
)

# These four were set by hand, and no comparison with other values is on record.
_BEAM_SIZE = 10
_N_SHORTLISTED = 10
_N_SWEEPS = 2
_MAX_STEP = 0.006  # MIRA's C. Names are noisy, and one pair must not be fitted at any price.
_WORDS_PER_CALL = 5000  # The kernel returns this often, so that Ctrl-C can stop training.


class _AveragedWeights(NamedTuple):
    """The weights, and what it takes to average them over time."""

    weights: Float32s
    timed_updates: Float32s  # The sum of each update times the time at which it was made.
    time: int  # The number of words learned so far.


class _TrainingSet(NamedTuple):
    inputs: InputFeatures
    paths: Sequences  # The right path of each word, closed by the end unit.
    max_steps: Float64s  # MIRA's C for each word.


class _Constraints(NamedTuple):
    """The memory for one update. Each wrong path that violates its margin is a constraint."""

    indices: Int64s  # [(right, wrong), step, slot]: the weights that each path uses.
    changes: Int64s  # [constraint, change, (right, wrong)]: the indices in which the two differ.
    n_changes: Int64s
    margins: Float64s  # By how much the weights must favour the right path.
    multipliers: Float64s  # The Lagrange multiplier of each constraint.
    letters: Int32s  # [(right, wrong), letter]
    distances: Int64s  # A row of the table of edit distances.


class Learner:
    """Trains `weights` on the words of `inputs`, whose right paths are the closed `paths`."""

    def __init__(
        self, choices: UnitChoices, inputs: InputFeatures, paths: Sequences, pair_weights: Float64s
    ) -> None:
        max_steps = _MAX_STEP * np.minimum(pair_weights, 1.0)
        self._choices = choices
        self._examples = _TrainingSet(inputs=inputs, paths=paths, max_steps=max_steps)
        n_bits = int(np.clip(np.ceil(np.log2(len(paths.symbols) * 24)), 14, 23))
        self.weights = np.zeros((1 << n_bits) + len(choices.ranks), np.float32)
        self._timed_updates = np.zeros_like(self.weights)
        self._time = 0
        self._beam = Beam.empty(choices, inputs, _BEAM_SIZE, _N_SHORTLISTED)
        n_paths, n_steps, n_keys = _BEAM_SIZE + 1, self._beam.paths.shape[2], count_keys(inputs)
        n_letters = n_steps * int(choices.spellings.lengths.max()) + 1
        self._constraints = _Constraints(
            indices=np.zeros((2, n_steps, n_keys), np.int64),
            changes=np.zeros((n_paths, n_steps * n_keys, 2), np.int64),
            n_changes=np.zeros(n_paths, np.int64),
            margins=np.zeros(n_paths),
            multipliers=np.zeros(n_paths),
            letters=np.zeros((2, n_letters), np.int32),
            distances=np.zeros(n_letters, np.int64),
        )

    def learn(self, words: Int64s) -> None:
        """Learn from each of these words once, in this order."""
        for start in range(0, len(words), _WORDS_PER_CALL):
            part = words[start : start + _WORDS_PER_CALL]
            parameters = _AveragedWeights(
                weights=self.weights, timed_updates=self._timed_updates, time=self._time
            )
            _learn(parameters, self._choices, self._examples, part, self._beam, self._constraints)
            self._time += len(part)

    def averaged(self) -> Float32s:
        """The mean of the weights after each word so far, rounded as they will be saved."""
        mean = self.weights - self._timed_updates / np.float32(max(self._time, 1))
        return mean.astype(np.float16).astype(np.float32)


@lean_kernel
def _learn(
    parameters: _AveragedWeights,
    choices: UnitChoices,
    examples: _TrainingSet,
    words: Int64s,
    beam: Beam,
    constraints: _Constraints,
) -> None:
    weights, timed_updates, time = parameters
    inputs, paths, max_steps = examples
    for index, word in enumerate(words):
        right = paths.symbols[paths.starts[word] : paths.starts[word + 1]]
        n_found, n_constraints = fill_beam(weights, choices, inputs, word, beam), 0
        right_prior = feature_indices(weights, choices, inputs, word, right, constraints.indices[0])
        right_score = right_prior
        for step in range(len(right)):
            for place in constraints.indices[0, step]:
                right_score += 0.0 if place == ABSENT else weights[place]
        for rank in range(n_found):
            wrong = beam.paths[len(right) & 1, rank]
            distance = _edit_distance(choices.spellings, right, wrong, constraints)
            loss = 1.0 + distance
            if distance and beam.scores[len(right) & 1, rank] + loss > right_score:
                wrong_prior = feature_indices(
                    weights, choices, inputs, word, wrong, constraints.indices[1]
                )
                constraints.margins[n_constraints], constraints.multipliers[n_constraints] = (
                    loss + wrong_prior - right_prior,
                    0.0,
                )
                constraints.n_changes[n_constraints] = _list_changes(
                    constraints, len(right), n_constraints
                )
                n_constraints += 1
        _update(weights, timed_updates, time + index, max_steps[word], constraints, n_constraints)


@inner_kernel
def _list_changes(constraints: _Constraints, n_steps: int, constraint: int) -> int:
    """Note the weights in which the right and the wrong path differ, and count them."""
    indices, changes, n_changes = constraints.indices, constraints.changes[constraint], 0
    for step in range(n_steps):
        for slot in range(indices.shape[2]):
            right, wrong = indices[0, step, slot], indices[1, step, slot]
            if right != wrong:
                changes[n_changes, 0], changes[n_changes, 1] = right, wrong
                n_changes += 1
    return n_changes


@inner_kernel
def _update(
    weights: Float32s,
    timed_updates: Float32s,
    time: int,
    max_step: float,
    constraints: _Constraints,
    n_constraints: int,
) -> None:
    """Hildreth's sweeps. A difference's squared norm is taken as if no feature came twice in it."""
    for _ in range(_N_SWEEPS):
        for constraint in range(n_constraints):
            changes, n_changes = constraints.changes[constraint], constraints.n_changes[constraint]
            violation, before = constraints.margins[constraint], constraints.multipliers[constraint]
            for at in range(n_changes):
                violation -= weights[changes[at, 0]] - weights[changes[at, 1]]
            constraints.multipliers[constraint] = min(
                max(before + violation / (2 * n_changes + 1e-9), 0.0), max_step
            )
            change = constraints.multipliers[constraint] - before
            for at in range(n_changes if change else 0):
                weights[changes[at, 0]] += change
                weights[changes[at, 1]] -= change
    for constraint in range(n_constraints):
        changes, change = (
            constraints.changes[constraint],
            constraints.multipliers[constraint] * time,
        )
        for at in range(constraints.n_changes[constraint] if change else 0):
            timed_updates[changes[at, 0]] += change
            timed_updates[changes[at, 1]] -= change


@inner_kernel
def _write_letters(spellings: Sequences, path: Int32s, letters: Int32s) -> int:
    size = 0
    for unit in path:
        for place in range(spellings.starts[unit], spellings.starts[unit + 1]):
            letters[size] = spellings.symbols[place]
            size += 1
    return size


@inner_kernel
def _edit_distance(
    spellings: Sequences, right: Int32s, wrong: Int32s, constraints: _Constraints
) -> int:
    """The Levenshtein distance between what two paths of one word spell."""
    letters, row = constraints.letters, constraints.distances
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
