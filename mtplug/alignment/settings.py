"""How an aligner is trained, and how its links are chosen."""

import math
import re
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, ClassVar

from mtplug._checks import check_choice, check_range
from mtplug._errors import UsageError
from mtplug._wording import listed
from mtplug._workers import thread_count
from mtplug.alignment.decoding import symmetrization
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import check_destination

METHODS = ("posterior", "forward", "reverse", *symmetrization.METHODS)
MIN_THRESHOLD = 0.01
_STAGE = re.compile(r"([a-z0-9]+):([0-9]{1,3})")


@dataclass(frozen=True)
class Settings:
    """All that decides what training learns, apart from the text and the user's hooks."""

    MODELS: ClassVar[tuple[str, ...]] = ("ibm1", "ibm2", "hmm")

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
        check_range("lambda", self.translit_weight, 0, 1_000_000)

    @property
    def stages(self) -> list[str]:
        """The model of each iteration."""
        stages: list[str] = []
        for item in str(self.schedule).lower().replace(" ", "").split(","):
            match = _STAGE.fullmatch(item)
            if match is None or match[1] not in self.MODELS:
                raise UsageError(
                    f"cannot read {item!r} in the schedule; write iterations of "
                    f"{listed(self.MODELS)} as in {type(self).schedule}"
                )
            stages += [match[1]] * int(match[2])
        return stages

    def tidied(self) -> "Settings":
        """The same settings, with the schedule in its shortest spelling."""
        runs = (f"{stage}:{len(list(run))}" for stage, run in groupby(self.stages))
        return replace(self, schedule=",".join(runs))


@dataclass(frozen=True)
class GizaSettings(Settings):
    """For MGIZA++, which has its own models. The recipe says only where p_ti comes from."""

    MODELS: ClassVar[tuple[str, ...]] = ("ibm1", "hmm", "ibm4")

    schedule: str = "ibm1:5,hmm:4,ibm4:4"
    translit_weight: float = 35.0
    by_agreement: bool = False
    is_refined: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        order = tuple(stage for stage, _ in groupby(self.stages))
        if order != self.MODELS[: len(order)]:
            raise UsageError(
                f"MGIZA++ cannot run {self.schedule}; it starts with ibm1, may go on to hmm, "
                "and then to ibm4"
            )


@dataclass(frozen=True)
class Decoding:
    """How links are chosen from the two directions' posteriors."""

    method: str = "posterior"
    threshold: float = 0.45
    attach: bool = True
    max_length: int = 1024

    def __post_init__(self) -> None:
        check_choice("method", self.method, METHODS)
        check_range("threshold", self.threshold, MIN_THRESHOLD, 1)
        check_range("max_length", self.max_length, 1, math.inf)

    def changed(self, **given: Any) -> "Decoding":
        """With the values that are not None."""
        decoding = replace(self, **not_none(given))
        if decoding.method != "posterior" and (given.get("attach") or given.get("threshold")):
            raise UsageError(
                f"a threshold and attaching are for the method posterior, not {decoding.method}"
            )
        return decoding


@dataclass(frozen=True)
class Run:
    """Where and how far training runs. None of it changes what an iteration learns."""

    threads: int | None = None
    scheduler: str | None = None
    checkpoint: PathName | None = None
    stop_after: int | None = None
    work_dir: PathName | None = None

    def __post_init__(self) -> None:
        thread_count(self.threads)
        if self.stop_after is not None:
            check_range("stop_after", self.stop_after, 1, math.inf)
        if self.checkpoint is not None:
            check_destination(self.checkpoint)

    def n_iterations(self, settings: Settings) -> int:
        return min(len(settings.stages), self.stop_after or len(settings.stages))


RECIPES = {
    "default": (Settings(), Decoding()),
    "thesis": (
        Settings(
            "thesis", "ibm1:5,hmm:4", 35.0, by_agreement=False, is_refined=False, null_prior=0.2
        ),
        Decoding("grow-diag-final-and"),
    ),
}
GIZA_RECIPES: dict[str, tuple[Settings, Decoding]] = {
    "default": (GizaSettings(), Decoding("grow-diag-final-and")),
    "thesis": (GizaSettings("thesis", translit_weight=35.0), Decoding("grow-diag-final-and")),
}
BACKENDS = {"builtin": RECIPES, "mgiza": GIZA_RECIPES}


def defaults(backend: str, recipe: str) -> tuple[Settings, Decoding]:
    check_choice("backend", backend, BACKENDS)
    check_choice("recipe", recipe, RECIPES)
    return BACKENDS[backend][recipe]


def not_none(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
