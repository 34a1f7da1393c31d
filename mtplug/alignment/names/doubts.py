"""Picking the sentence pairs that deserve a second look, which in a large corpus are few."""

from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Int8s, Int64s
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.names.cells import Cells

# From 0.7 to 0.9 scored alike on the `learn.gold` lines.
_FIRM_AGREEMENT = 0.8


class Excerpt(NamedTuple):
    """Some of a shard's sentence pairs."""

    shard: Shard
    cases: Int8s
    soft: SoftLinks
    originals: Int64s  # Each token's number in the whole shard, counting both sides as one list.

    @classmethod
    def of(cls, shard: Shard, cases: Int8s, soft: SoftLinks, is_chosen: Bools) -> "Excerpt":
        sources, source_starts = _rows(shard.source_starts, is_chosen)
        targets, target_starts = _rows(shard.target_starts, is_chosen)
        links, link_starts = _rows(soft.starts, is_chosen)
        originals = np.append(sources, targets + len(shard.source))
        return cls(
            shard=Shard(
                source=shard.source[sources],
                source_starts=source_starts,
                target=shard.target[targets],
                target_starts=target_starts,
            ),
            cases=cases[originals],
            soft=SoftLinks(
                starts=link_starts,
                sources=soft.sources[links],
                targets=soft.targets[links],
                forward=soft.forward[links],
                reverse=soft.reverse[links],
                source_nulls=soft.source_nulls[sources],
                target_nulls=soft.target_nulls[targets],
            ),
            originals=originals,
        )


def find_firm(links: Cells, n_tokens: int) -> Bools:
    """Which tokens have just one link, and one that both directions are sure of."""
    is_firm, firm = np.zeros(n_tokens, np.bool_), links.agreements >= _FIRM_AGREEMENT
    is_firm[links.sources[firm]] = is_firm[links.targets[firm]] = True
    n_links = np.bincount(np.append(links.sources, links.targets), minlength=n_tokens)
    return np.asarray(is_firm & (n_links == 1))


def _rows(starts: Int64s, is_chosen: Bools) -> tuple[Int64s, Int64s]:
    """The items of the chosen sentences, and where each sentence starts among them."""
    lengths = np.diff(starts)
    rows = np.flatnonzero(np.repeat(is_chosen, lengths))
    return rows, np.append(0, np.cumsum(lengths[is_chosen]))
