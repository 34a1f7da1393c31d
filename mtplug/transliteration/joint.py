"""The joint source-channel model (Li et al. 2004; Sajjad et al. 2011, section 4).

A pair is a sequence of units, each a source letter with zero or more target letters, and an n-gram
model over units gives p(source, target). That model proposes the spellings. Three others, from
the same pairs, help to rank them: one reads the units backwards, one sees only bigrams and so is
not swayed by a single similar word, and one knows the target side alone.
"""

import logging
from collections.abc import Sequence
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Float64s, Int32s, Int64s
from mtplug._errors import InputError
from mtplug._workers import ordered_map
from mtplug.ngram.counts import Sequences, starts_of
from mtplug.ngram.estimate import kneser_ney
from mtplug.ngram.model import NgramModel, checked, log_probs
from mtplug.storage.folder import Part
from mtplug.transliteration import letters
from mtplug.transliteration.beam import Guide, Limits, make_guide
from mtplug.transliteration.generator import Pool
from mtplug.transliteration.scoring import log_joints
from mtplug.transliteration.search import Found, search
from mtplug.transliteration.segmentation import letter_by_letter, segment

_DISCOUNT_SCALE = 1.2
_PRIOR_ORDER = 6
_LONG_SOURCE_FACTOR = 0.02
_log = logging.getLogger(__name__)


class Units(NamedTuple):
    source_alphabet: Int32s  # Code points, sorted.
    target_alphabet: Int32s
    first_unit: Int64s  # Source letter c has the units from first_unit[c] up to first_unit[c + 1].
    unit_starts: Int64s  # Unit u spells unit_letters[unit_starts[u]:unit_starts[u + 1]].
    unit_letters: Int32s
    unit_writing: Int32s  # The same as code points, in the form that the training pairs prefer.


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
        places, starts = _spell_out(paths, self.units.unit_starts)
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
        places, starts = _spell_out(paths, self.units.unit_starts)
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


class Aligned(NamedTuple):
    """Pairs cut into units. Those that look unrelated have no path."""

    units: Units
    kept: Bools  # Of each pair.
    paths: Sequences  # Of each pair that is kept, as are the next two.
    targets: Sequences
    weights: Float64s

    def select(self, chosen: Bools) -> "Aligned":
        """Leave out the pairs that are not `chosen` as well."""
        rest = chosen[self.kept]
        paths, targets = self.paths.select(rest), self.targets.select(rest)
        return Aligned(self.units, self.kept & chosen, paths, targets, self.weights[rest])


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


def align(
    sources: Sequence[str],
    targets: Sequence[str],
    weights: Float64s,
    *,
    written: Sequence[str] | None = None,
    many_to_many: bool = False,
    threads: int | None = None,
) -> Aligned:
    """Cut pairs into units. With `many_to_many`, EM may also give two source letters one link."""
    alphabets = [np.unique(letters.code_points("".join(side))) for side in (sources, targets)]
    source, target = map(letters.encode, (sources, targets), alphabets)
    # Four letters serve alphabets. A script of syllables or logograms needs more.
    longest = int(np.clip(2 * len(target.symbols) / len(source.symbols) + 2, 4, 8))
    shapes = [(1, size) for size in range(longest + 1)] + [(2, 1)] * many_to_many
    cut = segment(source, target, shapes, weights, threads, long_source_factor=_LONG_SOURCE_FACTOR)
    if many_to_many:
        cut = letter_by_letter(cut)
    has_path = cut.paths.lengths > 0
    if not has_path.any():
        raise InputError(f"every target is over {longest} times as long as its source")
    kept = has_path & (cut.log_ratios > 0)
    if not kept.any():
        kept = has_path
    paths, target, weights = cut.paths.select(kept), target.select(kept), weights[kept]
    used, numbers = np.unique(paths.symbols, return_inverse=True)
    paths = Sequences(numbers.astype(np.int32), paths.starts)
    spellings = Sequences.of(cut.targets[unit] for unit in used)
    first_unit = np.searchsorted(
        [cut.sources[unit][0] for unit in used], range(len(alphabets[0]) + 1)
    )
    codes = letters.code_points("".join(compress(written or targets, kept)))
    writing = _preferred_writing(spellings, _spell_out(paths, spellings.starts)[0], codes)
    units = Units(
        alphabets[0], alphabets[1], first_unit, spellings.starts, spellings.symbols, writing
    )
    return Aligned(units, kept, paths, target, weights)


