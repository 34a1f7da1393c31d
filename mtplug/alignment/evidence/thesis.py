"""Transliteration in word alignment as chapter 6 of Sajjad (2012) has it."""

import logging
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from mtplug._arrays import Float32s
from mtplug._facade import unwrap
from mtplug.alignment.corpus.counts import Counts, CountSum
from mtplug.alignment.corpus.shards import Corpus, Shard
from mtplug.alignment.decoding.decoder import LinkDecoder, decode
from mtplug.alignment.decoding.settings import Decoding
from mtplug.alignment.em.executor import Executor
from mtplug.alignment.em.iteration import iterate
from mtplug.alignment.em.model import AlignmentModel
from mtplug.alignment.evidence.matches import (
    Matches,
    MatchSearch,
    candidate_cells,
    classify_links,
    distinct,
    identical_pairs,
)
from mtplug.alignment.evidence.ttable import TTable
from mtplug.mining.mixture.model import Mixture
from mtplug.mining.mixture.unsupervised import train_mixture
from mtplug.mining.pairs import WordPairs

if TYPE_CHECKING:
    from mtplug.transliteration.transliterator import Transliterator

# Most of a word's ten best transliterations are not in the corpus, but their share of p_ti counts
# in the denominator of equation 6.3. This word, which no token can be, stands for them all.
OTHER_TRANSLITERATIONS = "(other spellings)"
_N_BEST = 10  # As in the thesis.

_log = logging.getLogger(__name__)


class Interpolation:
    """The hook of equation 6.3: (p_ta(f | e) f(e) + lambda p_ti(f | e)) / (f(e) + lambda).

    f(e) is the corpus frequency of e, not the number of its links.
    """

    def __init__(self, matches: Matches) -> None:
        self.matches = matches

    def __call__(self, table: TTable) -> None:
        editable = unwrap(table)
        counts, (source, target) = editable.counts, editable.model.languages
        source_totals, target_totals = counts.totals(len(source), len(target))
        counts.forward[:] *= (source.frequencies / np.maximum(source_totals, 1e-20))[counts.source]
        counts.reverse[:] *= (target.frequencies / np.maximum(target_totals, 1e-20))[counts.target]
        editable.add(self.matches.counts(editable.model.settings.translit_weight))


def add_other_transliterations(corpus: Corpus) -> None:
    """End both vocabularies with `OTHER_TRANSLITERATIONS`, before a model is made of them."""
    corpus.source.add(OTHER_TRANSLITERATIONS)
    corpus.target.add(OTHER_TRANSLITERATIONS)


def estimate_matches(
    untrained: AlignmentModel, corpus: Corpus, executor: Executor, threads: int | None
) -> Matches:
    """Algorithm 3 in both directions, from a first alignment without transliteration."""
    first = untrained
    for _ in first.settings.stages:
        first = iterate(first, corpus, executor)
    source, target = first.languages
    words = first.words
    decoder = LinkDecoder.of(first, Decoding(method="grow-diag-final-and"), first.features)
    links = _sum(executor.map(_one_to_one_links, decoder))
    linked = WordPairs(*words, links.source, links.target, links.forward)
    mixture = train_mixture(linked, workers=threads)
    mined = [] if mixture is None else _mined(mixture, linked, threads)
    # A transliterator copies digits and punctuation, so identical tokens are certain matches.
    parts = [identical_pairs(*words)]
    if mixture is None or not mined:
        _log.info("nothing to mine in this text; only identical tokens count as matches")
    else:
        is_word = [~language.features.is_punctuation for language in (source, target)]
        search = MatchSearch.of(mixture, words, is_word)
        pairs = _sum(executor.map(_plausible_pairs, search))
        parts.append(
            _both_directions(mined, WordPairs(*words, pairs.source, pairs.target), threads)
        )
    found = with_other_transliterations(distinct(Counts.joined(parts)), corpus)
    return Matches(pairs=found, mixture=mixture)


