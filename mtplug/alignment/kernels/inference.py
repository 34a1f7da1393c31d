"""Link posteriors of a shard in both directions: the E-step, and the first half of decoding."""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Float64s
from mtplug._jit import inner_kernel, lean_kernel
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.corpus.similarities import Similarities
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.kernels.emissions import EmissionModel, set_emissions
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


class _SentenceEvidence(NamedTuple):
    """What is known about single sentence pairs of a shard, beyond the model."""

    left_out: SoftLinks
    similarities: Similarities


def infer(
    parameters: KernelParameters,
    shard: Shard,
    left_out: SoftLinks | None,
    options: PassOptions,
    similarities: Similarities | None = None,
) -> ShardPosteriors:
    """Run both directions over a shard, leaving the counts in `left_out` out of the model."""
    n_source, n_target = shard.lengths()
    emissions = parameters.emissions
    result = ShardPosteriors(
        links=SoftLinks.allocate(shard, int((n_source * n_target).sum()) + 1),
        forward_jumps=JumpCounts.zeros(),
        reverse_jumps=JumpCounts.zeros(),
        log_ratios=np.zeros((shard.n_sentences, 2)),
    )
    forward = allocate_trellis(n_source, n_target, emissions.target.n_keys)
    reverse = allocate_trellis(n_target, n_source, emissions.source.n_keys)
    evidence = _SentenceEvidence(
        left_out=left_out or SoftLinks.allocate(shard, 0),
        similarities=similarities or Similarities.none(shard.n_sentences),
    )
    _infer(parameters, shard, evidence, options, forward, reverse, result)
    return result._replace(links=result.links.trimmed())


@inner_kernel
def _posteriors(
    trellis: Trellis,
    options: PassOptions,
    jumps: Float32s,
    jump_counts: JumpCounts,
    given: ClassedSentence,
    observed: ClassedSentence,
) -> float:
    """Fill one direction's posteriors, and return log p(observed | given) / p(observed)."""
    n_given, n_observed = len(given.words), len(observed.words)
    if not options.is_hmm:
        return ibm_posteriors(trellis, n_given, n_observed, options.tension)
    set_jumps(trellis, jumps, given, observed)
    log_ratio = hmm_posteriors(trellis, n_given, n_observed)
    if options.counts_jumps:
        count_jumps(trellis, jump_counts, given, observed)
    return log_ratio


@inner_kernel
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
    mass = np.float32(0)
    for i in range(n):
        for j in range(m):
            cell = np.uint64(row_start(i, reverse_width) + j + 1)
            one, other = (
                forward.posterior[np.uint64(row_start(j, forward_width) + i + 1)],
                reverse.posterior[cell],
            )
            weight = one * other if options.by_agreement else max(one, other)
            reverse.counts[cell] = weight
            mass += weight
    threshold = np.float32(
        (2 * mass / (n + m) if options.is_training else 1) / options.links_per_word
    )
    at = links.starts[sentence]
    state = ((options.seed + sentence) & 0x7FFFFFFF) * 0x9E3779B1 & 0xFFFFFFFF
    for i in range(n):
        for j in range(m):
            weight = reverse.counts[np.uint64(row_start(i, reverse_width) + j + 1)]
            # A linear congruential generator.
            state = (state * 1664525 + 1013904223) & 0xFFFFFFFF
            draw = (
                np.float32(state + 1) * np.float32(2.0**-32)
                if options.is_training
                else np.float32(1)
            )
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
def _infer(
    parameters: KernelParameters,
    shard: Shard,
    evidence: _SentenceEvidence,
    options: PassOptions,
    forward: Trellis,
    reverse: Trellis,
    result: ShardPosteriors,
) -> None:
    emissions, links, left_out = parameters.emissions, result.links, evidence.left_out
    for k in range(len(shard.source_starts) - 1):
        sources = slice(shard.source_starts[k], shard.source_starts[k + 1])
        targets = slice(shard.target_starts[k], shard.target_starts[k + 1])
        source, target = shard.source[sources], shard.target[targets]
        links.starts[k + 1] = links.starts[k]
        if len(source) == 0:
            continue
        rows = slice(left_out.starts[k], left_out.starts[k + 1])
        pair_links = SoftLinks(
            starts=left_out.starts,
            sources=left_out.sources[rows],
            targets=left_out.targets[rows],
            forward=left_out.forward[rows],
            reverse=left_out.reverse[rows],
            source_nulls=left_out.source_nulls[sources],
            target_nulls=left_out.target_nulls[targets],
        )
        set_emissions(forward, reverse, emissions, source, target, pair_links)
        if evidence.similarities.trust > 0:
            reweigh_emissions(forward, reverse, len(source), len(target), evidence.similarities, k)
        source_side = ClassedSentence(words=source, classes=emissions.source.classes)
        target_side = ClassedSentence(words=target, classes=emissions.target.classes)
        result.log_ratios[k, 0] = _posteriors(
            forward,
            options,
            parameters.forward_jumps,
            result.forward_jumps,
            source_side,
            target_side,
        )
        result.log_ratios[k, 1] = _posteriors(
            reverse,
            options,
            parameters.reverse_jumps,
            result.reverse_jumps,
            target_side,
            source_side,
        )
        for i in range(len(source)):
            links.source_nulls[sources.start + i] = reverse.null_posterior[i]
        for j in range(len(target)):
            links.target_nulls[targets.start + j] = forward.null_posterior[j]
        _keep_links(forward, reverse, len(source), len(target), options, k, links)
