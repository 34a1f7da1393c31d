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
from mtplug.ngram.model import NgramModel, checked, log_probs
from mtplug.storage.folder import Part
from mtplug.transliteration import letters
from mtplug.transliteration.generator import Pool
from mtplug.transliteration.joint.beam import Guide, Limits, make_guide
from mtplug.transliteration.joint.scoring import log_joints
from mtplug.transliteration.joint.search import Found, search
from mtplug.transliteration.units.inventory import (
    SegmentedPairs,
    Units,
    align,
    check_units,
    spell_out,
)

DISCOUNT_SCALE = 1.2
_PRIOR_ORDER = 6
# Apostrophes, stops and hyphens are left out: to drop them is a habit of many scripts.
_SIGN = regex.compile(r"[\p{N}\p{Sc}\p{Sm}\p{So}\p{Ps}\p{Pe}!#%&*/?@_]")
_RARE_SIGN = 0.001  # Of the letters. The few pairs that hold a rarer sign are mostly noise.


class _Ngrams(NamedTuple):
    """Each has one symbol more than was seen, for what is unknown."""

    forward: NgramModel
    backward: NgramModel
    bigram: NgramModel
    prior: NgramModel


class JointModel:
    """The n-gram `Generator`."""

    method = "ngram"
    default_weights = (0.2, 0.35, 0.3, 0.15, 0.25)  # The four n-gram models, and the length.

    def __init__(self, units: Units, ngrams: _Ngrams) -> None:
        self.units, self.ngrams = units, ngrams
        self._spellings = Sequences(units.unit_letters, units.unit_starts)
        self.letters = frozenset(
            letters.text_of(units.source_alphabet[np.diff(units.first_unit) > 0])
        )

    @cached_property
    def signs(self) -> dict[int, str]:
        """Digits and symbols that training saw too seldom to know if they are used as letters."""
        if not _SIGN.search("".join(self.letters)):
            return {}
        # A model keeps no counts, but the number of n-grams that end in a letter follows them.
        last_units = self.ngrams.forward["symbol"][1:-1]
        sizes = np.diff(starts_of(np.bincount(last_units))[self.units.first_unit])
        rare = letters.text_of(self.units.source_alphabet[sizes < _RARE_SIGN * sizes.sum()])
        return {ord(sign): sign for sign in _SIGN.findall(rare)}

    @cached_property
    def _guide(self) -> Guide:
        return make_guide(self.ngrams.forward, self.units.first_unit)

    def generate(self, words: Sequence[str], size: int) -> Pool:
        n_found, paths, log_forward = self.search(self.encode(words), size)
        features = np.column_stack([log_forward, self.second_opinions(paths)])
        return self.pool(n_found, paths, features)

    def encode(self, words: Sequence[str]) -> Sequences:
        return letters.encode(words, self.units.source_alphabet)

    def search(self, sources: Sequences, size: int) -> Found:
        limits = Limits(n_states=size, margin=9 + np.log(size), n_paths=3 * size, n_spellings=size)
        return search(self.ngrams.forward, self._guide, self._spellings, sources, limits)

    def spelled(self, paths: Sequences) -> Sequences:
        """The target letters of each path."""
        places, starts = spell_out(paths, self.units.unit_starts)
        return Sequences(self.units.unit_letters[places], starts)

    def second_opinions(self, paths: Sequences) -> Float64s:
        """Every feature of each path but the first, which is the forward model's."""
        targets = self.spelled(paths)
        return np.column_stack(
            [
                log_probs(self.ngrams.backward, paths.mirrored()),
                log_probs(self.ngrams.bigram, paths),
                log_probs(self.ngrams.prior, targets),
                targets.lengths,
            ]
        )

    def pool(self, counts: Int64s, paths: Sequences, features: Float64s) -> Pool:
        """Write out the paths, of which each word has its count."""
        places, starts = spell_out(paths, self.units.unit_starts)
        lines = np.insert(self.units.unit_writing[places], starts[1:], ord("\n"))
        return _proper_pool(counts, letters.from_letters(letters.text_of(lines)), features)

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
    units, _, paths, target, weights = aligned

    def estimate(job: tuple[Sequences, int, int]) -> NgramModel:
        return kneser_ney(*job, weights=weights, discount_scale=DISCOUNT_SCALE)

    jobs = [
        (paths, len(units.unit_starts), order),
        (paths.mirrored(), len(units.unit_starts), order),
        (paths, len(units.unit_starts), min(order, 2)),
        (target, len(units.target_alphabet) + 1, _PRIOR_ORDER),
    ]
    return JointModel(units, _Ngrams(*ordered_map(estimate, jobs, threads)))


def _proper_pool(counts: Int64s, lines: str, features: Float64s) -> Pool:
    """Drop spellings with half a syllable or a stray space; if all are such, mend the first."""
    texts = lines.split("\n")[:-1]
    faults = [fault.start() for fault in letters.MALFORMED.finditer(lines)]
    if not faults:
        return Pool(counts, texts, features)
    kept = np.ones(len(texts), bool)
    kept[np.searchsorted(np.flatnonzero(letters.code_points(lines) == ord("\n")), faults)] = False
    owners = np.repeat(np.arange(len(counts)), counts)
    hopeless = (counts > 0) & (np.bincount(owners[kept], minlength=len(counts)) == 0)
    for first in starts_of(counts)[:-1][hopeless]:
        texts[first] = letters.mend(texts[first])
        kept[first] = bool(texts[first])
    counts = np.bincount(owners[kept], minlength=len(counts))
    return Pool(counts, list(compress(texts, kept.tolist())), features[kept])
