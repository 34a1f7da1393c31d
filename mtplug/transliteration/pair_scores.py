"""The probabilities of given pairs, under any generator."""

from collections.abc import Iterable, Sequence
from functools import cache, partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from mtplug._batches import batches
from mtplug._errors import UsageError
from mtplug._workers import ordered_map
from mtplug.transliteration.engine import TransliterationEngine
from mtplug.transliteration.letters import letters_if_short

_PAIRS_PER_TASK = 2000


class PairScore(NamedTuple):
    """The natural logarithms of a pair's probabilities.

    Attributes:
        log_joint: p(source, target), summed over the ways to align their characters.
        log_conditional: p(source | target): the joint over the prior, but at most 1.
        log_prior: p(target), from a character n-gram model of the target words.
    """

    log_joint: float
    log_conditional: float
    log_prior: float


def score_pairs(
    engine: TransliterationEngine, pairs: Iterable[Sequence[str]], threads: int | None
) -> list[PairScore]:
    """See `Transliterator.score`."""
    if not isinstance(pairs, Iterable) or isinstance(pairs, str):
        raise UsageError("pairs must be a list of (source, target) tuples")
    parts = ordered_map(partial(_score_batch, engine), batches(pairs, _PAIRS_PER_TASK), threads)
    return list(chain.from_iterable(parts))


def _score_batch(engine: TransliterationEngine, pairs: list[Sequence[str]]) -> list[PairScore]:
    for pair in pairs:
        is_row = isinstance(pair, tuple | list) and len(pair) >= 2
        if not (is_row and isinstance(pair[0], str) and isinstance(pair[1], str)):
            raise UsageError(f"expected a (source, target) tuple, not {pair!r:.80}")
    letters, generator = (
        cache(partial(letters_if_short, normalize=engine.normalize)),
        engine.generator,
    )
    encoded = [engine.notation.encode((pair[0], pair[1])) for pair in pairs]
    sources = [letters(engine.disambiguated(pair[0])) for pair in encoded]
    targets = [letters(pair[1]) for pair in encoded]
    joints, priors = generator.log_joints(sources, targets), generator.log_priors(targets)
    table = np.column_stack([joints, np.minimum(joints - priors, 0), priors])
    table[[not all(pair) for pair in zip(sources, targets, strict=True)]] = -np.inf
    return list(map(PairScore._make, table.tolist()))
