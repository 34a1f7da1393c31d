"""Following the entries of words that the training text says next to nothing about.

Counts alone cannot do that. In a short text no pair of words can be much likelier than chance, so
the preference for short jumps would overrule any count.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools
from mtplug.alignment.corpus.language import Language, WordFeatures, at_ids
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.evidence.dictionary.evidence import DictionaryEvidence
from mtplug.alignment.evidence.dictionary.phrases import Headwords
from mtplug.alignment.evidence.dictionary.search import EntrySearch
from mtplug.alignment.names.cells import CellPosteriors, codes_of, is_among

# A weight, times the trust. It was set so that an inflected form or a tie falls short.
_MIN_WEIGHT = 0.6
# In the training text. On the `learn.gold` lines of Russian, 1 and no limit scored nearly alike.
_MAX_FREQUENCY = 3


class EntryReviser(NamedTuple):
    """All that it takes to revise shards that are numbered by one pair of vocabularies."""

    search: EntrySearch
    headwords: tuple[Headwords, Headwords]
    is_rare: tuple[Bools, Bools]  # By side and word.
    trust: float

    @classmethod
    def of(
        cls,
        dictionary: DictionaryEvidence,
        words: tuple[Sequence[str], Sequence[str]],
        features: tuple[WordFeatures, WordFeatures],
        languages: tuple[Language, Language],
    ) -> "EntryReviser":
        source, target = (
            at_ids(language.frequencies, known.ids) <= _MAX_FREQUENCY
            for language, known in zip(languages, features, strict=True)
        )
        return cls(
            search=dictionary.search,
            headwords=dictionary.search.headwords_of(words),
            is_rare=(source, target),
            trust=dictionary.trust or 0.0,
        )

    def revise(self, shard: Shard, soft: SoftLinks) -> SoftLinks:
        """The posteriors with the sure entries of rare words linked, and their rivals lowered."""
        _, sources, targets, _, certainties = self.search.find(shard, self.headwords)
        is_sure = certainties * self.trust >= _MIN_WEIGHT
        is_sure &= self.is_rare[0][shard.source[sources]] & self.is_rare[1][shard.target[targets]]
        if not is_sure.any():
            return soft
        targets = targets + len(shard.source)
        listed, posteriors = codes_of(sources, targets), CellPosteriors(shard, soft)
        is_settled = np.zeros(len(shard.source) + len(shard.target), np.bool_)
        is_settled[sources[is_sure]] = is_settled[targets[is_sure]] = True
        links = posteriors.linked()
        is_rival = is_settled[links.sources] | is_settled[links.targets]
        rivals = codes_of(links.sources[is_rival], links.targets[is_rival])
        return posteriors.revised(raised=listed[is_sure], lowered=rivals[~is_among(rivals, listed)])
