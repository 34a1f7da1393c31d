"""Fitting a translator's settings to a development set.

The channel's λ and ψ are searched on a grid, one at a time. The log-linear weights maximise the
expected score over n-best lists (Smith and Eisner 2006), held near their starting values so that
a few hundred sentences cannot lead them far astray.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from mtplug._arrays import Float64s
from mtplug._progress import progress
from mtplug.decoder import results
from mtplug.decoder.search import terms
from mtplug.decoder.search.candidates import Models, gather
from mtplug.decoder.search.features import weigh
from mtplug.decoder.search.planning import Planner, arcs_of, sources_of
from mtplug.decoder.search.stack_decoder import Hypothesis, best_path, search
from mtplug.decoder.settings import FEATURES, Settings
from mtplug.decoder.text.sentences import Unit
from mtplug.decoder.training.objectives import Objective
from mtplug.ngram.counts import starts_of

_GRIDS = {
    "table_weight": (0.5, 0.8, 0.95, 0.99),
    "agreement_weight": (0.1, 0.3, 1.0, 3.0),
    "unknown_probability": (1e-5, 1e-8, 1e-11, 1e-14),
}
_TERM_WEIGHTS = (0.5, 1.0, 2.0, 4.0)
_MIN_GAIN = 0.1  # A grid point that gains less is taken for noise.
_BEAM = 10
_N_ROUNDS = 3
_LIST_SIZE, _N_PATHS = 50, 250
_SHARPNESS = 1.0
_STIFFNESS = 0.3  # Points of BLEU or chrF that it costs to move a weight by 1.
_N_STEPS = 80


class Tuner:
    """Holds what does not depend on the weights, so that each trial only searches."""

    def __init__(
        self,
        models: Models,
        settings: Settings,
        pairs: Sequence[tuple[str, str]],
        metric: str = "bleu",
        translit: str = "all",
    ) -> None:
        self._models = models
        self._objective = Objective(metric, [target for _, target in pairs])
        planner = Planner(models, may_drop=settings.is_log_linear)
        self._sentences = [models.scribe.read(source) for source, _ in pairs]
        self._plans = [planner.plan(units) for units in self._sentences]
        self._candidates = gather(models, settings, sources_of(self._plans), translit)
        self._terms = []
        if models.identifier is not None:
            self._terms = terms.term_values(models.identifier, self._sentences)
        self._counts: list[dict[str, list[int]]] = [{} for _ in pairs]

    def tune(self, settings: Settings) -> tuple[Settings, float, float]:
        """The best settings that were found, and the scores before and after."""
        first = best = self.score(settings)
        if settings.is_log_linear:
            settings, best = self._fit_weights(settings, best)
        unused = {"agreement_weight": 1 not in settings.channel.heuristics}
        unused["unknown_probability"] = settings.channel.backs_off
        trials = [(name, x) for name, grid in _GRIDS.items() if not unused.get(name) for x in grid]
        for name, value in progress(trials, "tuning the channel", len(trials)):
            if value != getattr(settings.channel, name):
                trial = replace(settings, channel=replace(settings.channel, **{name: value}))  # type: ignore[arg-type]
                if (score := self.score(trial)) > best + _MIN_GAIN:
                    settings, best = trial, score
        for weight in _TERM_WEIGHTS if self._terms else ():
            trial = replace(settings, weights={**settings.weights, "term": weight})
            if (score := self.score(trial)) > best + _MIN_GAIN:
                settings, best = trial, score
        return settings, first, best

    def score(self, settings: Settings) -> float:
        lines = self.lines(settings, min(settings.beam, _BEAM))
        counts = [self._counts_of(number, line) for number, line in enumerate(lines)]
        return float(self._objective.score(np.sum(counts, axis=0)))

    def lines(self, settings: Settings, beam: int) -> list[str]:
        stacks = self._decode(settings, beam, keep_rivals=False)
        return [results.line_of(self._models, units, best_path(stack)) for units, stack in stacks]

    def _decode(
        self, settings: Settings, beam: int, *, keep_rivals: bool
    ) -> Iterator[tuple[list[Unit], list[Hypothesis]]]:
        options, lm = weigh(self._models, settings, self._candidates), self._models.lm
        for number, (units, plan) in enumerate(zip(self._sentences, self._plans, strict=True)):
            arcs = arcs_of(plan, options)
            if weight := settings.weights.get("term"):
                arcs = terms.with_terms(arcs, self._terms[number], weight)
            yield units, search(lm, arcs, beam, keep_rivals=keep_rivals)

    def _counts_of(self, number: int, line: str) -> list[int]:
        known = self._counts[number]
        if line not in known:
            known[line] = self._objective.counts(number, line)
        return known[line]

    def _fit_weights(self, settings: Settings, first_score: float) -> tuple[Settings, float]:
        start = weights = np.array([settings.weights.get(name, 0.0) for name in FEATURES])
        lists: list[dict[str, Float64s]] = [{} for _ in self._sentences]
        trial = settings
        for _ in progress(range(_N_ROUNDS), "tuning the weights", _N_ROUNDS):
            for found, (units, stack) in zip(
                lists, self._decode(trial, _BEAM, keep_rivals=True), strict=True
            ):
                for path in islice(results.distinct_paths(stack, _N_PATHS), _LIST_SIZE):
                    found[results.line_of(self._models, units, path)] = results.features_of(path)
            features = np.array([row for found in lists for row in found.values()])
            counts = [self._counts_of(n, line) for n, found in enumerate(lists) for line in found]
            pool = _Pool(features, np.array(counts, np.float64), list(map(len, lists)))
            weights = pool.climb(self._objective, weights, start)
            trial = replace(
                settings, weights=dict(zip(FEATURES, weights.round(4).tolist(), strict=True))
            )
        score = self.score(trial)
        return (trial, score) if score > first_score else (settings, first_score)


class _Pool:
    """The n-best lists of all sentences, end to end."""

    def __init__(self, features: Float64s, counts: Float64s, sizes: list[int]) -> None:
        self._features, self._counts, self._sizes = features, counts, sizes
        self._starts = starts_of(sizes)[:-1]

    def _by_list(self, operation: np.ufunc, values: Float64s) -> Float64s:
        return np.repeat(operation.reduceat(values, self._starts), self._sizes)

    def slope(self, objective: Objective, weights: Float64s) -> tuple[float, Float64s]:
        """The score of the expected counts, and its gradient."""
        scores = _SHARPNESS * np.einsum("ij,j->i", self._features, weights)
        shares = np.exp(scores - self._by_list(np.maximum, scores))
        shares /= self._by_list(np.add, shares)
        expected = np.einsum("i,ij->j", shares, self._counts)
        nudges = 1e-3 * (1 + expected) * np.eye(len(expected))
        lower = np.maximum(expected - nudges, 0)  # A small text may match no n-gram of some length.
        rises = objective.score(expected + nudges) - objective.score(lower)
        gains = np.einsum("ij,j->i", self._counts, rises / (2 * nudges.diagonal()))
        pulls = shares * (gains - self._by_list(np.add, shares * gains))
        slope = _SHARPNESS * np.einsum("i,ij->j", pulls, self._features)
        return float(objective.score(expected)), slope

    def climb(self, objective: Objective, weights: Float64s, anchor: Float64s) -> Float64s:
        """Resilient propagation: each weight's step grows while its slope keeps its sign."""
        steps, previous = np.full(len(weights), 0.02), np.zeros(len(weights))
        for _ in range(_N_STEPS):
            signs = np.sign(self.slope(objective, weights)[1] - 2 * _STIFFNESS * (weights - anchor))
            signs[FEATURES.index("lm")] = 0  # Its weight sets the scale.
            steps = np.minimum(steps * np.where(signs * previous < 0, 0.5, 1.2), 0.1)
            weights, previous = weights + signs * steps, signs
        return weights
