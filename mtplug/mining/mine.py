"""Mining with the mixture model, from text to labelled pairs."""

import logging
import math
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass

import numpy as np

from mtplug._checks import check_range
from mtplug._errors import UsageError
from mtplug._facade import unwrap
from mtplug._workers import thread_count
from mtplug.mining.candidates import (
    CandidatePairs,
    from_list,
    from_sentences,
    lack_of_words,
    look_for_list,
    read_candidates,
    read_raw_text,
)
from mtplug.mining.causes import why_no_words
from mtplug.mining.classifier.model import PairClassifier, Posteriors
from mtplug.mining.classifier.training import Seed, train_classifier
from mtplug.mining.lattice.alphabet import LEAST_KNOWN_SHARE, alphabets_of, share_known
from mtplug.mining.miner import Miner
from mtplug.mining.mixture.executor import Workers
from mtplug.mining.results import LabelledPairs, MinedPairs
from mtplug.mining.spans.corpus import SpanCorpus
from mtplug.mining.spans.mining import BestPairs
from mtplug.storage.atomic import PathName
from mtplug.storage.remote import Scheduler
from mtplug.text.corpora.links import Links
from mtplug.text.lines import Text, check_one_stdin
from mtplug.text.normalize import normalize, normalize_v1
from mtplug.text.wordlists.reader import Columns, WordList, read_pairs

_log = logging.getLogger(__name__)

_DEFAULT_ORDER = 2


def mine(
    source: WordList,
    target: Text | None = None,
    *,
    links: Links | None = None,
    columns: Columns = None,
    seed: WordList | None = None,
    supervised: bool = False,
    min_ending_count: int = 1,
    order: int | None = None,
    model: Miner | PathName | None = None,
    threshold: float = 0.5,
    scheduler: str | None = None,
    threads: int | None = None,
) -> MinedPairs:
    """Find the transliterations in a list of word pairs, or in parallel text.

    Args:
        source: A list of pairs, or sentences. Without `target`, the sentences are a corpus in one
            file, in any of the forms that `align` takes.
        target: Their translations. With no `links` both may be raw text, and each word of a
            sentence is a candidate with each word of its translation. In a script without spaces,
            such as Chinese, Japanese or Thai, runs of adjacent pieces stand in for words.
        links: Word links over the tokenised sentences. The candidates are then the one-to-one
            links, and those from one word to several adjacent ones.
        columns: The two columns of a lone `source`, by name or by number from 1.
        seed: Pairs that are known to be transliterations, source first.
        supervised: Learn spelling from the seed alone.
        min_ending_count: Leave out the seed pairs whose last characters, as aligned, end fewer
            pairs than this. For a seed that holds inflected words, try 3.
        order: 1, 2 or 3: how many aligned characters the model sees at once. The default is 2.
        model: A miner or a model folder to apply, instead of training one.
        threshold: Accept the pairs whose probability of being exact is above this.
        scheduler: The address of a Dask scheduler whose workers are to run the E-steps.
        threads: The default is every core. The result does not depend on it.

    A list with nothing to find gives a logged warning and an empty result with no `miner`.
    """
    thread_count(threads)
    check_one_stdin(source, target, links, seed)
    if order not in (None, 1, 2, 3):
        raise UsageError(f"order must be 1, 2 or 3, not {order!r}")
    check_range("threshold", threshold)
    check_range("min_ending_count", min_ending_count, 1, math.inf)
    if seed is None and (supervised or min_ending_count > 1):
        raise UsageError("supervised training and the filter on rare endings need a seed")
    if model is not None and (seed is not None or order is not None):
        raise UsageError("a model is applied as it is; a seed and an order are for training one")
    miner = model if model is None or isinstance(model, Miner) else Miner.load(model)
    known = None
    if seed is not None:
        known = Seed(
            pairs=from_list(read_pairs(seed)).pairs,
            is_supervised=supervised,
            min_ending_count=min_ending_count,
        )
    classifier = None if miner is None else unwrap(miner)
    candidates = _read(source, target, links, columns, classifier)
    if known is not None and len(known.pairs):
        alphabets = alphabets_of(known.pairs.source_words, known.pairs.target_words)
        _check_letters(alphabets, candidates.words, "seed")
    if classifier is not None:
        alphabets = classifier.mixture.source_alphabet, classifier.mixture.target_alphabet
        _check_letters(alphabets, candidates.words, "model")
    with nullcontext(threads) if scheduler is None else Scheduler(scheduler) as workers:
        classifier = classifier or candidates.train(known, int(order or _DEFAULT_ORDER), workers)
        if classifier is None:
            _log.warning("nothing to mine: %s", candidates.why_nothing())
        written, (exact, close) = candidates.classify(classifier, workers)
    # A pair that is not accepted is close if it is probably related, and not clearly exact.
    is_close = (exact + close > 0.5) & (close > exact / 2)
    labelled = LabelledPairs(
        written, scores=exact, is_accepted=exact > threshold, is_close=is_close
    )
    return MinedPairs(labelled, miner or (None if classifier is None else Miner(classifier)))


@dataclass(frozen=True)
class _WordCandidates:
    """Candidates that are whole words. It has the methods of `SpanCorpus`."""

    candidates: CandidatePairs
    sample: Sequence[tuple[str, str]] = ()  # The first lines, if they come from raw text.

    @property
    def words(self) -> tuple[Sequence[str], Sequence[str]]:
        return self.candidates.pairs.source_words, self.candidates.pairs.target_words

    def train(self, seed: Seed | None, order: int, workers: Workers) -> PairClassifier | None:
        return train_classifier(self.candidates.pairs, seed, order, workers)

    def classify(self, classifier: PairClassifier | None, workers: Workers) -> BestPairs:
        pairs, written = self.candidates
        if classifier is None:
            nothing = np.zeros(len(pairs), np.float32)
            return BestPairs(pairs=written, posteriors=Posteriors(exact=nothing, close=nothing))
        return BestPairs(pairs=written, posteriors=classifier.classify(pairs, workers))

    def why_nothing(self) -> str:
        pairs = self.candidates.pairs
        return lack_of_words(pairs) or why_no_words(pairs, self.sample)


def _read(
    source: WordList,
    target: Text | None,
    links: Links | None,
    columns: Columns,
    classifier: PairClassifier | None,
) -> _WordCandidates | SpanCorpus:
    normalizer = normalize if classifier is None else classifier.mixture.normalize
    is_list, source = look_for_list(source, target, links, columns)
    if is_list or links is not None:
        return _WordCandidates(read_candidates(source, target, links, columns, normalizer))
    text = read_raw_text(source, target, columns)
    # A model of format 1 must give what it gave, and that version knew no spans.
    if text.is_unspaced and normalizer is not normalize_v1:
        return SpanCorpus(sentences=list(text.sentences), spacings=text.spacings)
    return _WordCandidates(from_sentences(text.sentences, normalizer), text.sample)


def _check_letters(
    alphabets: tuple[str, str], words: tuple[Sequence[str], Sequence[str]], what: str
) -> None:
    """Warn of a seed or a model that is for other scripts, or the other way round."""
    if min(map(share_known, words, alphabets)) < LEAST_KNOWN_SHARE:
        _log.warning("the %s has other letters than the pairs; are the sides swapped?", what)
