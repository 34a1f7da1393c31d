"""The HMM of Vogel, Ney and Tillmann (1996), with the empty words of Och and Ney (2003).

An empty word keeps the place of the last link, so its state is merged with that place's. Only 14
near jumps have weights of their own, so a step costs O(n), not O(n^2). `trellis` has the layout,
and `jumps` the transition model.
"""

import math
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Int32s
from mtplug._jit import inner_kernel, subroutine
from mtplug._vectors import (
    LANES,
    Vector,
    larger,
    load,
    splat,
    store,
    sums_from_left,
    sums_from_right,
    total,
)
from mtplug.alignment.kernels.jumps import (
    ARRIVAL,
    BOUNDARY,
    DEPARTURE,
    FACTOR_SIZE,
    FAR_LEFT,
    FAR_RIGHT,
    PRESENT,
    PREVIOUS,
    STAY,
    JumpCounts,
)
from mtplug.alignment.kernels.trellis import (
    N_SCRATCH_ROWS,
    Trellis,
    clear_rows,
    row_start,
    row_width,
)

_TINY = 1e-20  # A floor that keeps clear of denormal numbers, which are slow.
_MIN_STATE = 0.01  # Jumps out of less likely states are not counted. Set by judgement.
_FAR = FAR_RIGHT - STAY  # The shortest far jump to the right. To the left it is STAY.
_KINDS = np.eye(LANES, dtype=np.float32).ravel()
_NEAR_KINDS = np.array([0] + [1] * (LANES - 2) + [0], np.float32)
# Scratch rows.
_VALUES, _LEFT_SUMS, _RIGHT_SUMS, _LEFT_SHARE, _RIGHT_SHARE, _LEFT, _RIGHT = range(7)


class ClassedSentence(NamedTuple):
    """One side of a sentence pair."""

    words: Int32s
    classes: Int32s  # The class of every word of the language.


@inner_kernel
def _factor_at(factor: int, sentence: ClassedSentence, position: int) -> int:
    """Where a factor's weights for the class of the word at `position` begin."""
    words = sentence.words
    word_class = sentence.classes[words[position]] if 0 <= position < len(words) else BOUNDARY
    return factor * FACTOR_SIZE + word_class * LANES


@inner_kernel
def _band_at(kind: int, at: int) -> int:
    """Where the weights of one kind of jump begin, for the 16 places from `at`."""
    return (at + kind) * LANES


@subroutine
def set_jumps(
    trellis: Trellis, factors: Float32s, given: ClassedSentence, observed: ClassedSentence
) -> None:
    """Fill the jump weights of one sentence pair. Jumps that leave the sentence get 0."""
    n, width = len(given.words), row_width(len(given.words))
    scratch, classes, band = trellis.scratch, trellis.classes, row_start(_VALUES, width)
    clear_rows(scratch, N_SCRATCH_ROWS, width)
    for place in range(n + 2):
        classes[place] = _factor_at(0, given, place - 1)
    for kind in range(LANES):
        departures, arrivals = DEPARTURE * FACTOR_SIZE + kind, ARRIVAL * FACTOR_SIZE + kind
        for place in range(max(0, STAY + 1 - kind), min(n + 1, n + 2 + STAY - kind)):
            weight = factors[np.uint64(departures + classes[np.uint64(place)])]
            if FAR_LEFT < kind < FAR_RIGHT:
                weight *= factors[np.uint64(arrivals + classes[np.uint64(place + kind - STAY)])]
            scratch[np.uint64(band + place)] = weight
        for at in range(0, width, LANES):
            store(trellis.departures, _band_at(kind, at), load(scratch, band + at))
            store(trellis.arrivals, _band_at(kind, at), load(scratch, band + at + STAY - kind))
        clear_rows(scratch, _VALUES + 1, width)
    for place in range(STAY + 1, n + 1):
        weight = factors[DEPARTURE * FACTOR_SIZE + classes[place] + FAR_LEFT]
        scratch[row_start(_LEFT_SHARE, width) + place] = weight / (place - STAY)
    for place in range(n + 2 - _FAR):
        weight = factors[DEPARTURE * FACTOR_SIZE + classes[place] + FAR_RIGHT]
        scratch[row_start(_RIGHT_SHARE, width) + place] = weight / (n + 2 - _FAR - place)
    for j in range(len(observed.words) + 1):
        previous = load(factors, _factor_at(PREVIOUS, observed, j - 1))
        present = load(factors, _factor_at(PRESENT, observed, j))
        store(trellis.step_weights, j * LANES, previous * present)


@inner_kernel
def _step_weight(trellis: Trellis, j: int, kind: int) -> Vector:
    """The factor that observed word j and the one before it give to one kind of jump."""
    return splat(trellis.step_weights[np.uint64(j * LANES + kind)])


