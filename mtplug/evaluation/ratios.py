"""The arithmetic that several metrics share."""


def percent(part: float, whole: float) -> float:
    """`part` as a percentage of `whole`; 0 if there is nothing to count."""
    return 100 * part / whole if whole else 0.0


def f_score(precision: float, recall: float) -> float:
    """The harmonic mean."""
    return 2 * precision * recall / (precision + recall) if precision + recall else 0.0
