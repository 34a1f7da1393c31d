"""The hook behind `--dictionary`, which also finds out how far to trust it."""

import logging
from dataclasses import replace

import numpy as np

from mtplug._facade import unwrap
from mtplug.alignment.corpus.ranges import equal_rows
from mtplug.alignment.em.model import SIDES, AlignmentModel
from mtplug.alignment.evidence.dictionary.evidence import DictionaryEvidence, informativeness
from mtplug.alignment.evidence.ttable import TTable

# The first three were chosen on the `learn.gold` lines of Russian and Chinese, with up to 20,000
# wrong pairs from the text added to a dictionary. Even a small count for those did harm, and the
# same count for right ones gave most of their gain, so the trust falls steeply.
_JUDGING_ITERATION = 3
_NO_AGREEMENT, _FULL_AGREEMENT = 0.4, 0.85
_STEEPNESS = 3
# A dictionary starts with this many pairs in its favour, since a short one may well list just what
# the aligner gets wrong. It was set by judgement.
_PRIOR_PAIRS = 100

_log = logging.getLogger(__name__)


class DictionaryHook:
    """The dictionary is on trial, with a small weight, until there are links to judge it by."""

    def __init__(self, dictionary: DictionaryEvidence) -> None:
        self.dictionary = dictionary

    def __call__(self, table: TTable) -> None:
        editable = unwrap(table)
        model = editable.model
        is_best_model = table.stage == model.settings.stages[-1]
        if (
            self.dictionary.trust is None
            and table.iteration >= _JUDGING_ITERATION
            and is_best_model
        ):
            trust = _trust(_agreement(self.dictionary, model))
            self.dictionary = replace(self.dictionary, trust=trust)
        if self.dictionary.trust != 0:
            editable.add(self.dictionary.counts(model.languages))


def _agreement(dictionary: DictionaryEvidence, model: AlignmentModel) -> float:
    """How often the model links a dictionary's pair, where it is sure of a link for either word.

    A hard language pair has few sure links, but that does not count against its dictionary.
    """
    pairs, linked = dictionary.pairs, np.zeros(len(dictionary.n_cells))
    rows, places = equal_rows(model.counts.codes(), pairs.codes())
    linked[places] = np.minimum(model.counts.forward[rows] / dictionary.n_cells[places], 1)
    source_rates, target_rates = (
        model.totals[side][words] / np.maximum(model.languages[side].frequencies[words], 1)
        for side, words in zip(SIDES, (pairs.source, pairs.target), strict=True)
    )
    sure = np.clip(np.maximum(source_rates, target_rates), linked, 1)
    weights = np.minimum(pairs.forward, 1) * informativeness(
        pairs.source, pairs.target, model.languages
    )
    return float(
        (np.sum(weights * linked) + _PRIOR_PAIRS) / (np.sum(weights * sure) + _PRIOR_PAIRS)
    )


def _trust(agreement: float) -> float:
    share = (agreement - _NO_AGREEMENT) / (_FULL_AGREEMENT - _NO_AGREEMENT)
    trust = round(min(max(share, 0.0), 1.0) ** _STEEPNESS, 2)
    message = "the dictionary's agreement with the statistical links is %.0f%%"
    if not trust:
        _log.warning(
            message + ", so it is not used; leave out its doubtful entries", 100 * agreement
        )
    elif trust < 1:
        _log.info(message + ", so its weights are multiplied by %.2f", 100 * agreement, trust)
    return trust
