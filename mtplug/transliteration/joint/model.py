"""The joint source-channel model (Li et al. 2004; Sajjad et al. 2011, section 4).

A pair is a sequence of units, each a source letter with zero or more target letters, and an n-gram
model over units gives p(source, target). That model proposes the spellings. Three others, from
the same pairs, help to rank them: one reads the units backwards, one sees only bigrams and so is
not swayed by a single similar word, and one knows the target side alone.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
import regex

from mtplug._arrays import Float64s, Int64s
from mtplug._workers import ordered_map
from mtplug.ngram.counts import Sequences, starts_of
from mtplug.ngram.estimate import kneser_ney
from mtplug.ngram.model import log_probs
from mtplug.ngram.trie import NgramModel, checked
from mtplug.storage.folder import Part
from mtplug.transliteration import letters
from mtplug.transliteration.generator import CandidatePool
from mtplug.transliteration.joint.beam import BeamLimits, Lookahead, make_lookahead
from mtplug.transliteration.joint.scoring import log_joints
from mtplug.transliteration.joint.search import FoundPaths, search
from mtplug.transliteration.units.inventory import (
    SegmentedPairs,
    Units,
    align,
    check_units,
    spell_out,
)

# The constants of this module were set by hand, and no comparison with other values is on record.
DISCOUNT_SCALE = 1.2  # The Kneser-Ney discounts are multiplied by this.
_PRIOR_ORDER = 6
# The default weight of each feature, in the order of the pool's columns.
_WEIGHTS = {"forward": 0.2, "backward": 0.35, "bigram": 0.3, "prior": 0.15, "length": 0.25}
# Apostrophes, stops and hyphens are left out, because many scripts drop them.
_SYMBOL = regex.compile(r"[\p{N}\p{Sc}\p{Sm}\p{So}\p{Ps}\p{Pe}!#%&*/?@_]")
_MIN_SYMBOL_SHARE = 0.001  # Of all letters. The few pairs that hold a rarer one are mostly noise.


class _Ngrams(NamedTuple):
    """The four n-gram models. Each has one symbol more than was seen, for what is unknown."""

    forward: NgramModel
    backward: NgramModel
    bigram: NgramModel
    prior: NgramModel


class JointModel:
    """The n-gram `Generator`."""

    method = "ngram"
    default_weights = tuple(_WEIGHTS.values())

    def __init__(self, units: Units, ngrams: _Ngrams) -> None:
        self.units, self.ngrams = units, ngrams
        self._spellings = Sequences(units.unit_letters, units.unit_starts)
        self.letters = frozenset(
            letters.text_of(units.source_alphabet[np.diff(units.first_unit) > 0])
        )

    @cached_property
    def copied_symbols(self) -> dict[int, str]:
        """Digits and symbols that training saw too seldom to know if they are used as letters."""
        if not _SYMBOL.search("".join(self.letters)):
            return {}
        # A model keeps no counts, but the number of n-grams that end in a letter follows them.
        last_units = self.ngrams.forward["symbol"][1:-1]
        sizes = np.diff(starts_of(np.bincount(last_units))[self.units.first_unit])
        rare = letters.text_of(self.units.source_alphabet[sizes < _MIN_SYMBOL_SHARE * sizes.sum()])
        return {ord(symbol): symbol for symbol in _SYMBOL.findall(rare)}

    @cached_property
    def _lookahead(self) -> Lookahead:
        return make_lookahead(self.ngrams.forward, self.units.first_unit)

    def generate(self, words: Sequence[str], size: int) -> CandidatePool:
        n_found, paths, log_forward = self.search(self.encode(words), size)
        features = np.column_stack([log_forward, self.rescoring_features(paths)])
        return self.pool(n_found, paths, features)

    def encode(self, words: Sequence[str]) -> Sequences:
        return letters.encode(words, self.units.source_alphabet)

    def search(self, sources: Sequences, size: int) -> FoundPaths:
        limits = BeamLimits(
            n_states=size, margin=9 + np.log(size), n_paths=3 * size, n_spellings=size
        )
        return search(self.ngrams.forward, self._lookahead, self._spellings, sources, limits)

    def spelled(self, paths: Sequences) -> Sequences:
        """The target letters of each path."""
        places, starts = spell_out(paths, self.units.unit_starts)
        return Sequences(self.units.unit_letters[places], starts)

    def rescoring_features(self, paths: Sequences) -> Float64s:
        """Each path's backward, bigram and prior log probabilities, and its length in letters."""
        targets = self.spelled(paths)
        return np.column_stack(
            [
                log_probs(self.ngrams.backward, paths.mirrored()),
                log_probs(self.ngrams.bigram, paths),
                log_probs(self.ngrams.prior, targets),
                targets.lengths,
            ]
        )

    def pool(self, counts: Int64s, paths: Sequences, features: Float64s) -> CandidatePool:
        """Turn paths into text. `counts` says how many of the paths belong to each word."""
        places, starts = spell_out(paths, self.units.unit_starts)
        lines = np.insert(self.units.unit_writing[places], starts[1:], ord("\n"))
        return _well_formed_pool(counts, letters.from_letters(letters.text_of(lines)), features)

    def log_joints(self, sources: Sequence[str], targets: Sequence[str]) -> Float64s:
        units = self.units
        return log_joints(
            self.ngrams.forward,
            units.first_unit,
            self._spellings,
            len(units.target_alphabet),
            letters.encode(sources, units.source_alphabet),
            letters.encode(targets, units.target_alphabet),
        )

    def log_priors(self, targets: Sequence[str]) -> Float64s:
        return log_probs(self.ngrams.prior, letters.encode(targets, self.units.target_alphabet))

    def to_part(self) -> Part:
        return Part(arrays={**self.units._asdict(), **self.ngrams._asdict()})

    @classmethod
    def from_part(cls, part: Part) -> "JointModel":
        units = Units(*(part.arrays[name] for name in Units._fields))
        check_units(units)
        sizes = [len(units.unit_starts)] * 3 + [len(units.target_alphabet) + 1]
        models = (part.arrays[name] for name in _Ngrams._fields)
        return cls(units, _Ngrams(*map(checked, models, sizes)))


