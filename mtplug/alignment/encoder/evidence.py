"""An encoder that is fitted to a language pair: using it, saving it and loading it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from itertools import pairwise

import numpy as np

from mtplug._errors import ModelError
from mtplug.alignment.corpus.shards import TextBatch
from mtplug.alignment.corpus.similarities import Similarities
from mtplug.alignment.encoder.loading import EncoderIdentity
from mtplug.alignment.encoder.network import Encoder
from mtplug.alignment.encoder.projection import Projection
from mtplug.alignment.encoder.similarity import SentenceVectors, find_similarities
from mtplug.storage.folder import Part

PART_NAME = "encoder"
_SIDES = ("source", "target")


def encode_batch(
    encoder: Encoder, batch: TextBatch, threads: int | None
) -> tuple[SentenceVectors, SentenceVectors]:
    """The vectors of both sides. They are encoded together, so that batches are better filled."""
    sentences = [
        tokens[start:end]
        for tokens, starts in zip(batch.tokens, batch.starts, strict=True)
        for start, end in pairwise(starts)
    ]
    words, n_source = encoder.encode(sentences, threads), len(batch.tokens[0])
    source, target = words.between(0, n_source), words.between(n_source, len(words.starts) - 1)
    return (
        SentenceVectors(words=source, starts=np.array(batch.starts[0], np.int64)),
        SentenceVectors(words=target, starts=np.array(batch.starts[1], np.int64)),
    )


@dataclass(frozen=True, eq=False)
class EncoderEvidence:
    """What an aligner keeps about its encoder. The network's weights are not saved with it."""

    identity: EncoderIdentity
    projections: tuple[Projection, Projection]
    trust: float
    # Loads the network on its first call, so that a model's tables can be read without it.
    get_encoder: Callable[[], Encoder]

    def similarities(self, batch: TextBatch, threads: int | None) -> Similarities:
        sides = encode_batch(self.get_encoder(), batch, threads)
        return find_similarities(sides, self.projections, self.trust)

    def to_part(self) -> Part:
        arrays = {
            f"{side}_{name}": array
            for side, projection in zip(_SIDES, self.projections, strict=True)
            for name, array in projection._asdict().items()
        }
        return Part(settings={**self.identity._asdict(), "trust": self.trust}, arrays=arrays)

    @classmethod
    def from_part(cls, part: Part, location: str | None) -> "EncoderEvidence":
        """`location` names a copy of the encoder, to use instead of the one that was saved."""
        source, target = (
            Projection(
                mean=part.arrays[f"{side}_mean"].astype(np.float32),
                matrix=part.arrays[f"{side}_matrix"].astype(np.float32),
            )
            for side in _SIDES
        )
        arrays, size, trust = (*source, *target), len(source.mean), float(part.settings["trust"])
        if [array.shape for array in arrays] != [(size,), (size, size)] * 2:
            raise ValueError("the projections do not fit each other")
        if not (0 <= trust <= 1 and all(np.isfinite(array).all() for array in arrays)):
            raise ValueError("the projections or the trust are out of range")
        identity = EncoderIdentity(
            name=str(part.settings["name"]),
            revision=part.settings["revision"],
            checksum=int(part.settings["checksum"]),
        )
        return cls(
            identity=identity,
            projections=(source, target),
            trust=trust,
            get_encoder=cache(partial(_reopen, identity, size, location)),
        )


def _reopen(identity: EncoderIdentity, n_dimensions: int, location: str | None) -> Encoder:
    name, revision, checksum = identity
    encoder = Encoder(name, revision) if location in (None, name) else Encoder(str(location))
    if (encoder.identity.checksum, encoder.n_dimensions) != (checksum, n_dimensions):
        raise ModelError(
            f"the weights of {location or name} are not those of the encoder that this model "
            f"was trained with ({name}{f', revision {revision}' if revision else ''}); "
            "name a copy of that one with --encoder, or train again"
        )
    return encoder
