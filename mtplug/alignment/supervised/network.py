"""A network that gives a cell's probability of being a link.

It is wide and deep (Cheng et al. 2016). With x for the features, the log odds are

    output . max(0, bias + x weights + embeddings of the word keys) + weights of the pattern keys.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mtplug._arrays import Float32s, Int32s, Int64s
from mtplug._jit import kernel
from mtplug._vectors import LANES, larger, load, splat, total
from mtplug.alignment.supervised.features import Inputs
from mtplug.alignment.supervised.words import Hashes

N_HIDDEN = 3 * LANES  # The kernel is written for three vectors.
_N_BUCKETS = 1 << 20


@dataclass(frozen=True, eq=False)
class KeyIndex:
    """Numbers the keys that were seen in the gold from 1, by their hashes' lowest bits."""

    buckets: Int32s

    @classmethod
    def of(cls, *keys: Hashes) -> "KeyIndex":
        seen = np.concatenate([some.ravel() for some in keys])
        return cls(np.unique(seen % _N_BUCKETS).astype(np.int32))

    def __len__(self) -> int:
        return len(self.buckets) + 1

    def numbers(self, keys: Hashes) -> Int32s:
        """It is 0 for any other key."""
        return self._table.take(keys & np.uint32(_N_BUCKETS - 1))

    @cached_property
    def _table(self) -> Int32s:
        table = np.zeros(_N_BUCKETS, np.int32)
        table[self.buckets] = np.arange(1, len(self))
        return table


class NetworkWeights(NamedTuple):
    """The terms of the equation above."""

    weights: Float32s  # [feature, hidden unit]
    bias: Float32s
    embeddings: Float32s  # [word key, hidden unit]
    output: Float32s  # By hidden unit, and then the output's own bias.
    pattern_weights: Float32s


class NumberedInputs(NamedTuple):
    """`Inputs` as the kernel reads them."""

    sources: Int64s
    targets: Int64s
    features: Float32s  # [feature, cell]
    source_words: Int32s  # [token, kind]: rows of the embeddings.
    target_words: Int32s
    patterns: Int32s  # [kind, cell]

    @classmethod
    def of(cls, inputs: Inputs, words: KeyIndex, patterns: KeyIndex) -> "NumberedInputs":
        return cls(
            sources=inputs.tokens[0],
            targets=inputs.tokens[1],
            features=np.array(list(inputs.features.values()), np.float32),
            source_words=words.numbers(inputs.word_keys[0]),
            target_words=words.numbers(inputs.word_keys[1]),
            patterns=patterns.numbers(inputs.pattern_keys),
        )


@dataclass(frozen=True, eq=False)
class LinkNetwork:
    """Weights, with the keys that they belong to."""

    weights: NetworkWeights
    words: KeyIndex
    patterns: KeyIndex

    def probabilities(self, inputs: Inputs) -> Float32s:
        if len(inputs.features) != len(self.weights.weights):
            raise ValueError("the network was made for other features")
        return apply_network(self.weights, NumberedInputs.of(inputs, self.words, self.patterns))

    def to_arrays(self) -> dict[str, Any]:
        keys = {"word_keys": self.words.buckets, "pattern_keys": self.patterns.buckets}
        return self.weights._asdict() | keys

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any], prefix: str, n_features: int) -> "LinkNetwork":
        """Take saved arrays. The kernel checks no bounds, so all is checked here."""
        words, patterns = (
            KeyIndex(arrays[prefix + name].astype(np.int32))
            for name in ("word_keys", "pattern_keys")
        )
        for keys in (words.buckets, patterns.buckets):
            if keys.ndim != 1 or not ((keys >= 0) & (keys < _N_BUCKETS)).all():
                raise ValueError("a key is out of range")
        weights = NetworkWeights._make(
            np.ascontiguousarray(arrays[prefix + name], np.float32)
            for name in NetworkWeights._fields
        )
        shapes = [(n_features, N_HIDDEN), (N_HIDDEN,), (len(words), N_HIDDEN)]
        if [array.shape for array in weights] != [*shapes, (N_HIDDEN + 1,), (len(patterns),)]:
            raise ValueError("the weights do not fit each other")
        if not all((np.abs(array) < 1e6).all() for array in weights):
            raise ValueError("a weight is out of range")
        return cls(weights=weights, words=words, patterns=patterns)


@kernel
def apply_network(network: NetworkWeights, inputs: NumberedInputs) -> Float32s:
    """Each cell's probability, which depends on no other cell."""
    weights, embeddings = network.weights.ravel(), network.embeddings.ravel()
    bias, output, zero = network.bias, network.output, splat(0)
    found = np.empty(len(inputs.sources), np.float32)
    for cell in range(len(found)):
        a, b, c = load(bias, 0), load(bias, LANES), load(bias, 2 * LANES)
        for feature in range(len(inputs.features)):
            value, at = splat(inputs.features[feature, cell]), feature * N_HIDDEN
            a += value * load(weights, at)
            b += value * load(weights, at + LANES)
            c += value * load(weights, at + 2 * LANES)
        for kind in range(inputs.source_words.shape[1]):
            one = inputs.source_words[inputs.sources[cell], kind] * N_HIDDEN
            other = inputs.target_words[inputs.targets[cell], kind] * N_HIDDEN
            a += load(embeddings, one) + load(embeddings, other)
            b += load(embeddings, one + LANES) + load(embeddings, other + LANES)
            c += load(embeddings, one + 2 * LANES) + load(embeddings, other + 2 * LANES)
        log_odds = output[N_HIDDEN] + total(
            larger(a, zero) * load(output, 0)
            + larger(b, zero) * load(output, LANES)
            + larger(c, zero) * load(output, 2 * LANES)
        )
        for kind in range(len(inputs.patterns)):
            log_odds += network.pattern_weights[inputs.patterns[kind, cell]]
        found[cell] = 1 / (1 + np.exp(-log_odds))
    return found
