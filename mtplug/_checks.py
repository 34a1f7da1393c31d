"""Checks of arguments, so that the same mistake gets the same message from every function."""

import math
from collections.abc import Collection
from numbers import Integral

from mtplug._errors import UsageError
from mtplug._wording import listed


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse a `value` that is none of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise UsageError(f"{name} must be {listed(choices, 'or')}, not {value!r}")


def check_range(name: str, value: float, low: float = 0, high: float = 1) -> None:
    """Refuse a `value` outside [low, high], NaN, and what is no number."""
    try:
        is_inside = bool(low <= value <= high)
    except (TypeError, ValueError):
        is_inside = False
    if not is_inside:
        span = f"at least {low}" if high == math.inf else f"from {low} to {high}"
        raise UsageError(f"{name} must be {span}, not {value!r}")


def check_count(name: str, value: int, high: float = math.inf) -> None:
    """Refuse a `value` that is no whole number from 1 to `high`."""
    check_range(name, value, 1, high)
    if not isinstance(value, Integral):
        raise UsageError(f"{name} must be a whole number, not {value!r}")
