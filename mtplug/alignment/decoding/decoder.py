"""Choosing each sentence pair's links from the two directions' posteriors."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Float64s, Int64s
from mtplug.alignment.corpus.flat_links import FlatLinks
from mtplug.alignment.corpus.language import WordFeatures
from mtplug.alignment.corpus.ranges import equal_rows
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.corpus.similarities import Similarities
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.decoding.attachment import LinkedSide, WordRoles, attachments, find_roles
from mtplug.alignment.decoding.settings import MIN_THRESHOLD, Decoding
from mtplug.alignment.decoding.symmetrization import symmetrize_flat
from mtplug.alignment.em.model import SOURCE, TARGET, AlignmentModel
from mtplug.alignment.kernels.inference import KernelParameters, PassOptions, infer

# How clear the encoder must be about an unlinked word's best match. On the `learn.gold` lines of
# XL-WA, 0.6 gained nothing and this gained 0.3 points of AER.
_MIN_SHARE = 0.9


class LinkDecoder(NamedTuple):
    """All that `decode` needs, for shards that are numbered by one pair of vocabularies."""

    parameters: KernelParameters
    options: PassOptions
    roles: tuple[WordRoles, WordRoles]
    log_link_prior: float  # The log probability that a word does not come from the empty word.
    decoding: Decoding

    @classmethod
    def of(
        cls, model: AlignmentModel, decoding: Decoding, features: tuple[WordFeatures, WordFeatures]
    ) -> "LinkDecoder":
        """A decoder for the words that have these features."""
        settings, stage = model.settings, model.last_stage
        return cls(
            parameters=model.parameters(features),
            options=PassOptions(
                is_hmm=stage == "hmm",
                tension=settings.tension_in(stage),
                links_per_word=1 / MIN_THRESHOLD,
            ),
            roles=(
                find_roles(model, SOURCE, features[SOURCE]),
                find_roles(model, TARGET, features[TARGET]),
            ),
            log_link_prior=float(np.log1p(-settings.null_prior)),
            decoding=decoding,
        )


class Decoded(NamedTuple):
    """The alignments of one shard."""

    links: FlatLinks
    probabilities: Float32s  # By link.
    scores: Float64s  # By sentence pair.


class _TokenLinks(NamedTuple):
    """Links as positions in a shard's arrays of tokens, sorted by source and then by target."""

    sources: Int64s
    targets: Int64s
    probabilities: Float32s


def decode(
    decoder: LinkDecoder,
    shard: Shard,
    left_out: SoftLinks | None = None,
    similarities: Similarities | None = None,
    revise: Callable[[Shard, SoftLinks], SoftLinks] | None = None,
) -> Decoded:
    """Align a shard. Each sentence pair's result is independent of the others.

    The counts in `left_out` are subtracted from the model for their own sentence pair.
    `revise` may change the posteriors before links are chosen from them.
    """
    soft, scores = infer_links(decoder, shard, left_out, similarities, revise)
    links, probabilities = choose_links(decoder, shard, soft, similarities)
    return Decoded(links=links, probabilities=probabilities, scores=scores)


def infer_links(
    decoder: LinkDecoder,
    shard: Shard,
    left_out: SoftLinks | None,
    similarities: Similarities | None,
    revise: Callable[[Shard, SoftLinks], SoftLinks] | None,
) -> tuple[SoftLinks, Float64s]:
    """The first half of `decode`: the posteriors, and each sentence pair's score."""
    found = infer(decoder.parameters, shard, left_out, decoder.options, similarities)
    n_source, n_target = shard.lengths()
    scores = (
        found.log_ratios.sum(axis=1) / np.maximum(n_source + n_target, 1) + decoder.log_link_prior
    )
    scores[n_source == 0] = -np.inf
    return found.links if revise is None else revise(shard, found.links), scores


def choose_links(
    decoder: LinkDecoder, shard: Shard, soft: SoftLinks, similarities: Similarities | None
) -> tuple[FlatLinks, Float32s]:
    """The second half of `decode`: the links, and their probabilities."""
    links = _apply_method(shard, soft, decoder.decoding)
    if decoder.decoding.method == "posterior" and decoder.decoding.attach:
        links = _attach_function_words(shard, links, decoder.roles)
        if similarities is not None:
            links = _attach_similar_words(shard, links, similarities)
    return shard.positions(links.sources, links.targets), np.minimum(links.probabilities, 1)


def _apply_method(shard: Shard, soft: SoftLinks, decoding: Decoding) -> _TokenLinks:
    sources, targets = soft.tokens(shard)
    probabilities = {"forward": soft.forward, "reverse": soft.reverse}.get(
        decoding.method, (soft.forward + soft.reverse) / 2
    )
    if decoding.method == "posterior":
        chosen = np.flatnonzero(probabilities >= decoding.threshold)
    else:
        chosen = _combine(shard, soft, sources, targets, decoding.method)
    return _TokenLinks(
        sources=sources[chosen], targets=targets[chosen], probabilities=probabilities[chosen]
    )


def _attach_function_words(
    shard: Shard, links: _TokenLinks, roles: tuple[WordRoles, WordRoles]
) -> _TokenLinks:
    """Add the links of `attachments`, each with the probability of the link that it joins."""
    sources, targets, probabilities = links
    source = LinkedSide(words=shard.source, starts=shard.source_starts, linked=sources)
    target = LinkedSide(words=shard.target, starts=shard.target_starts, linked=targets)
    new_sources, source_joins = attachments(roles[SOURCE], source, target)
    new_targets, target_joins = attachments(roles[TARGET], target, source)
    sources = np.concatenate([sources, new_sources, sources[target_joins]])
    targets = np.concatenate([targets, targets[source_joins], new_targets])
    probabilities = np.concatenate(
        [probabilities, probabilities[source_joins], probabilities[target_joins]]
    )
    order = np.argsort(sources << 32 | targets, kind="stable")
    return _TokenLinks(
        sources=sources[order], targets=targets[order], probabilities=probabilities[order]
    )


def _attach_similar_words(
    shard: Shard, links: _TokenLinks, similarities: Similarities
) -> _TokenLinks:
    """An unlinked token joins its neighbour's link, if that leads to its own best match by far."""
    codes, cells = links.sources << 32 | links.targets, shard.tokens(similarities.cells())
    cell_codes = cells[0] << 32 | cells[1]
    all_codes, probabilities = [codes], [links.probabilities]
    for own, linked, step in ((cells[0], links.sources, 1 << 32), (cells[1], links.targets, 1)):
        is_clear = similarities.trust * similarities.shares(own) >= _MIN_SHARE
        found = cell_codes[is_clear & ~np.isin(own, linked)]
        for neighbours in (found + step, found - step):
            rows, joined = equal_rows(neighbours, codes)
            all_codes.append(found[rows])
            probabilities.append(links.probabilities[joined])
    codes, rows = np.unique(np.concatenate(all_codes), return_index=True)
    return _TokenLinks(
        sources=codes >> 32,
        targets=codes & 0xFFFFFFFF,
        probabilities=np.concatenate(probabilities)[rows],
    )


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
