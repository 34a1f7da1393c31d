"""One iteration of EM over a corpus, in both directions."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Float64s, Int32s, Int64s
from mtplug._progress import progress
from mtplug.alignment.corpus.counts import Counts, CountSum
from mtplug.alignment.corpus.shards import Corpus, Shard
from mtplug.alignment.corpus.similarities import Similarities
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.em.executor import Executor
from mtplug.alignment.em.model import SIDES, AlignmentModel
from mtplug.alignment.kernels.inference import KernelParameters, PassOptions, infer
from mtplug.alignment.kernels.jumps import JumpCounts, update_jumps

# These constants trade accuracy for time and memory, and were set by judgement.
# Before the HMM, posteriors are diffuse, and a large corpus keeps only a sample of its links.
_EARLY_LINKS, _FEWEST_LINKS_PER_WORD, _MOST_LINKS_PER_WORD = 3e6, 4.0, 100.0
# The first links join nearly every two words that meet, so that their number bounds the memory.
# The next iteration of a large corpus reads only their sums by short prefix and shape.
_MOST_FIRST_LINKS = 3.5e6
_HMM_LINKS_PER_WORD = 50.0
# Jumps have few parameters, so a large corpus counts them in every few shards only.
_JUMP_TOKENS, _MAX_JUMP_STRIDE = 200_000, 8
# In a corpus of this many source tokens, half the shards teach as much as all of them. On 870,000,
# the development lines' AER was no worse. With this many HMM iterations, each shard gets two.
_HALVING_TOKENS, _MIN_HALVED_ITERATIONS = 750_000, 4
_NEGLIGIBLE_SHARE = 1e-4
_DISTINCT_SHARE = 0.55  # Of the first iteration's links, as measured on news text.
# Any two primes would do. They give each shard of each iteration its own random numbers.
_SEED_PER_ITERATION, _SEED_PER_SHARD = 1_000_003, 7919


class _EStep(NamedTuple):
    """What all the shards of one iteration are given."""

    parameters: KernelParameters
    options: PassOptions
    keeps_links: bool  # So that the next iteration can leave them out.
    jump_stride: int  # Jumps are counted in one shard of this many, on average.
    half: int | None  # If 0 or 1, only that half of the shards is aligned anew.
    similarities: Sequence[Similarities] = ()  # By shard, if there is an encoder.


class _ShardCounts(NamedTuple):
    """The expected counts of one shard. All but the small table of jumps are sparse."""

    counts: Counts
    nulls: list[tuple[Int64s, Float64s]]  # By side: words and their counts.
    jumps: Float32s


def iterate(
    model: AlignmentModel,
    corpus: Corpus,
    executor: Executor,
    similarities: Sequence[Similarities] = (),
) -> AlignmentModel:
    """Run the next iteration of the model's schedule."""
    settings, stages = model.settings, model.settings.stages
    stage = stages[model.n_iterations]
    step = _plan_e_step(model, corpus.n_source_tokens, executor.threads)
    step = step._replace(similarities=similarities)
    pair_counts = CountSum(_expected_pairs(model, step.options, corpus.n_source_tokens))
    nulls = np.zeros(len(model.languages[0])), np.zeros(len(model.languages[1]))
    jump_counts = np.zeros((2, *np.shape(JumpCounts.zeros())))
    label = f"{stage} {model.n_iterations + 1}/{len(stages)}"
    for found in progress(executor.advance(_run_e_step, step), label, len(corpus.shards)):
        pair_counts.add(found.counts)
        for sums, (words, null_counts) in zip(nulls, found.nulls, strict=True):
            sums[words] += null_counts
        jump_counts += found.jumps
    jumps = model.jumps
    if stage == "hmm":
        jumps = np.stack(
            [
                update_jumps(jumps[side], jump_counts[side], lexicalized=settings.is_refined)
                for side in SIDES
            ]
        )
    counts = pair_counts.result()
    del pair_counts  # Its index is as large as the counts.
    return replace(
        model,
        counts=_pruned(counts, model),
        null_counts=nulls,
        jumps=jumps,
        n_iterations=model.n_iterations + 1,
    )


