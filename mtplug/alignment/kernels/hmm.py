"""The HMM of Vogel, Ney and Tillmann (1996), with the empty words of Och and Ney (2003).

An empty word keeps the place of the last link, so its state is merged with that place's. Only 14
near jumps have weights of their own, so a step costs O(n), not O(n^2). `trellis` has the layout,
and `jumps` the transition model.
"""

import math

import numpy as np

from mtplug._arrays import Float32s, Int32s
from mtplug._jit import inner_kernel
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
from mtplug.alignment.kernels.trellis import N_SPARE_ROWS, Trellis, clear_rows, row_start, row_width

_TINY = 1e-20  # A floor that keeps clear of denormal numbers, which are slow.
_MIN_STATE = 0.01  # Jumps out of less likely states are not counted.
_FAR = FAR_RIGHT - STAY  # The shortest far jump to the right. To the left it is STAY.
_KINDS = np.eye(LANES, dtype=np.float32).ravel()
_NEAR_KINDS = np.array([0] + [1] * (LANES - 2) + [0], np.float32)
# Spare rows.
_VALUES, _LEFT_SUMS, _RIGHT_SUMS, _LEFT_SHARE, _RIGHT_SHARE, _LEFT, _RIGHT = range(7)


@inner_kernel
def _factor_at(factor: int, classes: Int32s, words: Int32s, position: int) -> int:
    word_class = classes[words[position]] if 0 <= position < len(words) else BOUNDARY
    return factor * FACTOR_SIZE + word_class * LANES


@inner_kernel
def set_jumps(
    work: Trellis,
    factors: Float32s,
    given_classes: Int32s,
    given: Int32s,
    observed_classes: Int32s,
    observed: Int32s,
) -> None:
    """Fill the jump weights of one sentence pair. Jumps that leave the sentence get 0."""
    n, width = len(given), row_width(len(given))
    clear_rows(work.bands, LANES, width)
    clear_rows(work.spare, N_SPARE_ROWS, width)
    for place in range(n + 1):
        departure = _factor_at(DEPARTURE, given_classes, given, place - 1)
        store(work.place_weights, place * LANES, splat(0))
        for kind in range(max(0, STAY + 1 - place), min(LANES, n + 2 + STAY - place)):
            weight = factors[departure + kind]
            if kind == FAR_LEFT:
                work.spare[row_start(_LEFT_SHARE, width) + place] = weight / (place - STAY)
            elif kind == FAR_RIGHT:
                work.spare[row_start(_RIGHT_SHARE, width) + place] = weight / (n + 2 - _FAR - place)
            else:
                reached = place + kind - STAY - 1
                weight *= factors[_factor_at(ARRIVAL, given_classes, given, reached) + kind]
            work.place_weights[place * LANES + kind] = weight
            work.bands[row_start(kind, width) + place] = weight
    for j in range(len(observed) + 1):
        previous = load(factors, _factor_at(PREVIOUS, observed_classes, observed, j - 1))
        present = load(factors, _factor_at(PRESENT, observed_classes, observed, j))
        store(work.step_weights, j * LANES, previous * present)


@inner_kernel
def _accumulate(spare: Float32s, up_to: int, down_to: int, width: int) -> None:
    """Sum row `up_to` from the left into _LEFT_SUMS, and `down_to` from the right."""
    left, right = row_start(_LEFT_SUMS, width), row_start(_RIGHT_SUMS, width)
    left_carry = right_carry = splat(0)
    for at in range(0, width, LANES):
        values = load(spare, row_start(up_to, width) + at)
        store(spare, left + at, sums_from_left(values) + left_carry)
        left_carry += splat(total(values))
        back = width - LANES - at
        values = load(spare, row_start(down_to, width) + back)
        store(spare, right + back, sums_from_right(values) + right_carry)
        right_carry += splat(total(values))


@inner_kernel
def _normalize_step(work: Trellis, j: int, width: int) -> None:
    for at in range(0, width, LANES):
        weights = splat(_TINY)
        for kind in range(LANES):
            band = load(work.bands, row_start(kind, width) + at)
            weights += band * splat(work.step_weights[j * LANES + kind])
        store(work.normalizer, row_start(j, width) + at, splat(1) / weights)


