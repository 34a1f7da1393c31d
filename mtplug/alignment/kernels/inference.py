"""Link posteriors of a shard in both directions: the E-step, and the first half of decoding."""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Float64s, Int32s
from mtplug._jit import inner_kernel, lean_kernel
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.kernels.emissions import EmissionModel, set_emissions
from mtplug.alignment.kernels.hmm import count_jumps, hmm_posteriors, set_jumps
from mtplug.alignment.kernels.ibm import ibm_posteriors
from mtplug.alignment.kernels.jumps import JumpCounts
from mtplug.alignment.kernels.trellis import Trellis, allocate_trellis, row_start, row_width


class Parameters(NamedTuple):
    """A model as the kernels read it."""

    lexicon: EmissionModel
    forward_jumps: Float32s
    reverse_jumps: Float32s


class Pass(NamedTuple):
    """What one pass over the corpus computes."""

    is_hmm: bool
    tension: float  # Of the diagonal prior, unless `is_hmm`.
    is_training: bool
    by_agreement: bool  # Weigh each link by the product of its two posteriors.
    # In training, about how many links to keep per word. In decoding, 1 / the least posterior.
    links_per_word: float
    seed: int
    counts_jumps: bool = False


class Inference(NamedTuple):
    links: SoftLinks
    forward_jumps: JumpCounts
    reverse_jumps: JumpCounts
    log_ratios: Float64s  # [sentence, direction]: log p(observed | given) / p(observed)


def infer(parameters: Parameters, shard: Shard, own: SoftLinks | None, step: Pass) -> Inference:
    """Run both directions over a shard, leaving the counts in `own` out of the model."""
    n_source, n_target = shard.lengths()
    lexicon = parameters.lexicon
    result = Inference(
        SoftLinks.allocate(shard, int((n_source * n_target).sum()) + 1),
        JumpCounts.zeros(),
        JumpCounts.zeros(),
        np.zeros((shard.n_sentences, 2)),
    )
    forward = allocate_trellis(n_source, n_target, lexicon.target.n_keys)
    reverse = allocate_trellis(n_target, n_source, lexicon.source.n_keys)
    _infer(parameters, shard, own or SoftLinks.allocate(shard, 0), step, forward, reverse, result)
    return result._replace(links=result.links.trimmed())


@inner_kernel
def _posteriors(
    work: Trellis,
    step: Pass,
    jumps: Float32s,
    jump_counts: JumpCounts,
    given_classes: Int32s,
    given: Int32s,
    observed_classes: Int32s,
    observed: Int32s,
) -> float:
    if not step.is_hmm:
        return ibm_posteriors(work, len(given), len(observed), step.tension)
    set_jumps(work, jumps, given_classes, given, observed_classes, observed)
    log_ratio = hmm_posteriors(work, len(given), len(observed))
    if step.counts_jumps:
        count_jumps(work, jump_counts, given_classes, given, observed_classes, observed)
    return log_ratio


@inner_kernel
def _keep_links(
    forward: Trellis,
    reverse: Trellis,
    n: int,
    m: int,
    step: Pass,
    seed: int,
    links: SoftLinks,
    at: int,
) -> int:
    """Write the links that matter from `at` on, and return where they end.

    Training rounds light links at random, to 0 or to the threshold. That keeps the table sparse
    and each pair's expected count as it is.
    """
    wide, high = row_width(n), row_width(m)
    mass = np.float32(0)
    for i in range(n):
        for j in range(m):
            cell = np.uint64(row_start(i, high) + j + 1)
            one, other = (
                forward.posterior[np.uint64(row_start(j, wide) + i + 1)],
                reverse.posterior[cell],
            )
            weight = one * other if step.by_agreement else max(one, other)
            reverse.counts[cell] = weight
            mass += weight
    threshold = np.float32((2 * mass / (n + m) if step.is_training else 1) / step.links_per_word)
    state = (seed & 0x7FFFFFFF) * 0x9E3779B1 & 0xFFFFFFFF
    for i in range(n):
        for j in range(m):
            weight = reverse.counts[np.uint64(row_start(i, high) + j + 1)]
            state = (state * 1664525 + 1013904223) & 0xFFFFFFFF
            chance = (
                np.float32(state + 1) * np.float32(2.0**-32) if step.is_training else np.float32(1)
            )
            if weight > threshold * chance:
                links.sources[at], links.targets[at] = i, j
                if step.by_agreement:
                    links.forward[at] = links.reverse[at] = max(weight, threshold)
                else:
                    raised = max(threshold / weight, np.float32(1))
                    links.forward[at] = raised * forward.posterior[row_start(j, wide) + i + 1]
                    links.reverse[at] = raised * reverse.posterior[row_start(i, high) + j + 1]
                at += 1
    return at


@lean_kernel
def _infer(
    parameters: Parameters,
    shard: Shard,
    own: SoftLinks,
    step: Pass,
    forward: Trellis,
    reverse: Trellis,
    result: Inference,
) -> None:
    lexicon, links = parameters.lexicon, result.links
    for k in range(len(shard.source_starts) - 1):
        sources = slice(shard.source_starts[k], shard.source_starts[k + 1])
        targets = slice(shard.target_starts[k], shard.target_starts[k + 1])
        source, target, mine = (
            shard.source[sources],
            shard.target[targets],
            slice(own.starts[k], own.starts[k + 1]),
        )
        links.starts[k + 1] = links.starts[k]
        if len(source) == 0:
            continue
        left_out = SoftLinks(
            own.starts,
            own.sources[mine],
            own.targets[mine],
            own.forward[mine],
            own.reverse[mine],
            own.source_nulls[sources],
            own.target_nulls[targets],
        )
        set_emissions(forward, reverse, lexicon, source, target, left_out)
        source_classes, target_classes = lexicon.source.classes, lexicon.target.classes
        result.log_ratios[k, 0] = _posteriors(
            forward,
            step,
            parameters.forward_jumps,
            result.forward_jumps,
            source_classes,
            source,
            target_classes,
            target,
        )
        result.log_ratios[k, 1] = _posteriors(
            reverse,
            step,
            parameters.reverse_jumps,
            result.reverse_jumps,
            target_classes,
            target,
            source_classes,
            source,
        )
        for i in range(len(source)):
            links.source_nulls[sources.start + i] = reverse.null_posterior[i]
        for j in range(len(target)):
            links.target_nulls[targets.start + j] = forward.null_posterior[j]
        links.starts[k + 1] = _keep_links(
            forward, reverse, len(source), len(target), step, step.seed + k, links, links.starts[k]
        )
