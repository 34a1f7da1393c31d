"""The settings of decoding, which are saved with a model and can be changed for new text."""

import math
from dataclasses import dataclass, replace
from typing import Any

from mtplug._checks import check_choice, check_range
from mtplug._errors import UsageError
from mtplug.alignment.decoding import symmetrization
from mtplug.alignment.settings import not_none

METHODS = ("posterior", "forward", "reverse", *symmetrization.METHODS)
MIN_THRESHOLD = 0.01  # Inference keeps no link with a lower posterior.


@dataclass(frozen=True)
class Decoding:
    """How text is read, and how links are chosen from the two directions' posteriors."""

    method: str = "posterior"
    threshold: float = 0.45  # Chosen on the development sets of docs/benchmarks.md.
    attach: bool = True
    # Whether a model with transliteration revises the links of names. Those of version 1 do not.
    revises_names: bool = False
    max_length: int = 1024
    raw: bool = False  # Whether lines have yet to be tokenised.

    def __post_init__(self) -> None:
        check_choice("method", self.method, METHODS)
        check_range("threshold", self.threshold, MIN_THRESHOLD, 1)
        check_range("max_length", self.max_length, 1, math.inf)

    def changed(self, **given: Any) -> "Decoding":
        """A copy with those of the given values that are not None."""
        decoding = replace(self, **not_none(given))
        if decoding.method != "posterior" and (given.get("attach") or given.get("threshold")):
            raise UsageError(
                f"a threshold and attaching are for the method posterior, not {decoding.method}"
            )
        return decoding
