"""Fitting an encoder to a corpus. The surest statistical links stand in for labels."""

import logging
import math
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float16s, Int64s
from mtplug.alignment.corpus.flat_links import FlatLinks
from mtplug.alignment.corpus.shards import Corpus, Shard
from mtplug.alignment.corpus.similarities import Similarities
from mtplug.alignment.decoding.decoder import LinkDecoder, decode
from mtplug.alignment.decoding.settings import Decoding
from mtplug.alignment.em.model import AlignmentModel
from mtplug.alignment.encoder.evidence import EncoderEvidence, encode_batch
from mtplug.alignment.encoder.network import Encoder
from mtplug.alignment.encoder.projection import Projection, fit_projections
from mtplug.alignment.encoder.similarity import SentenceVectors, find_similarities

_SAMPLE_TOKENS = 50_000  # Source tokens whose vectors, and their targets', are held in memory.
_SURE = Decoding(threshold=0.8, attach=False)
# With fewer sentence pairs than the first, the encoder is trusted as it is. With fewer than the
# second, its vectors are only centred. Both were chosen on short runs of the `learn.gold` lines.
_MIN_FOR_TRUST, _MIN_FOR_PROJECTIONS = 10, 200
# The trust grows from 0 to 1 between these two agreements. On the `learn.gold` lines, full trust
# was best from about the second up, and less below that.
_NO_AGREEMENT, _FULL_AGREEMENT = 0.05, 0.47

_log = logging.getLogger(__name__)


class _EncodedShard(NamedTuple):
    shard: Shard
    sides: tuple[SentenceVectors, SentenceVectors]
    links: FlatLinks  # The sure ones.


class CorpusSimilarities:
    """The similarities of each shard of the training text, encoded when they are asked for."""

    def __init__(
        self, encoder: Encoder, corpus: Corpus, model: AlignmentModel, threads: int | None
    ) -> None:
        """Calibrate the encoder on a sample of the corpus, with the links that `model` gives."""
        self._corpus, self._threads = corpus, threads
        decoder, sample = LinkDecoder.of(model, _SURE, model.features), {}
        for number in _sample_numbers(corpus):
            shard = corpus.shard(number)
            sides = encode_batch(encoder, corpus.batch(number), threads)
            sample[number] = _EncodedShard(shard, sides, decode(decoder, shard).links)
        self.evidence = _calibrate(encoder, list(sample.values()))
        self._kept = {
            number: find_similarities(one.sides, self.evidence.projections, self.evidence.trust)
            for number, one in sample.items()
        }

    @property
    def is_complete(self) -> bool:
        """Whether the corpus is so small that all its similarities are in memory."""
        return len(self._kept) == len(self._corpus.shards)

    def of(self, shard_number: int, *, keep: bool = False) -> Similarities:
        """With `keep`, a shard that will be asked for again is not encoded twice."""
        found = self._kept.get(shard_number)
        if found is None:
            batch = self._corpus.batch(shard_number)
            found = self.evidence.similarities(batch, self._threads)
        if keep:
            self._kept[shard_number] = found
        return found


def _sample_numbers(corpus: Corpus) -> list[int]:
    """Shards that are spread evenly over the corpus."""
    n_shards = len(corpus.shards)
    n_chosen = min(n_shards, math.ceil(n_shards * _SAMPLE_TOKENS / max(corpus.n_source_tokens, 1)))
    return [number * n_shards // n_chosen for number in range(n_chosen)]


def _calibrate(encoder: Encoder, sample: list[_EncodedShard]) -> EncoderEvidence:
    """The agreement is measured on links that the projections under test have not seen."""
    nothing = np.empty((0, encoder.n_dimensions), np.float16)
    source, target = (
        Projection.centering(
            np.concatenate([nothing, *(one.sides[side].words.vectors for one in sample)])
        )
        for side in (0, 1)
    )
    projections, trust = (source, target), 1.0
    n_sentences = sum(int(np.count_nonzero(one.shard.lengths()[0])) for one in sample)
    tested = projections
    if n_sentences >= _MIN_FOR_PROJECTIONS:
        tested = fit_projections(projections, *_linked_vectors(sample, every=2))
        projections = fit_projections(projections, *_linked_vectors(sample, every=1))
    if n_sentences >= _MIN_FOR_TRUST:
        agreement = _agreement(sample, tested)
        trust = min(max((agreement - _NO_AGREEMENT) / (_FULL_AGREEMENT - _NO_AGREEMENT), 0.0), 1.0)
        _report(agreement, trust)
    return EncoderEvidence(
        identity=encoder.identity, projections=projections, trust=trust, get_encoder=lambda: encoder
    )


def _sentence_numbers(links: FlatLinks | Similarities) -> Int64s:
    return np.repeat(np.arange(len(links.starts) - 1), np.diff(links.starts))


def _linked_vectors(sample: list[_EncodedShard], *, every: int) -> tuple[Float16s, Float16s]:
    """The source and target vectors of the links in one sentence pair of `every`."""
    sources, targets = [], []
    for shard, sides, links in sample:
        source_rows, target_rows = shard.tokens(links)
        is_chosen = _sentence_numbers(links) % every == 0
        sources.append(sides[0].words.means(source_rows[is_chosen]))
        targets.append(sides[1].words.means(target_rows[is_chosen]))
    return np.concatenate(sources), np.concatenate(targets)


def _agreement(sample: list[_EncodedShard], projections: tuple[Projection, Projection]) -> float:
    """The encoder's mean probability of the sure links in the odd-numbered sentence pairs.

    It is corrected for chance, as Cohen's kappa is, since any encoder does well in short sentences.
    """
    total, by_chance, n_links = 0.0, 0.0, 0
    for shard, sides, links in sample:
        found = find_similarities(sides, projections, trust=1.0)
        sources, targets = shard.tokens(links)
        sentences = _sentence_numbers(links)
        tested = (sources << 32 | targets)[sentences % 2 == 1]
        n_cells = np.multiply(*shard.lengths())[sentences[sentences % 2 == 1]]
        by_chance += float((n_cells**-0.5).sum())
        sources, targets = shard.tokens(found.cells())
        total += float(found.probabilities[np.isin(sources << 32 | targets, tested)].sum())
        n_links += len(tested)
    if by_chance >= n_links:  # No link could have been wrong.
        return _FULL_AGREEMENT
    return max(total - by_chance, 0.0) / (n_links - by_chance)


def _report(agreement: float, trust: float) -> None:
    message = "the encoder agrees with %.0f%% of the surest statistical links"
    if trust:
        _log.info(message + ", so its trust is %.2f", 100 * agreement, trust)
    else:
        _log.warning(message + ", so it is not used; does it know both languages?", 100 * agreement)
