"""What the statistical model knows of words and of pairs of words, outside any sentence."""

import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Float32s, Int32s, Int64s
from mtplug._jit import kernel
from mtplug.alignment.corpus.counts import Counts
from mtplug.alignment.corpus.language import WordFeatures, at_ids
from mtplug.alignment.em.model import AlignmentModel

Hashes = NDArray[np.uint32]
# The rows of `WordProfiles.hashes`. Endings stand in for parts of speech and for cases.
WORD, ENDING, LAST_LETTER = range(3)
_N_LEVELS = 2  # Of back-off: words, and their long prefixes.
_TYPICAL_FERTILITY = 0.7  # Of a word that was never seen.


class WordProfiles(NamedTuple):
    """The words of one side. The last axis of each array is the word."""

    traits: dict[str, Float32s]
    hashes: Hashes
    keys: Int32s  # By level of back-off.
    key_frequencies: Float32s

    @classmethod
    def of(
        cls, model: AlignmentModel, side: int, words: Sequence[str], features: WordFeatures
    ) -> "WordProfiles":
        language = model.languages[side]
        frequencies, opening, closing = (at_ids(row, features.ids) for row in language.counts)
        n_links = at_ids(model.totals[side], features.ids)
        traits = {
            "frequency": np.log1p(frequencies),
            "null rate": np.sqrt(model.null_rates(side, features.ids)),
            "opening rate": np.sqrt((opening + language.closing_rate) / (frequencies + 1)),
            "closing rate": np.sqrt((closing + language.closing_rate) / (frequencies + 1)),
            "fertility": np.log1p((n_links + _TYPICAL_FERTILITY) / (frequencies + 1)),
            "length": np.log1p([len(word) for word in words]),
            "digit": np.array([word[0].isdigit() for word in words]),
            "punctuation": features.is_punctuation,
        }
        hashes = [
            [zlib.crc32(word[start:].encode("utf-8", "surrogatepass"), row) for word in words]
            for row, start in ((WORD, 0), (ENDING, -2), (LAST_LETTER, -1))
        ]
        key_frequencies = [
            at_ids(np.bincount(known, language.frequencies).astype(np.float64), keys)
            for known, keys in zip(language.keys[:_N_LEVELS], features.keys, strict=False)
        ]
        return cls(
            traits={name: values.astype(np.float32) for name, values in traits.items()},
            hashes=np.array(hashes, np.uint32),
            keys=features.keys[:_N_LEVELS],
            key_frequencies=np.array(key_frequencies, np.float32),
        )


class PairValues(NamedTuple):
    """A sparse matrix. Source key e has the entries `starts[e]:starts[e + 1]`, sorted by target."""

    starts: Int64s
    targets: Int32s
    values: Float32s

    @classmethod
    def of(cls, pairs: Counts) -> "PairValues":
        """The pairs' forward values, summed where a pair stands more than once."""
        codes, rows = np.unique(pairs.codes(), return_inverse=True)
        return cls(
            starts=np.append(0, np.cumsum(np.bincount(codes >> 32))),
            targets=(codes & 0xFFFFFFFF).astype(np.int32),
            values=np.bincount(rows, pairs.forward).astype(np.float32),
        )


@kernel
def look_up(table: PairValues, sources: Int32s, targets: Int32s) -> Float32s:
    """The value of each pair of keys. It is 0 for a pair that is missing, or has an unknown key."""
    found = np.zeros(len(sources), np.float32)
    for pair in range(len(sources)):
        if not 0 <= sources[pair] < len(table.starts) - 1:
            continue
        at = table.starts[sources[pair]]
        n_left = table.starts[sources[pair] + 1] - at
        while n_left > 1:
            half = n_left >> 1
            at += half * (table.targets[at + half] <= targets[pair])
            n_left -= half
        if n_left and table.targets[at] == targets[pair]:
            found[pair] = table.values[at]
    return found


class PairStatistics(NamedTuple):
    """What is known of pairs of words."""

    link_counts: list[PairValues]  # By level of back-off.
    spellings: PairValues

    @classmethod
    def of(cls, model: AlignmentModel, matches: Counts) -> "PairStatistics":
        counts, (source, target) = model.counts, model.languages
        by_level = [
            counts._replace(
                source=source.keys[level][counts.source], target=target.keys[level][counts.target]
            )
            for level in range(_N_LEVELS)
        ]
        return cls(link_counts=list(map(PairValues.of, by_level)), spellings=PairValues.of(matches))
