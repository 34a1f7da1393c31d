"""IBM Model 1, and Model 2 with the diagonal prior of Dyer, Chahuneau and Smith (2013)."""

import math

from mtplug._jit import subroutine
from mtplug._vectors import LANES, larger, load, splat, store, total
from mtplug.alignment.kernels.trellis import Trellis, clear_rows, row_start, row_width


@subroutine
def ibm_posteriors(trellis: Trellis, n_given: int, n_observed: int, tension: float) -> float:
    """Fill the posteriors and return the log likelihood. A tension of 0 is Model 1.

    The prior of a link is proportional to exp(-tension * |i / n_given - j / n_observed|).
    """
    width = row_width(n_given)
    rising, falling = row_start(0, width), row_start(1, width)
    clear_rows(trellis.scratch, 2, width)
    for i in range(n_given):
        trellis.scratch[rising + i + 1] = math.exp(tension * (i + 0.5) / n_given)
        trellis.scratch[falling + i + 1] = 1 / trellis.scratch[rising + i + 1]
    log_likelihood = 0.0
    for j in range(n_observed):
        row, here = row_start(j, width), math.exp(tension * (j + 0.5) / n_observed)
        priors = joints = splat(0)
        for at in range(0, width, LANES):
            before = load(trellis.scratch, rising + at) * splat(1 / here)
            after = load(trellis.scratch, falling + at) * splat(here)
            prior = before + after - larger(before, after)
            joint = prior * load(trellis.emission, row + at)
            store(trellis.posterior, row + at, joint)
            priors += prior
            joints += joint
        likelihood = total(joints) / total(priors) + trellis.null_emission[j]
        scale = splat(1 / (total(priors) * likelihood))
        for at in range(row, row + width, LANES):
            store(trellis.posterior, at, load(trellis.posterior, at) * scale)
        trellis.null_posterior[j] = trellis.null_emission[j] / likelihood
        log_likelihood += math.log(likelihood)
    return log_likelihood
