"""An aligner's counts, and the M-step that turns them into what the kernels read."""

from collections import deque
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Float32s, Float64s, Int32s
from mtplug._workers import ordered_map
from mtplug.alignment.corpus.counts import Counts, CountTable, allocate_table, insert
from mtplug.alignment.corpus.language import Description, Language, at_ids
from mtplug.alignment.kernels.emissions import EmissionModel, Words
from mtplug.alignment.kernels.inference import Parameters
from mtplug.alignment.kernels.jumps import first_jumps, flat_factors
from mtplug.alignment.settings import Settings
from mtplug.storage.folder import Part
from mtplug.text.vocabulary import Vocabulary

SOURCE, TARGET = 0, 1
SIDES = (SOURCE, TARGET)  # Also the directions, by the side that is given: forward and reverse.

_STRENGTHS = (5.0, 5.0, 5.0, 30.0)  # In counts: word, long prefix, short prefix, shape.
_N_NESTED = 2  # A word has one long prefix, and that has one short prefix.
_PLAIN_STRENGTH = 0.01
_FERTILITY_SMOOTHING = 10.0
_FERTILITY_POWER = 3.0


@dataclass(frozen=True, eq=False)
class Model:
    """The state of training after `n_iterations`."""

    settings: Settings
    languages: tuple[Language, Language]
    counts: Counts
    null_counts: tuple[Float64s, Float64s]  # By side and word.
    jumps: Float32s  # By direction.
    n_iterations: int

    @classmethod
    def untrained(cls, settings: Settings, source: Language, target: Language) -> "Model":
        nulls = source.frequencies * settings.null_prior, target.frequencies * settings.null_prior
        jumps = np.stack([first_jumps(), first_jumps()])
        return cls(settings, (source, target), Counts.empty(), nulls, jumps, 0)

    def parameters(self, described: tuple[Description, Description]) -> Parameters:
        """The model for decoding the described words."""
        return self._parameters(described, slice(None), self._whole_table, leave_out=False)

    def training_parameters(self, threads: int | None, *, is_coarse: bool) -> Parameters:
        """The model for the next E-step. With `is_coarse`, from the short prefixes down."""
        is_refined, levels = self.settings.is_refined, slice(None)
        if is_refined and self.n_iterations == 0:  # All levels are empty.
            levels = slice(-1, None)
        elif is_refined and is_coarse:
            levels = slice(_N_NESTED, None)
        described = self.languages[SOURCE].everything, self.languages[TARGET].everything
        table = self._table(levels, threads)
        return self._parameters(
            described, levels, table, leave_out=is_refined and self.n_iterations > 0
        )

    def _parameters(
        self,
        described: tuple[Description, Description],
        levels: slice,
        table: CountTable,
        *,
        leave_out: bool,
    ) -> Parameters:
        source, target = (
            words._replace(
                keys=words.keys[levels],
                totals=words.totals[levels],
                rarities=words.rarities[levels],
            )
            for words in (self._words(side, described[side], leave_out) for side in SIDES)
        )
        strengths = np.array(
            _STRENGTHS if self.settings.is_refined else [_PLAIN_STRENGTH], np.float32
        )[levels]
        n_nested = _N_NESTED if len(strengths) == len(_STRENGTHS) else 0
        return Parameters(
            EmissionModel(table, source, target, strengths, n_nested), *self._jump_factors
        )

    def null_rates(self, side: int, ids: Int32s) -> Float64s:
        """How often each word is explained by the empty word."""
        frequencies = at_ids(self.languages[side].frequencies, ids)
        return (at_ids(self.null_counts[side], ids) + self._null_shares[side]) / (frequencies + 1)

    def _words(self, side: int, words: Description, leave_out: bool) -> Words:
        language, null_share = self.languages[side], self._null_shares[side]
        totals, rarities = np.empty((2, *words.keys.shape), np.float32)
        for level, (link_counts, token_counts) in enumerate(self._key_counts[side]):
            totals[level] = at_ids(link_counts, words.keys[level])
            others = np.maximum(at_ids(token_counts, words.keys[level]) - 0.5, 0.5)
            rarities[level] = language.n_tokens / (
                others if self.settings.is_refined else others + 0.5
            )
        n_known = sum(language.n_keys)
        own_keys = n_known + np.arange(len(words.ids), dtype=np.int32)
        keys = np.where(words.keys < 0, own_keys, words.keys + self._offsets(side)[:, None])

        frequencies, nulls = (
            at_ids(language.frequencies, words.ids),
            at_ids(self.null_counts[side], words.ids),
        )
        null_odds = self.settings.null_prior / (1 - self.settings.null_prior)
        null_scales = null_odds / null_share / (frequencies + 1 - leave_out)
        # A word that the other direction seldom links should seldom emit in this one.
        linked = (frequencies - nulls) / (1 - null_share) + _FERTILITY_SMOOTHING
        power = _FERTILITY_POWER if self.settings.is_refined else 0
        fertilities = np.clip(linked / (frequencies + _FERTILITY_SMOOTHING), 0.01, 2) ** power
        return Words(
            keys,
            totals,
            rarities,
            (nulls + null_share).astype(np.float32),
            null_scales.astype(np.float32),
            words.classes,
            fertilities.astype(np.float32),
            n_known + len(words.ids),
        )

    def _offsets(self, side: int) -> Int32s:
        """All levels share one table, so each has its own range of keys."""
        return np.cumsum([0, *self.languages[side].n_keys[:-1]], dtype=np.int32)

    @cached_property
    def _null_shares(self) -> list[float]:
        shares = (self.null_counts[side].sum() / self.languages[side].n_tokens for side in SIDES)
        return [float(np.clip(share, 1e-4, 0.99)) for share in shares]

    @cached_property
    def _key_counts(self) -> list[list[tuple[NDArray[Any], NDArray[Any]]]]:
        """By side and level: the links and the tokens of each key."""
        return [
            [
                (np.bincount(keys, totals), np.bincount(keys, language.frequencies))
                for keys in language.keys
            ]
            for language, totals in zip(self.languages, self.totals, strict=True)
        ]

    @cached_property
    def totals(self) -> tuple[Float64s, Float64s]:
        """c(e) of each word, in the direction in which its side is given."""
        return self.counts.totals(*map(len, self.languages))

    @cached_property
    def _whole_table(self) -> CountTable:
        return self._table(slice(None), 1)

    def _table(self, levels: slice, threads: int | None) -> CountTable:
        source, target = self.languages
        chosen, counts = range(len(source.keys))[levels], self.counts
        n_pairs = np.bincount(counts.source, minlength=len(source))
        most_pairs = [
            np.minimum(np.bincount(keys, n_pairs), target.n_keys[level]) * (level in chosen)
            for level, keys in enumerate(source.keys)
        ]
        table = allocate_table(np.concatenate(most_pairs).astype(np.int64))

        def fill(level: int) -> None:  # Each level has buckets of its own.
            sources, targets = (
                self.languages[side].keys[level] + self._offsets(side)[level] for side in SIDES
            )
            insert(
                table, counts._replace(source=sources[counts.source], target=targets[counts.target])
            )

        deque(ordered_map(fill, chosen, threads), maxlen=0)
        return table

    @cached_property
    def _jump_factors(self) -> list[Float32s]:
        return [flat_factors(jumps) for jumps in self.jumps]

    def with_counts(self, counts: Counts) -> "Model":
        return replace(self, counts=counts)

    def to_part(self) -> Part:
        arrays = {f"pair_{name}": column for name, column in self.counts._asdict().items()}
        words: dict[str, list[str]] = {}
        for name, language, nulls in zip(
            ("source", "target"), self.languages, self.null_counts, strict=True
        ):
            arrays |= {f"{name}_counts": language.counts, f"{name}_nulls": nulls}
            words |= {
                name: language.vocabulary.words,
                f"{name}_spellings": language.vocabulary.spellings,
            }
        settings = {"training": asdict(self.settings), "n_iterations": self.n_iterations}
        return Part(settings, {**arrays, "jumps": self.jumps}, words)

    @classmethod
    def from_part(cls, part: Part) -> "Model":
        """The reverse of `to_part`. The kernels check no bounds, so everything is checked here."""
        settings, n_iterations = (
            Settings(**part.settings["training"]),
            part.settings["n_iterations"],
        )
        languages, nulls = [], []
        for name in ("source", "target"):
            vocabulary = Vocabulary(part.words[name])
            vocabulary.spellings = list(part.words[f"{name}_spellings"])
            counts = part.arrays[f"{name}_counts"].astype(np.int64)
            nulls.append(part.arrays[f"{name}_nulls"].astype(np.float64))
            size = len(vocabulary)
            if (counts.shape, nulls[-1].shape, len(vocabulary.spellings)) != (
                (3, size),
                (size,),
                size,
            ):
                raise ValueError(f"the {name} counts do not fit the words")
            if not ((counts >= 0).all() and ((nulls[-1] >= 0) & (nulls[-1] < 1e15)).all()):
                raise ValueError(f"the {name} counts are out of range")
            languages.append(Language(vocabulary, counts, backs_off=settings.is_refined))
        pairs = Counts.from_arrays(part.arrays, "pair_", *map(len, languages))
        jumps = np.ascontiguousarray(part.arrays["jumps"], np.float32)
        if jumps.shape != (2, *first_jumps().shape) or not ((jumps > 0) & (jumps < 1e3)).all():
            raise ValueError("the jump weights are out of range")
        if not (
            n_iterations in range(1, len(settings.stages) + 1)
            and 0 < settings.null_prior < 1
            and 0 <= settings.tension <= 50
        ):
            raise ValueError("a setting is out of range")
        return cls(
            settings, (languages[0], languages[1]), pairs, (nulls[0], nulls[1]), jumps, n_iterations
        )