def _plan_e_step(model: AlignmentModel, n_source_tokens: int, threads: int | None) -> _EStep:
    settings, stages = model.settings, model.settings.stages
    stage = stages[model.n_iterations]
    affordable = _EARLY_LINKS / max(n_source_tokens, 1)
    # A thin sample of the first iteration's links says too little about single words.
    is_coarse = (
        model.n_iterations == 1 and stages[0] != "hmm" and affordable < _FEWEST_LINKS_PER_WORD
    )
    links_per_word = _HMM_LINKS_PER_WORD
    if stage != "hmm":
        links_per_word = min(max(affordable, _FEWEST_LINKS_PER_WORD), _MOST_LINKS_PER_WORD)
    if stage != "hmm" and model.n_iterations == 0 and len(stages) > 1 and settings.is_refined:
        links_per_word = min(links_per_word, _MOST_FIRST_LINKS / max(n_source_tokens, 1))
    return _EStep(
        parameters=model.training_parameters(threads, is_coarse=is_coarse),
        options=PassOptions(
            is_hmm=stage == "hmm",
            tension=settings.tension_in(stage),
            links_per_word=links_per_word,
            is_training=True,
            by_agreement=settings.by_agreement,
            seed=model.n_iterations * _SEED_PER_ITERATION,
        ),
        keeps_links=settings.is_refined,
        jump_stride=max(1, min(n_source_tokens // _JUMP_TOKENS, _MAX_JUMP_STRIDE)),
        half=model.n_iterations % 2 if _aligns_half(model, n_source_tokens) else None,
    )


def _aligns_half(model: AlignmentModel, n_source_tokens: int) -> bool:
    """Whether the next iteration is one of incremental EM (Neal and Hinton 1998).

    The second iteration is always whole, so that every shard has links from then on.
    """
    stages, iteration = model.settings.stages, model.n_iterations
    if n_source_tokens < _HALVING_TOKENS or not model.settings.is_refined or iteration == 1:
        return False
    if stages[iteration] == "hmm":
        return iteration > 1 and stages.count("hmm") >= _MIN_HALVED_ITERATIONS
    return iteration == 0 and len(stages) > 1


def _half_of(shard_number: int) -> int:
    """Neighbours 2k and 2k + 1 differ. Plain parity would give one of two workers nothing to do."""
    return shard_number.bit_count() % 2


def _expected_pairs(model: AlignmentModel, options: PassOptions, n_source_tokens: int) -> int:
    """A guess at how many pairs of words an iteration links. A wrong one only costs memory."""
    if model.n_iterations == 0:
        return int(
            min(options.links_per_word * n_source_tokens, _MOST_FIRST_LINKS) * _DISTINCT_SHARE
        )
    return min(len(model.counts.source), n_source_tokens)


def _run_e_step(
    step: _EStep, number: int, shard: Shard, left_out: SoftLinks | None
) -> tuple[SoftLinks | None, _ShardCounts]:
    if step.half in (None, _half_of(number)):
        n_sharing = 1 if step.half is None else 2  # Of so many neighbours, one is aligned.
        options = step.options._replace(
            seed=step.options.seed + _SEED_PER_SHARD * number,
            counts_jumps=number // n_sharing % max(1, step.jump_stride // n_sharing) == 0,
        )
        similarities = step.similarities[number] if step.similarities else None
        found = infer(step.parameters, shard, left_out, options, similarities)
        links, jumps = found.links, [found.forward_jumps, found.reverse_jumps]
    else:
        links, jumps = left_out or SoftLinks.allocate(shard, 0), [JumpCounts.zeros()] * 2
    counts = _ShardCounts(
        counts=links.counts(shard).summed(),
        nulls=[
            _by_word(shard.source, links.source_nulls),
            _by_word(shard.target, links.target_nulls),
        ],
        jumps=np.array(jumps),
    )
    return (links if step.keeps_links else None), counts


def _by_word(tokens: Int32s, weights: Float32s) -> tuple[Int64s, Float64s]:
    sums = np.bincount(tokens, weights)
    words = np.flatnonzero(sums)
    return words, sums[words].astype(np.float64)


def _pruned(counts: Counts, model: AlignmentModel) -> Counts:
    """Drop each pair whose count is under 1 and a negligible share of both its words' counts."""
    floors = [
        np.minimum(totals * _NEGLIGIBLE_SHARE, 1).astype(np.float32)
        for totals in counts.totals(*map(len, model.languages))
    ]
    is_kept = [
        (some.forward >= floors[0].take(some.source))
        | (some.reverse >= floors[1].take(some.target))
        for some in counts.in_parts()
    ]
    return counts.keep(np.concatenate([np.empty(0, np.bool_), *is_kept]))
