"""The mixture of a transliteration model and a noise model (Sajjad 2012, equation 5.5).

The paper's noise model has letter and length distributions of its own, so EM can gain by fitting
one script better instead of relating the two, and on noisy lists it does. Here both models share
those distributions, and only a dependence between the two words raises their ratio.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mtplug._arrays import Float32s, Float64s, Int32s
from mtplug.mining.lattice.alphabet import EMPTY, UNSEEN, encode_words, table_shape
from mtplug.mining.lattice.forward_backward import (
    MAX_NODES,
    MAX_WEIGHT,
    Lattice,
    PairBlock,
    forward,
    ratios,
)
from mtplug.mining.mixture.executor import BlockExecutor, Workers
from mtplug.mining.pairs import WordPairs
from mtplug.storage.folder import Part
from mtplug.text.normalize import Normalizer, normalize, normalizer_setting, saved_normalizer

PART_NAME = "miner"
MIN_PRIOR = 1e-7
_TASK_SIZE = 1 << 16  # The number of pairs that a worker takes at a time.
# The next three were set by judgement. Saved models hold only counts, so a change to any of them
# would change the results of those models.
_SMOOTHING = 0.3  # A pseudo-count that draws a unit's weight towards that of unrelated letters.
_UNSEEN_PENALTY = 0.5  # The factor on the weight of a unit with a letter that training never saw.
# [a, b] is the weight of a path that leaves the last a source and b target letters unread.
_ENDINGS = 0.03 * 0.6 ** np.add.outer(np.arange(5), np.arange(5))
_ENDINGS[0, 0] = 1.0
_TOTAL_LENGTHS = np.add.outer(np.arange(MAX_NODES), np.arange(MAX_NODES)).ravel()


@dataclass(frozen=True, eq=False)
class Mixture:
    """Counts of units by letter number, and the share of transliterations in the training list.

    `inflation` is the mean ratio of unrelated words, by which every ratio is divided. It is above
    1 where both languages build words alike, as of alternating consonants and vowels.
    """

    source_alphabet: str
    target_alphabet: str
    counts: Float64s
    prior: float
    inflation: float = 1.0
    normalize: Normalizer = normalize  # The one that its training words went through.

    @cached_property
    def lattice(self) -> Lattice:
        """The weights that the counts imply."""
        return lattice_of(self.counts, self.inflation)

    def encode(self, pairs: WordPairs) -> PairBlock:
        """The pairs in this model's letter numbers."""
        return encode_pairs(pairs, self.source_alphabet, self.target_alphabet)

    def log_ratios(self, pairs: WordPairs, *, workers: Workers = None) -> Float32s:
        """log p(pair | transliteration, exact or close) / p(pair | noise), without the prior.

        It is -inf for a pair with an empty word or one of over 64 characters.
        """
        return self.encoded_log_ratios(self.encode(pairs), workers=workers)

    def encoded_log_ratios(self, block: PairBlock, *, workers: Workers = None) -> Float32s:
        """`log_ratios`, for pairs that are in this model's letter numbers already."""
        result = np.empty(len(block.source), np.float32)
        tasks = [slice(start, start + _TASK_SIZE) for start in range(0, len(result), _TASK_SIZE)]
        executor = BlockExecutor(
            [(block.source[rows], block.target[rows]) for rows in tasks], workers
        )
        scores = executor.map(_log_ratios, (self.lattice, block.select(slice(0))))
        for rows, found in zip(tasks, scores, strict=True):
            result[rows] = found
        return result

    def to_part(self) -> Part:
        """What a model folder stores as its part "miner"."""
        return Part(
            settings={
                "prior": self.prior,
                "inflation": self.inflation,
                **normalizer_setting(self.normalize),
            },
            arrays={"counts": self.counts},
            words={"alphabets": [self.source_alphabet, self.target_alphabet]},
        )

    @classmethod
    def from_part(cls, part: Part) -> "Mixture":
        """The reverse of `to_part`. Call it inside `ModelFolder.reading`."""
        source, target = part.words["alphabets"]
        counts = np.ascontiguousarray(part.arrays["counts"], np.float64)
        prior, inflation = float(part.settings["prior"]), float(part.settings["inflation"])
        if counts.shape != table_shape(source, target):
            raise ValueError("the table does not fit the alphabets")
        if not (0 < prior < 1 <= inflation and np.isfinite(counts).all() and counts.min() >= 0):
            raise ValueError("a count or the prior is out of range")
        return cls(
            source_alphabet=source,
            target_alphabet=target,
            counts=counts,
            prior=prior,
            inflation=inflation,
            normalize=saved_normalizer(part.settings),
        )


