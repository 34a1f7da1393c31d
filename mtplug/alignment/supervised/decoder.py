"""Decoding a shard with what was learned from the gold."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from mtplug._arrays import Float64s, Int8s
from mtplug.alignment.corpus.language import WordFeatures
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.corpus.similarities import Similarities
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.decoding.decoder import Decoded, LinkDecoder, choose_links, infer_links
from mtplug.alignment.decoding.settings import Decoding
from mtplug.alignment.em.model import SIDES, AlignmentModel
from mtplug.alignment.supervised.classifier import LinkClassifier
from mtplug.alignment.supervised.evidence import ShardEvidence
from mtplug.alignment.supervised.words import PairStatistics, WordProfiles

# The links that these settings give are a feature, so a user's threshold must not change them.
_PLAIN = Decoding(method="posterior", threshold=0.45, attach=True)


class ShardInput(NamedTuple):
    """A shard, and what comes with it into decoding."""

    shard: Shard
    cases: Int8s
    left_out: SoftLinks | None
    similarities: Similarities | None
    revise: Callable[[Shard, SoftLinks], SoftLinks] | None


class SupervisedDecoder(NamedTuple):
    """A `LinkDecoder` with all else that is known of the words that its shards are numbered by."""

    decoder: LinkDecoder
    words: tuple[WordProfiles, WordProfiles]
    pairs: PairStatistics

    @classmethod
    def of(
        cls,
        decoder: LinkDecoder,
        model: AlignmentModel,
        pairs: PairStatistics,
        words: tuple[Sequence[str], Sequence[str]],
        features: tuple[WordFeatures, WordFeatures],
    ) -> "SupervisedDecoder":
        source, target = (
            WordProfiles.of(model, side, words[side], features[side]) for side in SIDES
        )
        return cls(decoder=decoder, words=(source, target), pairs=pairs)

    def gather(self, given: ShardInput) -> tuple[ShardEvidence, Float64s]:
        """The evidence, and each sentence pair's score."""
        shard, cases, left_out, similarities, revise = given
        soft, scores = infer_links(self.decoder, shard, left_out, similarities, revise)
        evidence = ShardEvidence(
            shard=shard,
            cases=cases,
            soft=soft,
            plain=choose_links(self.decoder._replace(decoding=_PLAIN), shard, soft, similarities)[
                0
            ],
            left_out=left_out,
            similarities=similarities,
            words=self.words,
            pairs=self.pairs,
        )
        return evidence, scores

    def decode(self, classifier: LinkClassifier, given: ShardInput) -> Decoded:
        """Each sentence pair's result is independent of the others."""
        evidence, scores = self.gather(given)
        links = classifier.choose(evidence, self.decoder.decoding, self.decoder.roles)
        return Decoded(
            links=given.shard.positions(*links.tokens), probabilities=links.values, scores=scores
        )
