"""The hook behind `--translit`: mine the aligner's links, and count spelling matches as links."""

import logging

from mtplug._facade import unwrap
from mtplug.alignment.corpus.counts import Counts
from mtplug.alignment.corpus.shards import Corpus
from mtplug.alignment.em.executor import Executor
from mtplug.alignment.em.model import AlignmentModel
from mtplug.alignment.evidence.matches import (
    Matches,
    MatchSearch,
    conditional,
    distinct,
    find_candidates,
    identical_pairs,
    search_shard,
)
from mtplug.alignment.evidence.ttable import TTable
from mtplug.alignment.names.pieces import retrained_on_runs
from mtplug.mining.mixture.unsupervised import train_mixture
from mtplug.mining.pairs import WordPairs

# Both were chosen on the development sets of docs/benchmarks.md.
_MINING_ITERATION = 2
_MIN_LINK_COUNT = 0.3  # A pair with a lower expected count is not given to the miner.
# A character model that learned from fewer letters is mined again. The early links of 883 English
# and Korean pairs gave 1,500 and the later ones 10,000, which linked many more unlabelled names.
_ENOUGH_LETTERS = 20_000

_log = logging.getLogger(__name__)


class TranslitHook:
    """Identical tokens match from the start, and transliterations once they are mined.

    In a large corpus mining is done once, since doing it again gains nothing. If it finds little
    or nothing, it has a second try on the better links of the iteration before the last.
    """

    def __init__(
        self, corpus: Corpus, executor: Executor, matches: Matches | None, threads: int | None
    ) -> None:
        self.matches = matches
        self._corpus, self._executor, self._threads = corpus, executor, threads

    def __call__(self, table: TTable) -> None:
        editable = unwrap(table)
        model = editable.model
        if self.matches is None:
            self.matches = Matches(pairs=identical_pairs(*model.words))
        if table.iteration in _mining_iterations(model) and _knows_little(self.matches):
            self.matches = self._mine(model) or self.matches
        editable.add(self.matches.counts(model.settings.translit_weight))

    def _mine(self, model: AlignmentModel) -> Matches | None:
        links = model.counts.select(model.counts.forward > _MIN_LINK_COUNT)
        linked = WordPairs(*model.words, links.source, links.target, links.forward)
        mixture = train_mixture(linked, workers=self._threads)
        if mixture is None:
            return None
        mixture = retrained_on_runs(mixture, model, self._corpus, self._threads)
        is_candidate = [
            find_candidates(language, language.features) for language in model.languages
        ]
        search = MatchSearch.of(mixture, model.words, is_candidate)
        identical = identical_pairs(*model.words)
        likely = search.likely_pairs(links.source, links.target, self._threads)
        found = Counts.joined([identical, likely, *self._executor.map(search_shard, search)])
        return Matches(pairs=conditional(distinct(found)), mixture=mixture)


def note_if_nothing_mined(model: AlignmentModel, matches: Matches | None) -> None:
    """Call it once, with the result: an encoder and tuning both train more than once."""
    if model.settings.recipe != "default" or matches is None or matches.mixture is not None:
        return
    first_try, last_try = _mining_iterations(model)
    if model.n_iterations >= last_try:
        where = "in this text" if first_try == _MINING_ITERATION else "after one iteration"
        _log.info("nothing to mine %s; only identical tokens count as transliterations", where)


def _mining_iterations(model: AlignmentModel) -> tuple[int, int]:
    first_try = min(_MINING_ITERATION, len(model.settings.stages))
    return first_try, max(first_try, len(model.settings.stages) - 1)


def _knows_little(matches: Matches) -> bool:
    return matches.mixture is None or matches.mixture.counts.sum() < _ENOUGH_LETTERS
