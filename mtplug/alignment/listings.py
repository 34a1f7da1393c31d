"""What an aligner has learned, as rows of words: its lexical table and its transliterations."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mtplug.alignment.corpus.counts import Counts
from mtplug.alignment.em.model import AlignmentModel
from mtplug.alignment.evidence.matches import Matches, classify_links
from mtplug.mining.pairs import WordPairs

_ROWS_AT_ONCE = 1 << 14
# Set by judgement well under the miner's own prior, which lets in short translations such as
# "to" and "до".
_LISTING_PRIOR = 0.03


class LexicalEntry(NamedTuple):
    """A row of the lexical table: t(target | source), t(source | target) and the pair's count."""

    source: str
    target: str
    forward: float
    reverse: float
    frequency: float


def list_lexical_table(model: AlignmentModel, min_probability: float) -> Iterator[LexicalEntry]:
    """The pairs with `min_probability` in either direction, by source word and then best first."""
    counts, (source_totals, target_totals) = model.counts, model.totals
    forward = counts.forward / np.maximum(source_totals[counts.source], 1e-30)
    reverse = counts.reverse / np.maximum(target_totals[counts.target], 1e-30)
    rows = np.lexsort((-forward, counts.source))
    rows = rows[np.maximum(forward, reverse)[rows] >= min_probability]
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        some = rows[start : start + _ROWS_AT_ONCE]
        numbers = (column[some].tolist() for column in (forward, reverse, counts.forward))
        yield from map(LexicalEntry, *_surface_forms(model, counts.select(some)), *numbers)


def list_transliterations(
    model: AlignmentModel, matches: Matches | None
) -> list[tuple[str, str, float]]:
    """The linked pairs that the miner takes for transliterations, best first."""
    if matches is None or matches.mixture is None:
        return []
    # A pair must have been linked by the model, and not only by the counts that its match added.
    without_matches = matches.counts(-model.settings.translit_weight)
    links = model.counts.select(model.counts.forward > 0.5).plus(without_matches)
    links = links.select(links.forward > 0.5)
    pairs = WordPairs(*model.words, links.source, links.target)
    log_ratios, probabilities = classify_links(matches.mixture, pairs, prior=_LISTING_PRIOR)
    rows = np.argsort(-log_ratios, kind="stable")
    rows = rows[probabilities[rows] > 0.5]
    sources, targets = _surface_forms(model, links.select(rows))
    return list(zip(sources, targets, probabilities[rows].tolist(), strict=True))


def _surface_forms(model: AlignmentModel, pairs: Counts) -> tuple[Iterable[str], Iterable[str]]:
    """The pairs' source words and target words, as the text wrote them."""
    source, target = (language.vocabulary.surface_forms for language in model.languages)
    return (
        map(source.__getitem__, pairs.source.tolist()),
        map(target.__getitem__, pairs.target.tolist()),
    )