@inner_kernel
def _accumulate(scratch: Float32s, up_to: int, down_to: int, width: int) -> None:
    """Sum row `up_to` from the left into _LEFT_SUMS, and `down_to` from the right."""
    left, right = row_start(_LEFT_SUMS, width), row_start(_RIGHT_SUMS, width)
    left_carry = right_carry = splat(0)
    for at in range(0, width, LANES):
        values = load(scratch, row_start(up_to, width) + at)
        store(scratch, left + at, sums_from_left(values) + left_carry)
        left_carry += splat(total(values))
        back = width - LANES - at
        values = load(scratch, row_start(down_to, width) + back)
        store(scratch, right + back, sums_from_right(values) + right_carry)
        right_carry += splat(total(values))


@inner_kernel
def _normalize_step(trellis: Trellis, j: int, width: int) -> None:
    for at in range(0, width, LANES):
        weights = splat(_TINY)
        for kind in range(LANES):
            band = load(trellis.departures, _band_at(kind, at))
            weights += band * _step_weight(trellis, j, kind)
        store(trellis.normalizer, row_start(j, width) + at, splat(1) / weights)


@inner_kernel
def _step_forward(trellis: Trellis, j: int, width: int) -> None:
    """linked[p] = emission[j, p] * sum over a of alpha[j, a] * p(a -> p)
    alpha[j + 1, p] = (linked[p] + null emission[j] * alpha[j, p]) / scale[j]
    """
    scratch, row, following = trellis.scratch, row_start(j, width), row_start(j + 1, width)
    values = row_start(_VALUES, width)
    for at in range(0, width, LANES):
        leaving = load(trellis.alpha, row + at) * load(trellis.normalizer, row + at)
        store(scratch, values + at, leaving)
        right_share = load(scratch, row_start(_RIGHT_SHARE, width) + at)
        store(scratch, row_start(_RIGHT, width) + at, leaving * right_share)
        left_share = load(scratch, row_start(_LEFT_SHARE, width) + at)
        store(scratch, row_start(_LEFT, width) + at, leaving * left_share)
    _accumulate(scratch, _RIGHT, _LEFT, width)
    scale = splat(0)
    for at in range(0, width, LANES):
        linked = load(scratch, row_start(_LEFT_SUMS, width) + at - _FAR) * _step_weight(
            trellis, j, FAR_RIGHT
        )
        linked += load(scratch, row_start(_RIGHT_SUMS, width) + at + STAY) * _step_weight(
            trellis, j, FAR_LEFT
        )
        for kind in range(1, FAR_RIGHT):
            origin = at + STAY - kind
            band = load(trellis.arrivals, _band_at(kind, at))
            linked += load(scratch, values + origin) * band * _step_weight(trellis, j, kind)
        linked *= load(trellis.emission, row + at)
        store(trellis.posterior, row + at, linked)
        reached = linked + load(trellis.alpha, row + at) * splat(trellis.null_emission[j])
        store(trellis.alpha, following + at, reached)
        scale += reached
    trellis.scales[j] = total(scale)
    inverse = splat(1 / trellis.scales[j])
    for at in range(following, following + width, LANES):
        store(trellis.alpha, at, larger(load(trellis.alpha, at) * inverse, splat(_TINY)))


@inner_kernel
def _step_backward(trellis: Trellis, j: int, width: int, null_emission: float) -> None:
    """beta[j, a] = sum over p of p(a -> p) * values[p] + null emission * beta[j + 1, a]"""
    scratch, row, following = trellis.scratch, row_start(j, width), row_start(j + 1, width)
    values = row_start(_VALUES, width)
    _accumulate(scratch, _VALUES, _VALUES, width)
    for at in range(0, width, LANES):
        left = load(scratch, row_start(_LEFT_SUMS, width) + at - STAY) * _step_weight(
            trellis, j, FAR_LEFT
        )
        right = load(scratch, row_start(_RIGHT_SUMS, width) + at + _FAR) * _step_weight(
            trellis, j, FAR_RIGHT
        )
        onward = left * load(scratch, row_start(_LEFT_SHARE, width) + at)
        onward += right * load(scratch, row_start(_RIGHT_SHARE, width) + at)
        for kind in range(1, FAR_RIGHT):
            band = load(trellis.departures, _band_at(kind, at))
            onward += (
                load(scratch, values + at + kind - STAY) * band * _step_weight(trellis, j, kind)
            )
        onward *= load(trellis.normalizer, row + at)
        if null_emission > 0:
            onward += load(trellis.beta, following + at) * splat(null_emission)
        store(trellis.beta, row + at, larger(onward, splat(_TINY)))


