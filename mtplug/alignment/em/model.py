"""An aligner's counts, and the M-step that turns them into what the kernels read."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mtplug._arrays import Float32s, Float64s, Int32s
from mtplug._workers import ordered_map
from mtplug.alignment.corpus.count_table import CountTable
from mtplug.alignment.corpus.counts import Counts, CountSum
from mtplug.alignment.corpus.language import Language, WordFeatures, at_ids
from mtplug.alignment.kernels.emissions import EmissionModel, WordParameters
from mtplug.alignment.kernels.inference import KernelParameters
from mtplug.alignment.kernels.jumps import first_jumps, flat_factors
from mtplug.alignment.settings import AlignerSettings
from mtplug.text.normalize import Normalizer

SOURCE, TARGET = 0, 1
SIDES = (SOURCE, TARGET)  # Also the directions, by the side that is given: forward and reverse.

# The strengths of back-off and the two constants of fertility were chosen on the development sets
# of docs/benchmarks.md.
_STRENGTHS = (5.0, 5.0, 5.0, 30.0)  # In counts: word, long prefix, short prefix, shape.
_SHORT_PREFIX = 2  # The level.
_PLAIN_STRENGTH = 0.01  # Without back-off, just enough to keep an unseen pair above 0.
_FERTILITY_SMOOTHING = 10.0
_FERTILITY_POWER = 3.0


@dataclass(frozen=True, eq=False)
class AlignmentModel:
    """The state of training after `n_iterations`."""

    settings: AlignerSettings
    languages: tuple[Language, Language]
    counts: Counts
    null_counts: tuple[Float64s, Float64s]  # By side and word.
    jumps: Float32s  # By direction.
    n_iterations: int

    @classmethod
    def untrained(
        cls, settings: AlignerSettings, source: Language, target: Language
    ) -> "AlignmentModel":
        nulls = source.frequencies * settings.null_prior, target.frequencies * settings.null_prior
        jumps = np.stack([first_jumps(), first_jumps()])
        return cls(
            settings=settings,
            languages=(source, target),
            counts=Counts.empty(),
            null_counts=nulls,
            jumps=jumps,
            n_iterations=0,
        )

    @property
    def features(self) -> tuple[WordFeatures, WordFeatures]:
        """The features of both whole vocabularies, by which the training text is numbered."""
        return self.languages[SOURCE].features, self.languages[TARGET].features

    @property
    def normalize(self) -> Normalizer:
        """The normaliser that it was trained with."""
        return self.languages[0].vocabulary.normalize

    @property
    def words(self) -> tuple[list[str], list[str]]:
        """The normalised source words and target words."""
        return self.languages[SOURCE].vocabulary.words, self.languages[TARGET].vocabulary.words

    @property
    def last_stage(self) -> str:
        """The model of the iteration that ran last."""
        return self.settings.stages[self.n_iterations - 1]

    def parameters(self, features: tuple[WordFeatures, WordFeatures]) -> KernelParameters:
        """The parameters for decoding text whose words have these features."""
        return self._parameters(features, slice(None), self._whole_table, leave_out=False)

    def training_parameters(self, threads: int | None, *, is_coarse: bool) -> KernelParameters:
        """The parameters of the next E-step. `is_coarse` skips words and long prefixes."""
        is_refined, levels = self.settings.is_refined, slice(None)
        if is_refined and self.n_iterations == 0:  # All levels are empty.
            levels = slice(-1, None)
        elif is_refined and is_coarse:
            levels = slice(_SHORT_PREFIX, None)
        table = self._table(levels, threads)
        return self._parameters(
            self.features, levels, table, leave_out=is_refined and self.n_iterations > 0
        )

    def _parameters(
        self,
        features: tuple[WordFeatures, WordFeatures],
        levels: slice,
        table: CountTable,
        *,
        leave_out: bool,
    ) -> KernelParameters:
        source, target = (
            self._word_parameters(side, features[side], levels, leave_out=leave_out)
            for side in SIDES
        )
        strengths = np.array(
            _STRENGTHS if self.settings.is_refined else [_PLAIN_STRENGTH], np.float32
        )[levels]
        emissions = EmissionModel(table=table, source=source, target=target, strengths=strengths)
        forward_jumps, reverse_jumps = self._jump_factors
        return KernelParameters(
            emissions=emissions, forward_jumps=forward_jumps, reverse_jumps=reverse_jumps
        )

    def null_rates(self, side: int, ids: Int32s) -> Float64s:
        """How often each word is explained by the empty word."""
        frequencies = at_ids(self.languages[side].frequencies, ids)
        return (at_ids(self.null_counts[side], ids) + self._null_shares[side]) / (frequencies + 1)

    def _word_parameters(
        self, side: int, words: WordFeatures, levels: slice, *, leave_out: bool
    ) -> WordParameters:
        language, null_share = self.languages[side], self._null_shares[side]
        key_counts = np.empty((*words.keys.T.shape, 2), np.float32)
        totals, inverse_priors = key_counts.T
        for level, (link_counts, token_counts) in enumerate(self._key_counts[side]):
            totals[level] = at_ids(link_counts, words.keys[level])
            others = np.maximum(at_ids(token_counts, words.keys[level]) - 0.5, 0.5)
            inverse_priors[level] = language.n_tokens / (
                others if self.settings.is_refined else others + 0.5
            )
        n_known = sum(language.n_keys)
        own_keys = n_known + np.arange(len(words.ids), dtype=np.int32)
        keys = np.where(words.keys < 0, own_keys, words.keys + self._offsets(side)[:, None])

        frequencies = at_ids(language.frequencies, words.ids)
        nulls = at_ids(self.null_counts[side], words.ids)
        null_odds = self.settings.null_prior / (1 - self.settings.null_prior)
        null_scales = null_odds / null_share / (frequencies + 1 - leave_out)
        # A word that the other direction seldom links should seldom emit in this one.
        linked = (frequencies - nulls) / (1 - null_share) + _FERTILITY_SMOOTHING
        power = _FERTILITY_POWER if self.settings.is_refined else 0
        fertilities = np.clip(linked / (frequencies + _FERTILITY_SMOOTHING), 0.01, 2) ** power
        return WordParameters(
            keys=np.ascontiguousarray(keys[levels].T),
            key_counts=np.ascontiguousarray(key_counts[:, levels]),
            null_counts=(nulls + null_share).astype(np.float32),
            null_scales=null_scales.astype(np.float32),
            classes=words.classes,
            fertilities=fertilities.astype(np.float32),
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
        chosen = range(len(self.languages[SOURCE].keys))[levels]
        return CountTable.of(Counts.joined(list(ordered_map(self._level_counts, chosen, threads))))

    def _level_counts(self, level: int) -> Counts:
        """The counts of the pairs of keys at one level of back-off."""
        if level == 0:
            return self.counts
        source_keys, target_keys = (
            self.languages[side].keys[level] + self._offsets(side)[level] for side in SIDES
        )
        total = CountSum()
        for some in self.counts.in_parts():
            total.add(
                some._replace(
                    source=source_keys.take(some.source), target=target_keys.take(some.target)
                )
            )
        return total.result()

    @cached_property
    def _jump_factors(self) -> list[Float32s]:
        return [flat_factors(jumps) for jumps in self.jumps]

    def with_counts(self, counts: Counts) -> "AlignmentModel":
        return replace(self, counts=counts)