def estimate_joint(aligned: Aligned, order: int, threads: int | None) -> JointModel:
    units, _, paths, target, weights = aligned

    def estimate(job: tuple[Sequences, int, int, float]) -> NgramModel:
        return kneser_ney(*job[:3], weights=weights, discount_scale=job[3])

    jobs = [
        (paths, len(units.unit_starts), order, _DISCOUNT_SCALE),
        (paths.mirrored(), len(units.unit_starts), order, _DISCOUNT_SCALE),
        (paths, len(units.unit_starts), min(order, 2), _DISCOUNT_SCALE),
        (target, len(units.target_alphabet) + 1, _PRIOR_ORDER, _DISCOUNT_SCALE),
    ]
    return JointModel(units, _Ngrams(*ordered_map(estimate, jobs, threads)))


def report_pairs(n_pairs: int, n_unrelated: int) -> None:
    """Say how many pairs training kept."""
    message = f"learned from {n_pairs - n_unrelated:,} distinct pairs"
    if n_unrelated:
        message += f"; left out {n_unrelated:,} that do not look like transliterations"
    _log.info("%s", message)


def _spell_out(paths: Sequences, unit_starts: Int64s) -> tuple[Int64s, Int64s]:
    """The place in `unit_letters` of each letter that the paths spell, and each path's start."""
    sizes = np.diff(unit_starts)[paths.symbols]
    starts = starts_of(sizes)
    places = np.repeat(unit_starts[paths.symbols] - starts[:-1], sizes) + np.arange(starts[-1])
    return places, starts[paths.starts]


def _preferred_writing(spellings: Sequences, places: Int64s, codes: Int32s) -> Int32s:
    """For each letter of each unit, the form in which it was most often written.

    The letter's habit in all units counts as two votes, so that one stray form does not win.
    """
    overall = np.bincount(codes)
    keys, votes = np.unique(places << 21 | codes, return_counts=True)
    place, code = keys >> 21, keys & (1 << 21) - 1
    letter = spellings.symbols[place]
    totals = np.bincount(letter, votes)
    usual = np.zeros(len(totals), np.int64)
    for index in np.argsort(overall[code], kind="stable").tolist():
        usual[letter[index]] = code[index]
    writing = usual[spellings.symbols]
    lead = 2 * overall[writing] / totals[spellings.symbols]
    is_usual = code == usual[letter]
    lead[place[is_usual]] += votes[is_usual]
    for index in np.flatnonzero(~is_usual).tolist():
        if votes[index] > lead[place[index]]:
            lead[place[index]], writing[place[index]] = votes[index], code[index]
    return writing.astype(np.int32)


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


def check_units(units: Units) -> None:
    """The kernels check no bounds."""

    def runs_up(starts: Int64s, end: int) -> bool:
        return bool(starts[0] == 0 and starts[-1] == end and (np.diff(starts) >= 0).all())

    types = [array.dtype.name for array in units if array.ndim == 1]
    if not (
        types == ["int32", "int32", "int64", "int64", "int32", "int32"]
        and len(units.first_unit) == len(units.source_alphabet) + 1
        and runs_up(units.first_unit, len(units.unit_starts) - 1)
        and runs_up(units.unit_starts, len(units.unit_letters))
        and len(units.unit_writing) == len(units.unit_letters)
        and 0 <= units.unit_letters.min() <= units.unit_letters.max() < len(units.target_alphabet)
    ):
        raise ValueError("its units do not fit together")
