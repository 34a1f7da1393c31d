"""Fitting a translator's settings to a development set.

The channel's λ and ψ are searched on a grid, one at a time. The log-linear weights maximise the
expected score of n-best lists, which grow over a few rounds of decoding.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from mtplug._arrays import Float64s
from mtplug._progress import progress
from mtplug.decoder.models.components import TranslatorModels
from mtplug.decoder.models.settings import DecoderSettings
from mtplug.decoder.search import output, terms
from mtplug.decoder.search.candidates import collect_candidates
from mtplug.decoder.search.features import score_options
from mtplug.decoder.search.sentence import SentenceScorer
from mtplug.decoder.search.spans import SpanFinder, arcs_of, sources_of
from mtplug.decoder.search.stack_decoder import Hypothesis, best_path, search
from mtplug.decoder.text.tokenizer import TaggedToken
from mtplug.decoder.training.expected_score import NbestPool
from mtplug.decoder.training.objectives import Objective

# The grids and the other constants here were set by judgement, except where a comment says more.
_GRIDS = {
    # On 150 Hindi development lines, Model 2's BLEU rose as λ fell to 0.03, and then stayed level.
    # The small values come last, so that they are taken only for a clear gain over the others.
    "table_weight": (0.5, 0.8, 0.95, 0.99, 0.3, 0.1, 0.03, 0.01, 0.003, 0.001, 0.0001),
    "agreement_weight": (0.1, 0.3, 1.0, 3.0),
    "unknown_probability": (1e-5, 1e-8, 1e-11, 1e-14),
}
_TERM_WEIGHTS = (0.5, 1.0, 2.0, 4.0)
_MIN_GAIN = 0.1  # A grid point that gains less is taken for noise.
_BEAM = 10
_N_ROUNDS = 3
_LIST_SIZE, _N_PATHS = 50, 250  # A round adds so many lines to a list, out of so many paths.


class Tuner:
    """Holds what does not depend on the weights, so that each trial only searches."""

    def __init__(
        self,
        models: TranslatorModels,
        settings: DecoderSettings,
        pairs: Sequence[tuple[str, str]],
        metric: str = "bleu",
        translit: str = "all",
    ) -> None:
        self._models = models
        self._objective = Objective(metric, [target for _, target in pairs])
        finder = SpanFinder(models, may_drop=settings.is_log_linear)
        self._sentences = [models.tokenizer.tokenize(source) for source, _ in pairs]
        self._line_spans = [finder.find(tokens) for tokens in self._sentences]
        self._candidates = collect_candidates(
            models, settings, sources_of(self._line_spans), translit
        )
        self._terms = []
        if models.identifier is not None:
            self._terms = terms.term_values(models.identifier, self._sentences)
        self._counts: list[dict[str, list[int]]] = [{} for _ in pairs]

    def tune(self, settings: DecoderSettings) -> tuple[DecoderSettings, float, float]:
        """The best settings that were found, and the scores before and after."""
        first = best = self.score(settings)
        if settings.is_log_linear:
            settings, best = self._fit_weights(settings, best)
        unused = {"agreement_weight": 1 not in settings.channel.heuristics}
        unused["unknown_probability"] = settings.channel.backs_off
        trials = [(name, x) for name, grid in _GRIDS.items() if not unused.get(name) for x in grid]
        if self._models.lexicon is not None:
            trials = []  # A low λ gains some BLEU by spelling words that the lexicon translates.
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

    def score(self, settings: DecoderSettings) -> float:
        lines = self.lines(settings, min(settings.beam, _BEAM))
        counts = [self._counts_of(number, line) for number, line in enumerate(lines)]
        return float(self._objective.score(np.sum(counts, axis=0)))

    def lines(self, settings: DecoderSettings, beam: int) -> list[str]:
        stacks = self._decode(settings, beam, keep_recombined=False)
        return [output.line_of(self._models, tokens, best_path(stack)) for tokens, stack in stacks]

    def _decode(
        self, settings: DecoderSettings, beam: int, *, keep_recombined: bool
    ) -> Iterator[tuple[list[TaggedToken], list[Hypothesis]]]:
        options, lm = score_options(self._models, settings, self._candidates), self._models.lm
        lexicon = self._models.lexicon
        scorer = lexicon and SentenceScorer(self._models, lexicon, settings.weights)
        for number, (tokens, spans) in enumerate(
            zip(self._sentences, self._line_spans, strict=True)
        ):
            arcs = arcs_of(spans, options)
            if weight := settings.weights.get("term"):
                arcs = terms.with_terms(arcs, self._terms[number], weight)
            arcs = scorer.rescored(tokens, arcs) if scorer else arcs
            yield tokens, search(lm, arcs, beam, keep_recombined=keep_recombined)

    def _counts_of(self, number: int, line: str) -> list[int]:
        known = self._counts[number]
        if line not in known:
            known[line] = self._objective.counts(number, line)
        return known[line]

    def _fit_weights(
        self, settings: DecoderSettings, first_score: float
    ) -> tuple[DecoderSettings, float]:
        models, names = self._models, self._models.features
        start = weights = np.array([settings.weights.get(name, 0.0) for name in names])
        # A line is listed once for each path to it, since the weights decide which is its best.
        lists: list[dict[tuple[str, bytes], Float64s]] = [{} for _ in self._sentences]
        trial = settings
        for _ in progress(range(_N_ROUNDS), "tuning the weights", _N_ROUNDS):
            for found, (tokens, stack) in zip(
                lists, self._decode(trial, _BEAM, keep_recombined=True), strict=True
            ):
                for path in islice(output.distinct_paths(stack, _N_PATHS), _LIST_SIZE):
                    values = output.features_of(models, path)
                    found[output.line_of(models, tokens, path), values.round(6).tobytes()] = values
            features = np.array([row for found in lists for row in found.values()])
            counts = [
                self._counts_of(number, line)
                for number, found in enumerate(lists)
                for line, _ in found
            ]
            pool = NbestPool(features, np.array(counts, np.float64), list(map(len, lists)))
            weights = pool.maximize(self._objective, weights, start)
            trial = replace(
                settings, weights=dict(zip(names, weights.round(4).tolist(), strict=True))
            )
        score = self.score(trial)
        return (trial, score) if score > first_score else (settings, first_score)
