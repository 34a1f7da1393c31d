"""The filtering miner, joined to the transliterator that its stopping rule needs."""

import logging
from collections.abc import Sequence

import numpy as np

from mtplug.mining.candidates import lack_of_words, read_candidates
from mtplug.mining.other_methods.filtering import filter_pairs
from mtplug.mining.results import LabelledPairs, MinedPairs
from mtplug.text.corpora.links import Links
from mtplug.text.lines import Text
from mtplug.text.wordlists.reader import Columns, WordList
from mtplug.transliteration.joint.training import train_quietly

_TRIAL_ORDER = 3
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
    scores, accepted = filter_pairs(pairs, _train_and_spell)
    if not accepted.any():
        cause = lack_of_words(pairs) or "one half of the pairs does not teach to spell the other"
        _log.warning("nothing to mine: %s", cause)
    return MinedPairs(
        LabelledPairs(written, scores=scores.astype(np.float32), is_accepted=accepted)
    )


def _train_and_spell(pairs: Sequence[tuple[str, str]], words: Sequence[str]) -> list[str]:
    engine = train_quietly(pairs, order=_TRIAL_ORDER)
    if engine is None:
        return list(words)
    results = engine.stream(engine.read(words), 1, threads=None)
    return [candidates[0].text if candidates else "" for _, candidates in results]