def with_other_transliterations(pairs: Counts, corpus: Corpus) -> Counts:
    """Make every word's p_ti sum to 1, so that each has lambda in its denominator.

    That holds down the probabilities of rare words, which otherwise collect links.
    """
    n_sources, n_targets = len(corpus.source) - 1, len(corpus.target) - 1
    pairs = pairs.select((pairs.source < n_sources) & (pairs.target < n_targets))
    by_source, by_target = pairs.totals(n_sources, n_targets)
    return Counts.joined(
        [
            pairs._replace(
                forward=(pairs.forward / np.maximum(by_source, 1)[pairs.source]).astype(np.float32),
                reverse=(pairs.reverse / np.maximum(by_target, 1)[pairs.target]).astype(np.float32),
            ),
            Counts(
                source=np.arange(n_sources, dtype=np.int32),
                target=np.full(n_sources, n_targets, np.int32),
                forward=np.maximum(1 - by_source, 0).astype(np.float32),
                reverse=np.zeros(n_sources, np.float32),
            ),
            Counts(
                source=np.full(n_targets, n_sources, np.int32),
                target=np.arange(n_targets, dtype=np.int32),
                forward=np.zeros(n_targets, np.float32),
                reverse=np.maximum(1 - by_target, 0).astype(np.float32),
            ),
        ]
    )


def _both_directions(mined: list[tuple[str, str]], pairs: WordPairs, threads: int | None) -> Counts:
    from mtplug.transliteration.training import train_transliterator

    forward = train_transliterator(mined, builtin=False, threads=threads)
    reverse = train_transliterator([pair[::-1] for pair in mined], builtin=False, threads=threads)
    turned = WordPairs(pairs.target_words, pairs.source_words, pairs.target, pairs.source)
    return Counts(
        source=pairs.source,
        target=pairs.target,
        forward=transliteration_probabilities(forward, pairs, threads),
        reverse=transliteration_probabilities(reverse, turned, threads),
    )


def transliteration_probabilities(
    transliterator: "Transliterator", pairs: WordPairs, threads: int | None
) -> Float32s:
    """Equation 6.1 for distinct pairs: the joint, over the sum for e's pairs and ten best."""
    pairs = pairs.compact()
    given, normalize = pairs.words(), unwrap(transliterator).normalize
    results = transliterator.transliterate(pairs.source_words, n=_N_BEST, threads=threads)
    spelled = {
        (word, normalize(candidate.text)): number
        for number, (word, best) in enumerate(zip(pairs.source_words, results, strict=True))
        for candidate in best
    }
    for pair in given:
        spelled.pop(pair, None)
    scores = transliterator.score([*given, *spelled], threads=threads)
    joints = np.exp([score.log_joint for score in scores])
    owners = np.append(pairs.source, np.fromiter(spelled.values(), np.int32))
    sums = np.maximum(np.bincount(owners, joints), 1e-300)
    return np.asarray(joints[: len(given)] / sums[pairs.source], np.float32)


def _sum(parts: Iterable[Counts]) -> Counts:
    total = CountSum()
    for part in parts:
        total.add(part)
    return total.result()


def _one_to_one_links(decoder: LinkDecoder, shard: Shard) -> Counts:
    sources, targets = shard.tokens(decode(decoder, shard).links)
    alone = (np.bincount(sources)[sources] == 1) & (np.bincount(targets)[targets] == 1)
    ones = np.ones(np.count_nonzero(alone), np.float32)
    return Counts.symmetric(
        shard.source[sources[alone]], shard.target[targets[alone]], ones
    ).summed()


def _mined(mixture: Mixture, linked: WordPairs, threads: int | None) -> list[tuple[str, str]]:
    _, probabilities = classify_links(mixture, linked, prior=mixture.prior, threads=threads)
    return linked.select(probabilities > 0.5).words()


def _plausible_pairs(search: MatchSearch, shard: Shard) -> Counts:
    """The co-occurring pairs that the miner puts above chance.

    The others keep a joint probability of 0, as do those that the thesis's decoder cannot produce.
    """
    cells = candidate_cells(shard, search.source_is_candidate, search.target_is_candidate)
    zeros = np.zeros(cells.shape[1], np.float32)
    pairs = Counts.symmetric(shard.source[cells[0]], shard.target[cells[1]], zeros).summed()
    return pairs.select(search.log_ratios(pairs.source, pairs.target) > 0)
