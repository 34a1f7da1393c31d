"""The thesis's two channel models and three heuristics (Sajjad 2012, sections 3.4 and 3.6).

h is a source word and u a target. p_w comes from the word table and p_c from the character models.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float64s
from mtplug._checks import check_choice
from mtplug._errors import UsageError

MODELS = ("conditional", "joint")
_SMALLEST = 1e-300


class ChannelEvidence(NamedTuple):
    """Probabilities, one of each for every candidate. They are 0 where a model has nothing."""

    word_joint: Float64s  # p_w(h, u)
    word_prior: Float64s  # p_w(u)
    character_joint: Float64s  # p_c(h, u)
    character_prior: Float64s  # p_c(u)


@dataclass(frozen=True)
class ChannelModel:
    """p(h | u), as Model 1 ("conditional") or Model 2 ("joint")."""

    # The default weights were set by judgement, as starting points for tuning.
    model: str = "conditional"
    heuristics: tuple[int, ...] = (1, 2)
    table_weight: float = 0.8  # λ, or λ1 before rescaling.
    agreement_weight: float = 0.3  # λ3 before rescaling.
    unknown_probability: float = 1e-8  # ψ

    def __post_init__(self) -> None:
        check_choice("channel", self.model, MODELS)
        if not set(self.heuristics) <= {1, 2, 3}:
            raise UsageError(f"heuristics must be among 1, 2 and 3, not {self.heuristics!r}")
        if 3 in self.heuristics and self.model != "joint":
            raise UsageError("heuristic 3 is for the joint channel only")
        is_share = 0 < self.table_weight < 1
        if not (is_share and self.agreement_weight >= 0 and self.unknown_probability > 0):
            raise UsageError("the channel's weights are out of range")

    def log_probs(self, evidence: ChannelEvidence, n_target_types: int) -> Float64s:
        word_joint, word_prior, character_joint, character_prior = evidence
        if self.model == "conditional":  # Equations 3.8 and 3.15.
            word = word_joint / np.maximum(word_prior, _SMALLEST)
            character = character_joint / np.maximum(character_prior, _SMALLEST)
            return _log(self._mixture(word, character))
        if 3 in self.heuristics:  # β, for a target that the table lacks.
            word_prior = np.where(word_prior > 0, word_prior, 1 / max(n_target_types, 1))
        prior = self.table_weight * word_prior + (1 - self.table_weight) * character_prior
        return _log(self._mixture(word_joint, character_joint)) - _log(prior)  # 3.13 and 3.16.

    def _mixture(self, word: Float64s, character: Float64s) -> Float64s:
        """Heuristic 1 adds the geometric mean, which rewards what both models propose."""
        agreement = self.agreement_weight if 1 in self.heuristics else 0.0
        mixed = self.table_weight * word + (1 - self.table_weight) * character
        rescaled: Float64s = (mixed + agreement * np.sqrt(word * character)) / (1 + agreement)
        return rescaled

    @property
    def backs_off(self) -> bool:
        """Whether an unknown target is charged the language model's back-off weights."""
        return 2 in self.heuristics

    def log_unknown(self, character_prior: Float64s, log_unk: float) -> Float64s:
        """The part of an unknown target's language model score that no context changes.

        That is all of ψ. Heuristic 2 wants the back-off weights times p_c(u) instead, and kenlm
        gives them times p(<unk>), which is therefore divided out.
        """
        if self.backs_off:
            return _log(character_prior) - log_unk
        return np.full(len(character_prior), np.log(self.unknown_probability))


def _log(values: Float64s) -> Float64s:
    return np.log(np.maximum(values, _SMALLEST))
