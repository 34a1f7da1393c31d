"""How an aligner is trained, and how its links are chosen."""

import math
import re
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from mtplug._errors import UsageError
from mtplug.alignment import symmetrization

METHODS = ("posterior", "forward", "reverse", *symmetrization.METHODS)
MIN_THRESHOLD = 0.01
_STAGE = re.compile(r"(ibm1|ibm2|hmm):([0-9]{1,3})")


@dataclass(frozen=True)
class Settings:
    """All that decides what training learns, apart from the text and the user's hooks."""

    recipe: str = "default"
    schedule: str = "ibm1:1,ibm2:1,hmm:4"
    # Lambda of Sajjad's equation 6.3: the counts that a word's transliterations share.
    translit_weight: float = 2.0
    by_agreement: bool = True
    # Back-off, leaving out a sentence's own counts, fertility and lexicalised jumps.
    is_refined: bool = True
    null_prior: float = 0.12
    tension: float = 4.0

    def __post_init__(self) -> None:
        if not self.stages:
            raise UsageError(f"the schedule {self.schedule!r} has no iterations")
        if not (math.isfinite(self.translit_weight) and 0 <= self.translit_weight <= 1e6):
            raise UsageError(f"lambda must be from 0 to 1000000, not {self.translit_weight}")

    @property
    def stages(self) -> list[str]:
        """The model of each iteration."""
        stages: list[str] = []
        for item in self.schedule.lower().replace(" ", "").split(","):
            match = _STAGE.fullmatch(item)
            if match is None:
                raise UsageError(
                    f"cannot read {item!r} in the schedule; write iterations of ibm1, ibm2 and hmm "
                    f"as in {Settings.schedule}"
                )
            stages += [match[1]] * int(match[2])
        return stages

    def tidied(self) -> "Settings":
        """The same settings, with the schedule in its shortest spelling."""
        runs = (f"{stage}:{len(list(run))}" for stage, run in groupby(self.stages))
        return replace(self, schedule=",".join(runs))


@dataclass(frozen=True)
class Decoding:
    """How links are chosen from the two directions' posteriors."""

    method: str = "posterior"
    threshold: float = 0.45
    attach: bool = True
    max_length: int = 1024

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise UsageError(f"the method must be one of {', '.join(METHODS)}, not {self.method!r}")
        if not MIN_THRESHOLD <= self.threshold <= 1:
            raise UsageError(
                f"the threshold must be from {MIN_THRESHOLD} to 1, not {self.threshold}"
            )
        if self.max_length < 1:
            raise UsageError(f"the length limit must be at least 1, not {self.max_length}")

    def changed(self, **given: Any) -> "Decoding":
        """With the values that are not None."""
        decoding = replace(self, **not_none(given))
        if decoding.method != "posterior" and (given.get("attach") or given.get("threshold")):
            raise UsageError(
                f"a threshold and attaching are for the method posterior, not {decoding.method}"
            )
        return decoding


RECIPES = {
    "default": (Settings(), Decoding()),
    "thesis": (
        Settings(
            "thesis", "ibm1:5,hmm:4", 35.0, by_agreement=False, is_refined=False, null_prior=0.2
        ),
        Decoding("grow-diag-final-and"),
    ),
}


def not_none(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
