"""The discriminative `Generator`.

The transducer and a joint n-gram model share one set of units. Each proposes spellings, and every
spelling is then scored by both and by the supplements. The n-gram scores are kept out of the
transducer's own features: on the pairs that made them they are far too good, so it would learn to
trust nothing else.

A word may come as a *query*: its letters, and those of each supplement after a tab.
"""

from collections.abc import Sequence

import numpy as np

from mtplug._arrays import Float32s, Float64s, Int64s
from mtplug.ngram.counts import Sequences, starts_of
from mtplug.ngram.model import log_probs
from mtplug.storage.folder import Part
from mtplug.transliteration.discriminative import beam, transducer
from mtplug.transliteration.discriminative.pair_model import hash_runs
from mtplug.transliteration.discriminative.supplements import Supplements
from mtplug.transliteration.generator import CandidatePool
from mtplug.transliteration.joint.model import JointModel
from mtplug.transliteration.units.inventory import take

# These were set by hand, and no comparison with other values is on record. Training starts from
# the weights, and fits them to held-out words if it has any.
_N_SHORTLISTED = 14
_PATH_WEIGHTS = {
    "transducer": 0.7,
    "forward": 0.08,
    "backward": 0.17,
    "bigram": 0.18,
    "prior": 0.08,
    "length": 0.25,
}
_FIT_WEIGHT = 0.25  # For how well a spelling fits each kind of supplement.


class DiscriminativeModel:
    """Spells with a trained transducer. Pair scores are those of the n-gram model."""

    method = "discriminative"

    def __init__(
        self, joint: JointModel, unit_counts: Float64s, weights: Float32s, supplements: Supplements
    ) -> None:
        self.joint, self.weights, self.supplements = joint, weights, supplements
        self._unit_counts = unit_counts
        self._choices = transducer.make_choices(joint.units, unit_counts)
        self.letters = joint.letters
        n_kinds = len(supplements.kinds)
        # With supplements, each of the path's features may count for more or less than without.
        shifts = (0.0,) * (len(_PATH_WEIGHTS) + 1) if n_kinds else ()
        self.default_weights = tuple(_PATH_WEIGHTS.values()) + (_FIT_WEIGHT,) * n_kinds + shifts

    @property
    def copied_symbols(self) -> dict[int, str]:
        return self.joint.copied_symbols

    def generate(self, words: Sequence[str], size: int) -> CandidatePool:
        joint, units = self.joint, self.joint.units
        rows = [query.split("\t") for query in words]
        sources = joint.encode([row[0] for row in rows])
        columns = self.supplements.align(sources, units, [row[1:] for row in rows])
        inputs = self.supplements.input_features(sources, units, columns)
        n_shortlisted = max(_N_SHORTLISTED, size // 4)
        word_ids, paths = _merge_searches(
            beam.search(self.weights, self._choices, inputs, size, n_shortlisted),
            joint.search(sources, size)[:2],
        )
        features = np.column_stack(
            [
                transducer.score(self.weights, self._choices, inputs, word_ids, paths),
                log_probs(joint.ngrams.forward, paths),
                joint.rescoring_features(paths),
            ]
        )
        kept = _best_spellings(word_ids, joint.spelled(paths), features, size)
        word_ids, paths, features = word_ids[kept], take(paths, kept), features[kept]
        if self.supplements.kinds:
            fits, counts = self.supplements.fit_scores(
                columns, joint.spelled(paths), units, word_ids
            )
            n_given = counts.sum(axis=1, keepdims=True)
            mean_fit = fits.sum(axis=1, keepdims=True) / np.maximum(n_given, 1)
            features = np.hstack([features, fits, features * (n_given > 0), mean_fit])
        return joint.pool(np.bincount(word_ids, minlength=len(words)), paths, features)

    def log_joints(self, sources: Sequence[str], targets: Sequence[str]) -> Float64s:
        return self.joint.log_joints(sources, targets)

    def log_priors(self, targets: Sequence[str]) -> Float64s:
        return self.joint.log_priors(targets)

    def to_part(self) -> Part:
        is_used = self.weights != 0
        arrays = {
            "unit_counts": self._unit_counts,
            "used_weights": np.packbits(is_used),
            "weight_values": self.weights[is_used].astype(np.float16),
        }
        settings = {
            "n_rows": transducer.count_rows(self.weights, self._choices),
            "n_kinds": len(self.supplements.kinds),
            "shares_kind": self.supplements.is_shared,
        }
        return Part(
            settings, {**self.joint.to_part().arrays, **self.supplements.to_arrays(), **arrays}
        )

    @classmethod
    def from_part(cls, part: Part) -> "DiscriminativeModel":
        joint, arrays, settings = JointModel.from_part(part), part.arrays, part.settings
        counts, n_rows = arrays["unit_counts"].astype(np.float64), settings["n_rows"]
        size = n_rows + len(joint.units.unit_starts)
        if not (
            n_rows > 0
            and n_rows & n_rows - 1 == 0
            and arrays["used_weights"].shape == ((size + 7) // 8,)
            and counts.shape == (len(joint.units.unit_starts) - 1,)
            and np.isfinite(counts).all()
            and (counts >= 0).all()
        ):
            raise ValueError("its transducer does not fit its units")
        weights = np.zeros(size, np.float32)
        is_used = np.unpackbits(arrays["used_weights"], count=size).view(bool)
        weights[is_used] = arrays["weight_values"]
        if not np.isfinite(weights).all():
            raise ValueError("its transducer's weights are wrong")
        supplements = Supplements.from_arrays(arrays, settings["n_kinds"], settings["shares_kind"])
        return cls(joint, counts, weights, supplements)


def _merge_searches(*found: tuple[Int64s, Sequences]) -> tuple[Int64s, Sequences]:
    """The distinct paths of several searches, word after word, with the word of each."""
    word_ids = np.concatenate([np.repeat(np.arange(len(counts)), counts) for counts, _ in found])
    paths = Sequences(
        np.concatenate([part.symbols for _, part in found]),
        starts_of(np.concatenate([part.lengths for _, part in found])),
    )
    kept = _cheapest_distinct(word_ids, paths, np.zeros(len(word_ids)))
    return word_ids[kept], take(paths, kept)


def _best_spellings(word_ids: Int64s, targets: Sequences, features: Float64s, size: int) -> Int64s:
    """The best path to each of a word's `size` best spellings that are not empty."""
    costs = -sum(
        (f * w for f, w in zip(features.T, _PATH_WEIGHTS.values(), strict=True)), np.zeros(1)
    )
    kept = _cheapest_distinct(word_ids, targets, costs)
    kept = kept[targets.lengths[kept] > 0]
    kept = kept[np.lexsort((costs[kept], word_ids[kept]))]
    ranks = np.arange(len(kept)) - np.searchsorted(word_ids[kept], word_ids[kept])
    best: Int64s = kept[ranks < size]
    return best


def _cheapest_distinct(word_ids: Int64s, sequences: Sequences, costs: Float64s) -> Int64s:
    """The cheapest of each word's equal sequences, which a 64-bit hash tells apart."""
    symbols, starts = sequences
    codes = hash_runs(np.zeros(len(word_ids), np.int64), symbols, starts[:-1], starts[1:])
    order = np.lexsort((costs, codes, word_ids))
    is_first = np.ones(len(order), bool)
    is_first[1:] = (np.diff(codes[order]) != 0) | (np.diff(word_ids[order]) != 0)
    return order[is_first]
