"""One iteration of EM over a corpus, in both directions."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Float64s, Int32s, Int64s
from mtplug._progress import progress
from mtplug.alignment.corpus.counts import Counts, CountSum
from mtplug.alignment.corpus.shards import Corpus, Shard
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.em.executor import Executor
from mtplug.alignment.em.model import SIDES, Model
from mtplug.alignment.kernels.inference import Parameters, Pass, infer
from mtplug.alignment.kernels.jumps import JumpCounts, update_jumps

# Before the HMM, posteriors are diffuse, and a large corpus keeps only a sample of its links.
_EARLY_LINKS, _FEWEST_LINKS_PER_WORD, _MOST_LINKS_PER_WORD = 3e6, 4.0, 100.0
_HMM_LINKS_PER_WORD = 50.0
# Jumps have few parameters, so a large corpus counts them in every few shards only.
_JUMP_TOKENS, _MAX_JUMP_STRIDE = 200_000, 8
_NEGLIGIBLE_SHARE = 1e-4


class _Step(NamedTuple):
    parameters: Parameters
    step: Pass
    keeps_links: bool
    jump_stride: int


class _Statistics(NamedTuple):
    """What a shard sends back: tables, all sparse but the small one of jumps."""

    counts: Counts
    nulls: list[tuple[Int64s, Float64s]]  # By side: words and their counts.
    jumps: Float32s


def iterate(model: Model, corpus: Corpus, workforce: Executor) -> Model:
    """Run the next iteration of the model's schedule."""
    settings, stages = model.settings, model.settings.stages
    stage = stages[model.n_iterations]
    links_per_word = _HMM_LINKS_PER_WORD
    affordable = _EARLY_LINKS / max(corpus.n_source_tokens, 1)
    # A thin sample of the first iteration's links tells no single words apart.
    is_coarse = (
        model.n_iterations == 1 and stages[0] != "hmm" and affordable < _FEWEST_LINKS_PER_WORD
    )
    if stage != "hmm":
        links_per_word = min(max(affordable, _FEWEST_LINKS_PER_WORD), _MOST_LINKS_PER_WORD)
    tension = float(settings.tension if stage == "ibm2" else 0)
    step = _Step(
        model.training_parameters(workforce.threads, is_coarse=is_coarse),
        Pass(
            stage == "hmm",
            tension,
            True,
            settings.by_agreement,
            links_per_word,
            model.n_iterations * 1_000_003,
        ),
        settings.is_refined,
        max(1, min(corpus.n_source_tokens // _JUMP_TOKENS, _MAX_JUMP_STRIDE)),
    )
    pair_counts = CountSum()
    nulls = np.zeros(len(model.languages[0])), np.zeros(len(model.languages[1]))
    jump_counts = np.zeros((2, *np.shape(JumpCounts.zeros())))
    label = f"{stage} {model.n_iterations + 1}/{len(stages)}"
    for found in progress(workforce.advance(_expect, step), label, len(corpus.shards)):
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
    counts = _pruned(pair_counts.result(), model)
    return replace(
        model, counts=counts, null_counts=nulls, jumps=jumps, n_iterations=model.n_iterations + 1
    )


def _expect(
    shared: _Step, number: int, shard: Shard, own: SoftLinks | None
) -> tuple[SoftLinks | None, _Statistics]:
    seed, counts_jumps = shared.step.seed + 7919 * number, number % shared.jump_stride == 0
    step = shared.step._replace(seed=seed, counts_jumps=counts_jumps)
    found = infer(shared.parameters, shard, own, step)
    links = found.links
    statistics = _Statistics(
        links.counts(shard).summed(),
        [_by_word(shard.source, links.source_nulls), _by_word(shard.target, links.target_nulls)],
        np.array([found.forward_jumps, found.reverse_jumps]),
    )
    return (links if shared.keeps_links else None), statistics


def _by_word(tokens: Int32s, weights: Float32s) -> tuple[Int64s, Float64s]:
    sums = np.bincount(tokens, weights)
    words = np.flatnonzero(sums)
    return words, sums[words].astype(np.float64)


def _pruned(counts: Counts, model: Model) -> Counts:
    """Without the pairs that are not one whole link, and next to nothing to both their words."""
    floors = [
        np.minimum(totals * _NEGLIGIBLE_SHARE, 1).astype(np.float32)
        for totals in counts.totals(*map(len, model.languages))
    ]
    return counts.select(
        (counts.forward >= floors[0][counts.source]) | (counts.reverse >= floors[1][counts.target])
    )
