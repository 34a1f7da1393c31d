"""The settings of training: what is learned, and where the work is done."""

import math
import re
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, ClassVar

from mtplug._checks import check_range
from mtplug._errors import UsageError
from mtplug._wording import listed
from mtplug._workers import thread_count
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import check_destination

_STAGE = re.compile(r"([a-z0-9]+):([0-9]{1,3})")


@dataclass(frozen=True)
class AlignerSettings:
    """All that decides what training learns, apart from the text and the user's hooks.

    The fields are saved with a model. Their defaults were chosen on the development sets of
    docs/benchmarks.md.
    """

    MODELS: ClassVar[tuple[str, ...]] = ("ibm1", "ibm2", "hmm")

    recipe: str = "default"
    schedule: str = "ibm1:1,ibm2:1,hmm:4"
    # Lambda of Sajjad's equation 6.3: the counts that a word's transliterations share.
    translit_weight: float = 2.0
    by_agreement: bool = True  # Count a link by the product of its two directions' posteriors.
    # Back-off, leaving out a sentence's own counts, fertility and lexicalised jumps.
    is_refined: bool = True
    null_prior: float = 0.12  # The probability that the empty word emits a word.
    tension: float = 4.0  # How strongly IBM Model 2 favours the diagonal.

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

    def tension_in(self, stage: str) -> float:
        """The tension of one iteration's model. Only IBM Model 2 has any."""
        return float(self.tension if stage == "ibm2" else 0)

    def normalized(self) -> "AlignerSettings":
        """The same settings, with the schedule in its shortest form."""
        runs = (f"{stage}:{len(list(run))}" for stage, run in groupby(self.stages))
        return replace(self, schedule=",".join(runs))


@dataclass(frozen=True)
class GizaSettings(AlignerSettings):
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

    def n_iterations(self, settings: AlignerSettings) -> int:
        """The number of the iteration after which this run ends."""
        return min(len(settings.stages), self.stop_after or len(settings.stages))


def not_none(values: dict[str, Any]) -> dict[str, Any]:
    """The options that the caller gave."""
    return {name: value for name, value in values.items() if value is not None}