@inner_kernel
def _step_forward(work: Trellis, j: int, width: int) -> None:
    """linked[p] = emission[j, p] * sum over a of alpha[j, a] * p(a -> p)
    alpha[j + 1, p] = (linked[p] + null emission[j] * alpha[j, p]) / scale[j]
    """
    spare, row, following = work.spare, row_start(j, width), row_start(j + 1, width)
    values, step = row_start(_VALUES, width), work.step_weights[j * LANES :]
    for at in range(0, width, LANES):
        leaving = load(work.alpha, row + at) * load(work.normalizer, row + at)
        store(spare, values + at, leaving)
        right_share = load(spare, row_start(_RIGHT_SHARE, width) + at)
        store(spare, row_start(_RIGHT, width) + at, leaving * right_share)
        left_share = load(spare, row_start(_LEFT_SHARE, width) + at)
        store(spare, row_start(_LEFT, width) + at, leaving * left_share)
    _accumulate(spare, _RIGHT, _LEFT, width)
    scale = splat(0)
    for at in range(0, width, LANES):
        linked = load(spare, row_start(_LEFT_SUMS, width) + at - _FAR) * splat(step[FAR_RIGHT])
        linked += load(spare, row_start(_RIGHT_SUMS, width) + at + STAY) * splat(step[FAR_LEFT])
        for kind in range(1, FAR_RIGHT):
            origin = at + STAY - kind
            band = load(work.bands, row_start(kind, width) + origin)
            linked += load(spare, values + origin) * band * splat(step[kind])
        linked *= load(work.emission, row + at)
        store(work.posterior, row + at, linked)
        reached = linked + load(work.alpha, row + at) * splat(work.null_emission[j])
        store(work.alpha, following + at, reached)
        scale += reached
    work.scales[j] = total(scale)
    inverse = splat(1 / work.scales[j])
    for at in range(following, following + width, LANES):
        store(work.alpha, at, larger(load(work.alpha, at) * inverse, splat(_TINY)))


@inner_kernel
def _step_backward(work: Trellis, j: int, width: int, null_emission: float) -> None:
    """beta[j, a] = sum over p of p(a -> p) * values[p] + null emission * beta[j + 1, a]"""
    spare, row, following = work.spare, row_start(j, width), row_start(j + 1, width)
    values, step = row_start(_VALUES, width), work.step_weights[j * LANES :]
    _accumulate(spare, _VALUES, _VALUES, width)
    for at in range(0, width, LANES):
        left = load(spare, row_start(_LEFT_SUMS, width) + at - STAY) * splat(step[FAR_LEFT])
        right = load(spare, row_start(_RIGHT_SUMS, width) + at + _FAR) * splat(step[FAR_RIGHT])
        onward = left * load(spare, row_start(_LEFT_SHARE, width) + at)
        onward += right * load(spare, row_start(_RIGHT_SHARE, width) + at)
        for kind in range(1, FAR_RIGHT):
            band = load(work.bands, row_start(kind, width) + at)
            onward += load(spare, values + at + kind - STAY) * band * splat(step[kind])
        onward *= load(work.normalizer, row + at)
        if null_emission > 0:
            onward += load(work.beta, following + at) * splat(null_emission)
        store(work.beta, row + at, larger(onward, splat(_TINY)))


@inner_kernel
def hmm_posteriors(work: Trellis, n_given: int, n_observed: int) -> float:
    """Forward-backward, after `set_jumps`. Fill the posteriors and return the log likelihood."""
    width = row_width(n_given)
    values, last = row_start(_VALUES, width), row_start(n_observed, width)
    clear_rows(work.alpha, 1, width)
    work.alpha[row_start(0, width)] = 1
    for j in range(n_observed + 1):
        _normalize_step(work, j, width)
    for j in range(n_observed):
        _step_forward(work, j, width)

    clear_rows(work.spare, _VALUES + 1, width)
    work.spare[values + n_given + 1] = 1  # The last jump goes to the end of the sentence.
    _step_backward(work, n_observed, width, 0.0)
    ends = splat(0)
    for at in range(last, last + width, LANES):
        ends += load(work.alpha, at) * load(work.beta, at)
    for at in range(last, last + width, LANES):
        store(work.beta, at, load(work.beta, at) / splat(total(ends)))
    work.scales[n_observed] = total(ends)
    log_likelihood = math.log(total(ends))

    for j in range(n_observed - 1, -1, -1):
        row, following = row_start(j, width), row_start(j + 1, width)
        inverse, linked = 1 / work.scales[j], splat(0)
        for at in range(0, width, LANES):
            beta = load(work.beta, following + at) * splat(inverse)
            store(work.spare, values + at, load(work.emission, row + at) * beta)
            posterior = load(work.posterior, row + at) * beta
            store(work.posterior, row + at, posterior)
            linked += posterior
        work.null_posterior[j] = max(1 - total(linked), 0)
        _step_backward(work, j, width, work.null_emission[j] * inverse)
        log_likelihood += math.log(work.scales[j])
    return log_likelihood