def _log_ratios(
    shared: tuple[Lattice, PairBlock], _number: int, ids: tuple[Int32s, Int32s]
) -> Float32s:
    lattice, words = shared
    found = ratios(lattice, words._replace(source=ids[0], target=ids[1]))
    with np.errstate(divide="ignore"):
        return np.log(found).astype(np.float32)


def encode_pairs(pairs: WordPairs, source_alphabet: str, target_alphabet: str) -> PairBlock:
    """The pairs in letter numbers. Only the words that they use are encoded."""
    used = pairs.compact()
    return PairBlock(
        source_words=encode_words(used.source_words, source_alphabet),
        target_words=encode_words(used.target_words, target_alphabet),
        source=used.source,
        target=used.target,
    )


def lattice_of(counts: Float64s, inflation: float = 1.0) -> Lattice:
    """The M-step (equation 5.7), smoothed, and divided by the probabilities of the letters."""
    by_source, by_target = counts[1:].sum(axis=1), counts[:, 1:].sum(axis=0)
    kinds = np.array([counts[1:, 1:].sum(), counts[1:, EMPTY].sum(), counts[EMPTY, 1:].sum()])
    kinds += (1.0, 0.1, 0.1)  # Pseudo-counts of substitutions, deletions and insertions.
    total = kinds.sum()
    paired, deleted, inserted = kinds / total
    source_share = by_source / (kinds[0] + kinds[1])
    target_share = by_target / (kinds[0] + kinds[2])
    units = np.zeros_like(counts)
    chance = np.outer(source_share * total, target_share)
    units[1:, 1:] = (counts[1:, 1:] + _SMOOTHING * paired) / (chance + _SMOOTHING)
    units[1:, EMPTY] = (counts[1:, EMPTY] + deleted) / (source_share * total + 1)
    units[EMPTY, 1:] = (counts[EMPTY, 1:] + inserted) / (target_share * total + 1)
    units[UNSEEN] *= _UNSEEN_PENALTY
    units[:, UNSEEN] *= _UNSEEN_PENALTY
    np.minimum(units, MAX_WEIGHT, out=units)
    scales = _length_scales(paired, deleted, inserted) / inflation
    return Lattice(units=units, endings=_ENDINGS, scales=scales)


def _length_scales(paired: float, deleted: float, inserted: float) -> Float64s:
    """For each total length, 1 over the mean path sum of random words of the likeliest lengths."""
    alpha, word = np.zeros((MAX_NODES, MAX_NODES)), np.ones(MAX_NODES - 1, np.int32)
    alpha[0, 0] = 1.0
    forward(np.array([[0.0, inserted], [deleted, paired]]), word, word, alpha)
    alpha[0], alpha[:, 0] = 0.0, 0.0
    means = np.zeros_like(alpha)
    for (a, b), weight in np.ndenumerate(_ENDINGS):
        means[a:, b:] += weight * alpha[: MAX_NODES - a, : MAX_NODES - b]
    peaks = np.full(2 * MAX_NODES - 1, 1e-6)
    np.maximum.at(peaks, _TOTAL_LENGTHS, means.ravel())
    return np.asarray(1 / peaks)


def posteriors(likelihood_ratios: Float64s, prior: float | Float64s) -> Float64s:
    """p(transliteration | pair): the complement of equation 5.10."""
    odds = np.minimum(likelihood_ratios, 1e100) * (prior / (1 - prior))
    return np.asarray(odds / (1 + odds))


def estimate_prior(likelihood_ratios: Float64s, prior: float = 0.1) -> float:
    """Iterate equation 5.12 until the prior converges."""
    for _ in range(100):
        old = prior
        prior = (float(posteriors(likelihood_ratios, old).sum()) + 0.5) / (
            len(likelihood_ratios) + 1
        )
        if abs(prior - old) < 1e-3 * min(old, 1 - old):
            break
    return max(prior, MIN_PRIOR)
