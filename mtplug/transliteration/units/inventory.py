"""The units that both trained methods spell with: a source letter and zero or more target ones."""

import logging
from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Float64s, Int32s, Int64s
from mtplug._errors import InputError
from mtplug._wording import counted
from mtplug.ngram.counts import Sequences, starts_of
from mtplug.transliteration import letters
from mtplug.transliteration.units.segmentation import Segmentation, segment

_LONG_SOURCE_FACTOR = 0.02  # See `segment`. It was set by judgement.
_N_CODE_POINTS = 0x110000
_log = logging.getLogger(__name__)


class Units(NamedTuple):
    """What each source letter may spell."""

    source_alphabet: Int32s  # Code points, sorted.
    target_alphabet: Int32s
    first_unit: Int64s  # Source letter c has the units from first_unit[c] up to first_unit[c + 1].
    unit_starts: Int64s  # Unit u spells unit_letters[unit_starts[u]:unit_starts[u + 1]].
    unit_letters: Int32s
    unit_writing: Int32s  # The same as code points, in the form that the training pairs prefer.


class SegmentedPairs(NamedTuple):
    """Pairs cut into units. Those that look unrelated have no path."""

    units: Units
    kept: Bools  # Whether each pair has a path.
    paths: Sequences  # This and the next two fields hold only the pairs that are kept.
    targets: Sequences
    weights: Float64s

    def select(self, chosen: Bools) -> "SegmentedPairs":
        """Leave out the pairs that are not `chosen` as well."""
        rest = chosen[self.kept]
        paths, targets = self.paths.select(rest), self.targets.select(rest)
        return SegmentedPairs(
            units=self.units,
            kept=self.kept & chosen,
            paths=paths,
            targets=targets,
            weights=self.weights[rest],
        )


def align(
    sources: Sequence[str],
    targets: Sequence[str],
    weights: Float64s,
    *,
    written: Sequence[str] | None = None,
    many_to_many: bool = False,
    threads: int | None = None,
) -> SegmentedPairs:
    """Cut pairs into units. With `many_to_many`, EM may also give two source letters one link."""
    alphabets = [np.unique(letters.code_points("".join(side))) for side in (sources, targets)]
    source, target = map(letters.encode, (sources, targets), alphabets)
    # Four letters serve alphabets. A script of syllables or logograms needs more.
    longest = int(np.clip(2 * len(target.symbols) / len(source.symbols) + 2, 4, 8))
    shapes = [(1, size) for size in range(longest + 1)] + [(2, 1)] * many_to_many
    segmentation = segment(
        source, target, shapes, weights, threads, long_source_factor=_LONG_SOURCE_FACTOR
    )
    if many_to_many:
        segmentation = letter_by_letter(segmentation)
    has_path = segmentation.paths.lengths > 0
    if not has_path.any():
        raise InputError(
            f"every target is over {longest} times as long as its source; check the columns"
        )
    kept = has_path & (segmentation.log_ratios > 0)
    if not kept.any():
        kept = has_path
    paths, target, weights = segmentation.paths.select(kept), target.select(kept), weights[kept]
    used, numbers = np.unique(paths.symbols, return_inverse=True)
    paths = Sequences(numbers.astype(np.int32), paths.starts)
    spellings = Sequences.of(segmentation.targets[unit] for unit in used)
    first_unit = np.searchsorted(
        [segmentation.sources[unit][0] for unit in used], range(len(alphabets[0]) + 1)
    )
    codes = letters.code_points("".join(compress(written or targets, kept)))
    writing = _preferred_writing(spellings, spell_out(paths, spellings.starts)[0], codes)
    units = Units(
        source_alphabet=alphabets[0],
        target_alphabet=alphabets[1],
        first_unit=first_unit,
        unit_starts=spellings.starts,
        unit_letters=spellings.symbols,
        unit_writing=writing,
    )
    return SegmentedPairs(units=units, kept=kept, paths=paths, targets=target, weights=weights)


def report_pairs(n_pairs: int, n_unrelated: int) -> None:
    """Say how many pairs training kept."""
    message = f"learned from {counted(n_pairs - n_unrelated, 'distinct word pair')}"
    if n_unrelated:
        message += f"; left out {n_unrelated:,} whose two sides look unrelated"
    _log.info("%s", message)


def letter_by_letter(segmentation: Segmentation) -> Segmentation:
    """Give each source character a unit of its own.

    In a run, the character that most often spells the run's target alone spells it, and the others
    spell nothing.
    """
    counts = np.bincount(segmentation.paths.symbols, minlength=len(segmentation.sources)).tolist()
    uses = dict(
        zip(zip(segmentation.sources, segmentation.targets, strict=True), counts, strict=True)
    )
    parts = []
    for source, target in uses:
        head = np.argmax([uses.get(((symbol,), target), 0) for symbol in source])
        parts.append([((c,), target if place == head else ()) for place, c in enumerate(source)])
    units = sorted({unit for part in parts for unit in part})
    numbers = {unit: number for number, unit in enumerate(units)}
    runs = take(
        Sequences.of([numbers[u] for u in part] for part in parts), segmentation.paths.symbols
    )
    paths = Sequences(runs.symbols, runs.starts[segmentation.paths.starts])
    return Segmentation(
        paths=paths,
        sources=[u[0] for u in units],
        targets=[u[1] for u in units],
        log_ratios=segmentation.log_ratios,
    )


def take(sequences: Sequences, indices: Int32s | Int64s) -> Sequences:
    """The sequences at `indices`, in that order."""
    places, starts = _gather(sequences.starts, indices)
    return Sequences(sequences.symbols[places], starts)


def spell_out(paths: Sequences, unit_starts: Int64s) -> tuple[Int64s, Int64s]:
    """The place in `unit_letters` of each letter that the paths spell, and each path's start."""
    places, starts = _gather(unit_starts, paths.symbols)
    return places, starts[paths.starts]


def _gather(starts: Int64s, indices: Int32s | Int64s) -> tuple[Int64s, Int64s]:
    """The places of the symbols of some sequences, and their starts when laid end to end."""
    sizes = np.diff(starts)[indices]
    new_starts = starts_of(sizes)
    places = np.repeat(starts[indices] - new_starts[:-1], sizes) + np.arange(new_starts[-1])
    return places, new_starts


def _preferred_writing(spellings: Sequences, places: Int64s, codes: Int32s) -> Int32s:
    """For each letter of each unit, the form in which it was most often written.

    The letter's usual form in all units counts as two votes, so that one stray form does not win.
    """
    overall = np.bincount(codes)
    keys, votes = np.unique(places * _N_CODE_POINTS + codes, return_counts=True)
    place, code = np.divmod(keys, _N_CODE_POINTS)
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


def check_units(units: Units) -> None:
    """Refuse saved units that do not fit together, since the kernels check no bounds."""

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
