"""Link posteriors of a shard in both directions: the E-step, and the first half of decoding."""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Float64s
from mtplug._jit import inner_kernel, lean_kernel, subroutine
from mtplug._references import by_reference
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.corpus.similarities import Similarities
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.kernels.emissions import EmissionModel, Probes, set_emissions
from mtplug.alignment.kernels.hmm import ClassedSentence, count_jumps, hmm_posteriors, set_jumps
from mtplug.alignment.kernels.ibm import ibm_posteriors
from mtplug.alignment.kernels.jumps import JumpCounts
from mtplug.alignment.kernels.reweighting import reweigh_emissions
from mtplug.alignment.kernels.trellis import Trellis, allocate_trellis, row_start, row_width


class KernelParameters(NamedTuple):
    """A model as the kernels read it."""

    emissions: EmissionModel
    forward_jumps: Float32s
    reverse_jumps: Float32s


class PassOptions(NamedTuple):
    """What one pass over the corpus computes."""

    is_hmm: bool
    tension: float  # That of the diagonal prior. The HMM ignores it.
    # In training, about how many links to keep per word. In decoding, 1 / the least posterior.
    links_per_word: float
    is_training: bool = False
    by_agreement: bool = False  # Weigh each link by the product of its two posteriors.
    counts_jumps: bool = False
    seed: int = 0  # For the random rounding of light links in training.


class ShardPosteriors(NamedTuple):
    """What one pass found in a shard."""

    links: SoftLinks
    forward_jumps: JumpCounts
    reverse_jumps: JumpCounts
    log_ratios: Float64s  # [sentence, direction]: log p(observed | given) / p(observed)


class _ShardPass(NamedTuple):
    """All that one pass over a shard reads, works in and writes."""

    parameters: KernelParameters
    options: PassOptions
    shard: Shard
    left_out: SoftLinks
    similarities: Similarities
    forward: Trellis
    reverse: Trellis
    probes: Probes
    result: ShardPosteriors


def infer(
    parameters: KernelParameters,
    shard: Shard,
    left_out: SoftLinks | None,
    options: PassOptions,
    similarities: Similarities | None = None,
) -> ShardPosteriors:
    """Run both directions over a shard, leaving the counts in `left_out` out of the model."""
    n_source, n_target = shard.lengths()
    result = ShardPosteriors(
        links=SoftLinks.allocate(shard, int((n_source * n_target).sum()) + 1),
        forward_jumps=JumpCounts.zeros(),
        reverse_jumps=JumpCounts.zeros(),
        log_ratios=np.zeros((shard.n_sentences, 2)),
    )
    _infer(
        _ShardPass(
            parameters=parameters,
            options=options,
            shard=shard,
            left_out=left_out or SoftLinks.allocate(shard, 0),
            similarities=similarities or Similarities.none(shard.n_sentences),
            forward=allocate_trellis(n_source, n_target),
            reverse=allocate_trellis(n_target, n_source),
            probes=Probes.allocate(n_source, n_target),
            result=result,
        )
    )
    return result._replace(links=result.links.trimmed())


@inner_kernel
def _posteriors(
    work: _ShardPass, is_forward: bool, source: ClassedSentence, target: ClassedSentence
) -> float:
    """Fill one direction's posteriors, and return log p(observed | given) / p(observed)."""
    if is_forward:
        trellis, given, observed = work.forward, source, target
        jumps, jump_counts = work.parameters.forward_jumps, work.result.forward_jumps
    else:
        trellis, given, observed = work.reverse, target, source
        jumps, jump_counts = work.parameters.reverse_jumps, work.result.reverse_jumps
    n_given, n_observed = len(given.words), len(observed.words)
    if not work.options.is_hmm:
        return ibm_posteriors(trellis, n_given, n_observed, work.options.tension)
    set_jumps(trellis, jumps, given, observed)
    log_ratio = hmm_posteriors(trellis, n_given, n_observed)
    if work.options.counts_jumps:
        count_jumps(trellis, jump_counts, given, observed)
    return log_ratio


@subroutine
def _keep_links(
    forward: Trellis,
    reverse: Trellis,
    n: int,
    m: int,
    options: PassOptions,
    sentence: int,
    links: SoftLinks,
) -> None:
    """Append the links that matter in a pair of `n` source and `m` target words.

    Training rounds light links at random, to 0 or to the threshold. That keeps the table sparse
    and each pair's expected count as it is.
    """
    forward_width, reverse_width = row_width(n), row_width(m)
    one_way, other_way, weights = forward.posterior, reverse.posterior, reverse.counts
    by_agreement, is_training = options.by_agreement, options.is_training
    mass = np.float32(0)
    for i in range(n):
        for j in range(m):
            one = one_way[np.uint64(row_start(j, forward_width) + i + 1)]
            other = other_way[np.uint64(row_start(i, reverse_width) + j + 1)]
            weight = weights[np.uint64(i * m + j)] = (
                one * other if by_agreement else max(one, other)
            )
            mass += weight
    threshold = np.float32((2 * mass / (n + m) if is_training else 1) / options.links_per_word)
    at = links.starts[sentence]
    state = ((options.seed + sentence) & 0x7FFFFFFF) * 0x9E3779B1 & 0xFFFFFFFF
    for i in range(n):
        for j in range(m):
            weight = weights[np.uint64(i * m + j)]
            state = (state * 1664525 + 1013904223) & 0xFFFFFFFF  # A linear congruential generator.
            draw = np.float32(state + 1) * np.float32(2.0**-32) if is_training else np.float32(1)
            if weight > threshold * draw:
                links.sources[at], links.targets[at] = i, j
                if options.by_agreement:
                    links.forward[at] = links.reverse[at] = max(weight, threshold)
                else:
                    raised = max(threshold / weight, np.float32(1))
                    links.forward[at] = (
                        raised * forward.posterior[row_start(j, forward_width) + i + 1]
                    )
                    links.reverse[at] = (
                        raised * reverse.posterior[row_start(i, reverse_width) + j + 1]
                    )
                at += 1
    links.starts[sentence + 1] = at


@lean_kernel
def _infer(shard_pass: _ShardPass) -> None:
    work = by_reference(shard_pass)
    shard, emissions, links = work.shard, work.parameters.emissions, work.result.links
    forward, reverse = work.forward, work.reverse
    for k in range(len(shard.source_starts) - 1):
        first_source, first_target = shard.source_starts[k], shard.target_starts[k]
        n, m = shard.source_starts[k + 1] - first_source, shard.target_starts[k + 1] - first_target
        links.starts[k + 1] = links.starts[k]
        if n == 0:
            continue
        set_emissions(forward, reverse, work.probes, emissions, shard, work.left_out, k)
        if work.similarities.trust > 0:
            reweigh_emissions(forward, reverse, n, m, work.similarities, k)
        source = by_reference(
            ClassedSentence(shard.source[first_source : first_source + n], emissions.source.classes)
        )
        target = by_reference(
            ClassedSentence(shard.target[first_target : first_target + m], emissions.target.classes)
        )
        # The bound is not a constant, or the compiler would make two copies of the loop's body.
        for direction in range(work.result.log_ratios.shape[1]):
            work.result.log_ratios[k, direction] = _posteriors(work, direction == 0, source, target)
        for i in range(n):
            links.source_nulls[first_source + i] = reverse.null_posterior[i]
        for j in range(m):
            links.target_nulls[first_target + j] = forward.null_posterior[j]
        _keep_links(forward, reverse, n, m, work.options, k, links)
