"""The filtering miner, joined to the transliterator that its stopping rule needs."""

import logging

import numpy as np

from mtplug.mining.candidates import read_candidates
from mtplug.mining.filtering import filter_pairs
from mtplug.mining.results import MinedPairs
from mtplug.text.lines import Text
from mtplug.text.links import Links
from mtplug.text.wordlists import Columns, WordList
from mtplug.transliteration.training import train_and_spell

_log = logging.getLogger(__name__)


def mine_by_filtering(
    source: WordList,
    target: Text | None = None,
    *,
    links: Links | None = None,
    columns: Columns = None,
) -> MinedPairs:
    """Mine by dropping the least likely pairs, round after round. It suits lists of linked words.

    The candidates are given as for `mine`. A pair's `probability` is a score for ranking: its
    joint probability per character, in the last round that it took part in.
    """
    pairs, written = read_candidates(source, target, links, columns)
    scores, accepted = filter_pairs(pairs, train_and_spell)
    if not accepted.any():
        _log.warning("nothing to mine: one half of the pairs does not teach how to spell the other")
    return MinedPairs(written, scores.astype(np.float32), accepted)