@inner_kernel
def hmm_posteriors(trellis: Trellis, n_given: int, n_observed: int) -> float:
    """Forward-backward, after `set_jumps`. Fill the posteriors and return the log likelihood."""
    width = row_width(n_given)
    values, last = row_start(_VALUES, width), row_start(n_observed, width)
    clear_rows(trellis.alpha, 1, width)
    trellis.alpha[row_start(0, width)] = 1
    for j in range(n_observed + 1):
        _normalize_step(trellis, j, width)
    for j in range(n_observed):
        _step_forward(trellis, j, width)

    clear_rows(trellis.scratch, _VALUES + 1, width)
    trellis.scratch[values + n_given + 1] = 1  # The last jump goes to the end of the sentence.
    _step_backward(trellis, n_observed, width, 0.0)
    ends = splat(0)
    for at in range(last, last + width, LANES):
        ends += load(trellis.alpha, at) * load(trellis.beta, at)
    for at in range(last, last + width, LANES):
        store(trellis.beta, at, load(trellis.beta, at) / splat(total(ends)))
    trellis.scales[n_observed] = total(ends)
    log_likelihood = math.log(total(ends))

    for j in range(n_observed - 1, -1, -1):
        row, following = row_start(j, width), row_start(j + 1, width)
        inverse, linked = 1 / trellis.scales[j], splat(0)
        for at in range(0, width, LANES):
            beta = load(trellis.beta, following + at) * splat(inverse)
            store(trellis.scratch, values + at, load(trellis.emission, row + at) * beta)
            posterior = load(trellis.posterior, row + at) * beta
            store(trellis.posterior, row + at, posterior)
            linked += posterior
        trellis.null_posterior[j] = max(1 - total(linked), 0)
        _step_backward(trellis, j, width, trellis.null_emission[j] * inverse)
        log_likelihood += math.log(trellis.scales[j])
    return log_likelihood


@inner_kernel
def _add(counts: JumpCounts, at: int, observed: Vector, expected: Vector) -> None:
    store(counts.observed, at, load(counts.observed, at) + observed)
    store(counts.expected, at, load(counts.expected, at) + expected)


@inner_kernel
def _count_step(
    trellis: Trellis, j: int, n_given: int, by_place: JumpCounts
) -> tuple[Vector, Vector]:
    """Count step j's jumps, alpha[j, a] * p(a -> p) * values[p], by place and in total."""
    width = row_width(n_given)
    scratch, row, step = trellis.scratch, row_start(j, width), load(trellis.step_weights, j * LANES)
    all_observed = all_expected = splat(0)
    for place in range(n_given + 1):
        alpha = trellis.alpha[row + place]
        if alpha * trellis.beta[row + place] > _MIN_STATE:
            left = scratch[row_start(_LEFT_SUMS, width) + place - STAY] / max(1, place - STAY)
            right = scratch[row_start(_RIGHT_SUMS, width) + place + _FAR]
            right /= max(1, n_given + 2 - _FAR - place)
            onward = load(scratch, row_start(_VALUES, width) + place - STAY) * load(_NEAR_KINDS, 0)
            onward += splat(left) * load(_KINDS, FAR_LEFT * LANES)
            onward += splat(right) * load(_KINDS, FAR_RIGHT * LANES)
            jumps = (
                load(trellis.place_weights, place * LANES)
                * step
                * splat(trellis.normalizer[row + place])
            )
            observed = jumps * splat(alpha) * onward
            expected = jumps * splat(total(observed))
            _add(by_place, place * LANES, observed, expected)
            all_observed += observed
            all_expected += expected
    return all_observed, all_expected


@subroutine
def count_jumps(
    trellis: Trellis, counts: JumpCounts, given: ClassedSentence, observed: ClassedSentence
) -> None:
    """Add one sentence pair's jumps, after `hmm_posteriors`."""
    n, width = len(given.words), row_width(len(given.words))
    by_place = trellis.jumps_by_place
    values = row_start(_VALUES, width)
    for place in range(n + 1):
        store(by_place.observed, place * LANES, splat(0))
        store(by_place.expected, place * LANES, splat(0))
        for kind in range(LANES):
            weight = trellis.departures[np.uint64(_band_at(kind, place & -LANES) + place % LANES)]
            trellis.place_weights[np.uint64(place * LANES + kind)] = weight
    for j in range(len(observed.words) + 1):
        if j < len(observed.words):
            for at in range(0, width, LANES):
                store(
                    trellis.scratch,
                    values + at,
                    load(trellis.emission, row_start(j, width) + at)
                    * load(trellis.beta, row_start(j + 1, width) + at)
                    / splat(trellis.scales[j]),
                )
        else:
            clear_rows(trellis.scratch, _VALUES + 1, width)
            trellis.scratch[values + n + 1] = 1 / trellis.scales[j]
        _accumulate(trellis.scratch, _VALUES, _VALUES, width)
        taken, expected = _count_step(trellis, j, n, by_place)
        _add(counts, _factor_at(PREVIOUS, observed, j - 1), taken, expected)
        _add(counts, _factor_at(PRESENT, observed, j), taken, expected)
    for place in range(n + 1):
        taken, expected = (
            load(by_place.observed, place * LANES),
            load(by_place.expected, place * LANES),
        )
        _add(counts, _factor_at(DEPARTURE, given, place - 1), taken, expected)
    for place in range(1, n + 2):
        arrival = _factor_at(ARRIVAL, given, place - 1)
        for kind in range(max(1, place + STAY - n), min(FAR_RIGHT, place + STAY + 1)):
            at = (place + STAY - kind) * LANES + kind
            counts.observed[arrival + kind] += by_place.observed[at]
            counts.expected[arrival + kind] += by_place.expected[at]
