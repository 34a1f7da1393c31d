"""Learning from the gold lines, and finding out by cross-validation whether that helps."""

import logging
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from mtplug._arrays import Float32s
from mtplug._progress import progress
from mtplug._wording import counted
from mtplug.alignment.corpus.flat_links import FlatLinks
from mtplug.alignment.decoding.decoder import LinkDecoder, choose_links
from mtplug.alignment.decoding.settings import Decoding
from mtplug.alignment.supervised.classifier import (
    N_PASSES,
    LinkClassifier,
    judge_cells,
    select_links,
)
from mtplug.alignment.supervised.evidence import ShardEvidence
from mtplug.alignment.supervised.features import Inputs, Tokens
from mtplug.alignment.supervised.fitting import CellSet
from mtplug.alignment.supervised.grid import Grid, WeightedCells
from mtplug.alignment.supervised.network import LinkNetwork
from mtplug.text.corpora.links import GoldLinks

N_FOLDS = 5
_MIN_GAIN = 0.1  # In points of AER. Less is not worth slower decoding.
_MIN_THRESHOLD = 0.2  # For a gold that is very hard to learn. Set by judgement.

_log = logging.getLogger(__name__)


class GivenOptions(NamedTuple):
    """What the user asked for. What is None is left to the gold."""

    threshold: float | None = None
    attach: bool | None = None


def learn_links(
    evidence: ShardEvidence, gold: Sequence[GoldLinks], plain: LinkDecoder, given: GivenOptions
) -> tuple[LinkClassifier, Decoding] | None:
    """A classifier and its settings, or None if it is no better than the `plain` decoder.

    `gold` has the links of each sentence pair of the evidence, and none is without links.
    """
    validation = _CrossValidation(evidence, gold)
    with threadpool_limits(1):  # The matrices are small, and the result must not vary.
        cells = judge_cells(evidence, [validation.fit_pass] * N_PASSES)
    # A link lowers the AER if its expected label is over half of 1 - AER (Lipton et al. 2014).
    threshold = round((1 - validation.aer(cells.select(cells.values >= 0.5).tokens) / 100) / 2, 2)
    decoding = plain.decoding.changed(
        threshold=given.threshold or max(threshold, _MIN_THRESHOLD),
        attach=given.attach is not False,
    )
    learned_aer = validation.aer(select_links(cells, evidence, decoding, plain.roles).tokens)
    plain_links, _ = choose_links(plain, evidence.shard, evidence.soft, evidence.similarities)
    plain_aer = validation.aer(evidence.shard.tokens(plain_links))
    report = "on %s, AER is %.1f without learning and %.1f with it, by cross-validation"
    figures = counted(len(gold), "gold line"), plain_aer, learned_aer
    if learned_aer > plain_aer - _MIN_GAIN:
        _log.warning(report + "; that is no gain, so the gold is not used", *figures)
        return None
    _log.info(report, *figures)
    return LinkClassifier(validation.networks), decoding


class _CrossValidation:
    """A sure link has the label 1 and a possible one 1/2, which is what each is worth to AER."""

    def __init__(self, evidence: ShardEvidence, gold: Sequence[GoldLinks]) -> None:
        self.networks: list[LinkNetwork] = []
        self._grid = Grid(evidence.shard)
        sure, possible = (
            self._grid.spread(WeightedCells.of_links(evidence.shard, FlatLinks.from_lists(links)))
            for links in ([list(g.sure) for g in gold], [list(g.possible) for g in gold])
        )
        self._labels, self._n_sure = (sure + possible) / 2, int(sure.sum())

    def aer(self, links: Tokens) -> float:
        n_hits = 2 * float(self._labels[self._grid.places(links)].sum())
        return 100 * (1 - n_hits / max(len(links[0]) + self._n_sure, 1))

    def fit_pass(self, inputs: Inputs) -> Float32s:
        """Keep a network of all the cells, but give the probabilities of ones that saw other lines.

        So the next pass learns from mistakes like those that it will meet in new text.
        """
        cells = CellSet(inputs, self._labels[self._grid.places(inputs.tokens)])
        folds = self._grid.axes[0].sentences[inputs.tokens[0]] % N_FOLDS
        held_out = np.zeros(len(folds), np.float32)
        for fold in progress(range(N_FOLDS), "learning from the gold", N_FOLDS):
            network = cells.fit(np.flatnonzero(folds != fold), seed=fold)
            held_out[folds == fold] = cells.probabilities(network)[folds == fold]
        self.networks.append(cells.fit(np.arange(len(folds)), seed=N_FOLDS))
        return held_out
