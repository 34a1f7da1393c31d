"""Choosing each sentence pair's links from the two directions' posteriors."""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Float64s, Int64s
from mtplug.alignment.corpus.language import Description
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.decoding.attachment import Roles, Side, attachments, find_roles
from mtplug.alignment.decoding.symmetrization import FlatLinks, symmetrize_flat
from mtplug.alignment.em.model import Model
from mtplug.alignment.kernels.inference import Parameters, Pass, infer
from mtplug.alignment.settings import MIN_THRESHOLD, Decoding


class Decoder(NamedTuple):
    """A model, made ready for the words that some shards are numbered by."""

    parameters: Parameters
    step: Pass
    roles: tuple[Roles, Roles]
    log_link_prior: float
    decoding: Decoding

    @classmethod
    def of(
        cls, model: Model, decoding: Decoding, words: tuple[Description, Description]
    ) -> "Decoder":
        settings = model.settings
        stage = settings.stages[model.n_iterations - 1]
        tension = float(settings.tension if stage == "ibm2" else 0)
        step = Pass(stage == "hmm", tension, False, False, 1 / MIN_THRESHOLD, 0)
        roles = find_roles(model, 0, words[0]), find_roles(model, 1, words[1])
        return cls(
            model.parameters(words), step, roles, float(np.log1p(-settings.null_prior)), decoding
        )


class Decoded(NamedTuple):
    links: FlatLinks
    probabilities: Float32s  # By link.
    scores: Float64s  # By sentence pair.


def decode(decoder: Decoder, shard: Shard, subtracted: SoftLinks | None = None) -> Decoded:
    """Align a shard. Each sentence pair's result is independent of the others."""
    found = infer(decoder.parameters, shard, subtracted, decoder.step)
    soft, decoding = found.links, decoder.decoding
    sources, targets = soft.tokens(shard)
    probabilities = {"forward": soft.forward, "reverse": soft.reverse}.get(
        decoding.method, (soft.forward + soft.reverse) / 2
    )
    if decoding.method == "posterior":
        chosen = np.flatnonzero(probabilities >= decoding.threshold)
    else:
        chosen = _combine(shard, soft, sources, targets, decoding.method)
    sources, targets, probabilities = sources[chosen], targets[chosen], probabilities[chosen]
    if decoding.method == "posterior" and decoding.attach:
        source = Side(shard.source, shard.source_starts, sources)
        target = Side(shard.target, shard.target_starts, targets)
        new_sources, source_joins = attachments(decoder.roles[0], source, target)
        new_targets, target_joins = attachments(decoder.roles[1], target, source)
        sources = np.concatenate([sources, new_sources, sources[target_joins]])
        targets = np.concatenate([targets, targets[source_joins], new_targets])
        probabilities = np.concatenate(
            [probabilities, probabilities[source_joins], probabilities[target_joins]]
        )
        order = np.argsort(sources << 32 | targets, kind="stable")
        sources, targets, probabilities = sources[order], targets[order], probabilities[order]
    n_source, n_target = shard.lengths()
    scores = (
        found.log_ratios.sum(axis=1) / np.maximum(n_source + n_target, 1) + decoder.log_link_prior
    )
    scores[n_source == 0] = -np.inf
    return Decoded(shard.positions(sources, targets), np.minimum(probabilities, 1), scores)


def _combine(
    shard: Shard, soft: SoftLinks, sources: Int64s, targets: Int64s, method: str
) -> Int64s:
    """The soft links that one direction chooses, or a heuristic takes from both."""
    forward = _best_links(targets, soft.forward, soft.target_nulls)
    reverse = _best_links(sources, soft.reverse, soft.source_nulls)
    if method in ("forward", "reverse"):
        return forward if method == "forward" else reverse
    directions = (shard.positions(sources[rows], targets[rows]) for rows in (forward, reverse))
    merged_sources, merged_targets = shard.tokens(
        symmetrize_flat(next(directions), next(directions), method)
    )
    return np.searchsorted(sources << 32 | targets, merged_sources << 32 | merged_targets)


def _best_links(observed: Int64s, posteriors: Float32s, null_posteriors: Float32s) -> Int64s:
    """For each observed token, its likeliest link, unless the empty word is likelier."""
    best = null_posteriors.copy()
    np.maximum.at(best, observed, posteriors)
    rows = np.flatnonzero((posteriors == best[observed]) & (posteriors >= MIN_THRESHOLD))
    return np.sort(rows[np.unique(observed[rows], return_index=True)[1]])