@inner_kernel
def _add(counts: JumpCounts, at: int, observed: Vector, expected: Vector) -> None:
    store(counts.observed, at, load(counts.observed, at) + observed)
    store(counts.expected, at, load(counts.expected, at) + expected)


@inner_kernel
def _count_step(work: Trellis, j: int, n_given: int, by_place: JumpCounts) -> tuple[Vector, Vector]:
    """Count step j's jumps, alpha[j, a] * p(a -> p) * values[p], by place and in total."""
    width = row_width(n_given)
    spare, row, step = work.spare, row_start(j, width), load(work.step_weights, j * LANES)
    all_observed = all_expected = splat(0)
    for place in range(n_given + 1):
        alpha = work.alpha[row + place]
        if alpha * work.beta[row + place] > _MIN_STATE:
            left = spare[row_start(_LEFT_SUMS, width) + place - STAY] / max(1, place - STAY)
            right = spare[row_start(_RIGHT_SUMS, width) + place + _FAR]
            right /= max(1, n_given + 2 - _FAR - place)
            onward = load(spare, row_start(_VALUES, width) + place - STAY) * load(_NEAR_KINDS, 0)
            onward += splat(left) * load(_KINDS, FAR_LEFT * LANES)
            onward += splat(right) * load(_KINDS, FAR_RIGHT * LANES)
            jumps = (
                load(work.place_weights, place * LANES) * step * splat(work.normalizer[row + place])
            )
            observed = jumps * splat(alpha) * onward
            expected = jumps * splat(total(observed))
            _add(by_place, place * LANES, observed, expected)
            all_observed += observed
            all_expected += expected
    return all_observed, all_expected


@inner_kernel
def count_jumps(
    work: Trellis,
    counts: JumpCounts,
    given_classes: Int32s,
    given: Int32s,
    observed_classes: Int32s,
    observed: Int32s,
) -> None:
    """Add one sentence pair's jumps, after `hmm_posteriors`."""
    n, width = len(given), row_width(len(given))
    by_place, values = (
        JumpCounts(work.observed_jumps, work.expected_jumps),
        row_start(_VALUES, width),
    )
    for place in range(n + 1):
        store(by_place.observed, place * LANES, splat(0))
        store(by_place.expected, place * LANES, splat(0))
    for j in range(len(observed) + 1):
        if j < len(observed):
            for at in range(0, width, LANES):
                store(
                    work.spare,
                    values + at,
                    load(work.emission, row_start(j, width) + at)
                    * load(work.beta, row_start(j + 1, width) + at)
                    / splat(work.scales[j]),
                )
        else:
            clear_rows(work.spare, _VALUES + 1, width)
            work.spare[values + n + 1] = 1 / work.scales[j]
        _accumulate(work.spare, _VALUES, _VALUES, width)
        taken, expected = _count_step(work, j, n, by_place)
        _add(counts, _factor_at(PREVIOUS, observed_classes, observed, j - 1), taken, expected)
        _add(counts, _factor_at(PRESENT, observed_classes, observed, j), taken, expected)
    for place in range(n + 1):
        taken, expected = (
            load(by_place.observed, place * LANES),
            load(by_place.expected, place * LANES),
        )
        _add(counts, _factor_at(DEPARTURE, given_classes, given, place - 1), taken, expected)
    for place in range(1, n + 2):
        arrival = _factor_at(ARRIVAL, given_classes, given, place - 1)
        for kind in range(max(1, place + STAY - n), min(FAR_RIGHT, place + STAY + 1)):
            at = (place + STAY - kind) * LANES + kind
            counts.observed[arrival + kind] += by_place.observed[at]
            counts.expected[arrival + kind] += by_place.expected[at]