def train_joint(
    sources: Sequence[str],
    targets: Sequence[str],
    weights: Float64s,
    *,
    order: int,
    written: Sequence[str] | None = None,
    threads: int | None = None,
) -> tuple[JointModel, int]:
    """A model of pairs of letters, and the number of pairs that were left out as unrelated.

    `written` holds `letters.as_written` of each target. No word may be empty.
    """
    aligned = align(sources, targets, weights, written=written, threads=threads)
    return estimate_joint(aligned, order, threads), int((~aligned.kept).sum())


def estimate_joint(aligned: SegmentedPairs, order: int, threads: int | None) -> JointModel:
    """The four n-gram models of aligned pairs."""
    units, paths = aligned.units, aligned.paths

    def estimate(job: tuple[Sequences, int, int]) -> NgramModel:
        return kneser_ney(*job, weights=aligned.weights, discount_scale=DISCOUNT_SCALE)

    jobs = [
        (paths, len(units.unit_starts), order),
        (paths.mirrored(), len(units.unit_starts), order),
        (paths, len(units.unit_starts), min(order, 2)),
        (aligned.targets, len(units.target_alphabet) + 1, _PRIOR_ORDER),
    ]
    forward, backward, bigram, prior = ordered_map(estimate, jobs, threads)
    return JointModel(
        units, _Ngrams(forward=forward, backward=backward, bigram=bigram, prior=prior)
    )


def _well_formed_pool(counts: Int64s, lines: str, features: Float64s) -> CandidatePool:
    """Drop spellings with half a syllable or a stray space; if all are such, mend the first."""
    texts = lines.split("\n")[:-1]
    faults = [fault.start() for fault in letters.MALFORMED.finditer(lines)]
    if not faults:
        return CandidatePool(counts=counts, texts=texts, features=features)
    kept = np.ones(len(texts), bool)
    kept[np.searchsorted(np.flatnonzero(letters.code_points(lines) == ord("\n")), faults)] = False
    word_ids = np.repeat(np.arange(len(counts)), counts)
    all_malformed = (counts > 0) & (np.bincount(word_ids[kept], minlength=len(counts)) == 0)
    for first in starts_of(counts)[:-1][all_malformed]:
        texts[first] = letters.mend(texts[first])
        kept[first] = bool(texts[first])
    counts = np.bincount(word_ids[kept], minlength=len(counts))
    return CandidatePool(
        counts=counts, texts=list(compress(texts, kept.tolist())), features=features[kept]
    )
