"""Mined pairs in the formats of Moses' transliteration module and of eflomal's priors."""

import math
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from mtplug._errors import InputError, UsageError
from mtplug.mining.results import MinedPairs
from mtplug.storage.atomic import PathName, write_text

# The first two were set by judgement.
_PRIOR_WEIGHT = 5.0
_CLOSE_PROBABILITY = 0.5  # A close pair is no exact spelling, but still a good link.
_MOSES_THRESHOLD = 0.5


def write_moses_pairs(mined: MinedPairs, prefix: PathName) -> None:
    """Write PREFIX.pair-probs and PREFIX.mined-pairs for Moses' transliteration module.

    The first has every candidate with the probability that it is NOT a transliteration. Moses
    keeps those under 0.5, so a value is moved to that side of 0.5 on which `mine` decided.
    """
    with (
        write_text(f"{os.fspath(prefix)}.pair-probs") as scored,
        write_text(f"{os.fspath(prefix)}.mined-pairs") as accepted,
    ):
        for source, target, probability, label in mined.all():
            if not _are_tokens(source, target):
                continue
            if label == "transliteration":
                accepted.write(f"{source}\t{target}\n")
                against = min(1 - probability, _MOSES_THRESHOLD - 1e-6)
            else:
                against = max(1 - probability, _MOSES_THRESHOLD)
            scored.write(f"{source}\t{target}\t{against:.6f}\n")


def write_eflomal_priors(
    pairs: MinedPairs | Iterable[tuple[str, str, float]],
    path: PathName,
    *,
    weight: float = _PRIOR_WEIGHT,
) -> None:
    """Write lexical priors for ``eflomal-align --priors``.

    Args:
        pairs: What `mine` gave, or (source, target, probability) rows such as an aligner's
            `transliterations`. Of the former, close pairs and identical words count too.
        path: The file to write.
        weight: The pseudo-count of a certain pair.
    """
    if not (math.isfinite(weight) and weight > 0):
        raise UsageError(f"weight must be above 0, not {weight!r}")
    rows = _good_links(pairs) if isinstance(pairs, MinedPairs) else pairs
    with write_text(path) as stream:
        for source, target, probability in rows:
            if _are_tokens(source, target):
                stream.write(f"LEX\t{source}\t{target}\t{weight * probability:.4g}\n")


def check_writable(path: PathName) -> None:
    """Refuse a file that could not be written, before the long work that is to fill it."""
    file = Path(path)
    if file.is_dir() or not (file.exists() or file.parent.is_dir()):
        raise InputError(f"cannot write {path}: it is a folder, or its folder does not exist")


def _good_links(mined: MinedPairs) -> Iterator[tuple[str, str, float]]:
    for source, target, probability, label in mined.all():
        if source.lower() == target.lower():
            yield source, target, 1.0
        elif label != "other":
            yield source, target, probability if label == "transliteration" else _CLOSE_PROBABILITY


def _are_tokens(*words: str) -> bool:
    """Neither tool has a use for a phrase, and a stray tab or line break would spoil the file."""
    return all(word.split() == [word] for word in words)
