"""Mining with the mixture model, from text to labelled pairs."""

import logging
from collections.abc import Sequence
from contextlib import nullcontext

import numpy as np

from mtplug._errors import UsageError
from mtplug._workers import thread_count
from mtplug.mining.alphabet import letters_of, share_known
from mtplug.mining.candidates import from_list, read_candidates
from mtplug.mining.learning import Seed, train_classifier
from mtplug.mining.miner import Miner
from mtplug.mining.pairs import WordPairs
from mtplug.mining.results import MinedPairs
from mtplug.mining.workers import Workers
from mtplug.storage.atomic import PathName
from mtplug.storage.remote import Scheduler
from mtplug.text.lines import Text, check_one_stdin
from mtplug.text.links import Links
from mtplug.text.wordlists import Columns, WordList, read_pairs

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
        source: Alone, a list of pairs. With `target` or `links`, sentences.
        target: Their translations. With no `links` both may be raw text, and each word of a
            sentence is a candidate with each word of its translation.
        links: Word links over the tokenised sentences. The candidates are then the one-to-one
            links, and those from one word to several adjacent ones.
        columns: The list's two columns, by name or by number from 1.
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
        raise UsageError(f"the order must be 1, 2 or 3, not {order!r}")
    if not 0 <= threshold <= 1:
        raise UsageError(f"the threshold must be from 0 to 1, not {threshold}")
    if min_ending_count < 1:
        raise UsageError(f"the minimum ending count must be at least 1, not {min_ending_count}")
    if seed is None and (supervised or min_ending_count > 1):
        raise UsageError("supervised training and the filter on rare endings need a seed")
    if model is not None and (seed is not None or order is not None):
        raise UsageError("a model is applied as it is; a seed and an order are for training one")
    miner = model if model is None or isinstance(model, Miner) else Miner.load(model)
    known = None
    if seed is not None:
        known = Seed(from_list(read_pairs(seed)).pairs, supervised, min_ending_count)
    pairs, written = read_candidates(source, target, links, columns)
    if known is not None:
        _check_letters(known.pairs.source_words, known.pairs.target_words, pairs, "seed")
    with nullcontext(threads) if scheduler is None else Scheduler(scheduler) as workers:
        return _mine(pairs, written, miner, known, order or _DEFAULT_ORDER, threshold, workers)


def _mine(
    pairs: WordPairs,
    written: WordPairs,
    miner: Miner | None,
    known: Seed | None,
    order: int,
    threshold: float,
    threads: Workers,
) -> MinedPairs:
    if miner is None:
        classifier = train_classifier(pairs, known, order, threads)
        if classifier is None:
            _log.warning(
                "nothing to mine: these %s pairs are no more alike in spelling than by chance%s",
                f"{len(pairs):,}",
                "; so short a list may need a seed or a saved model" if len(pairs) < 500 else "",
            )
            nothing = np.zeros(len(pairs), np.float32)
            return MinedPairs(written, nothing, nothing > 0)
        miner = Miner(classifier)
    else:
        mixture = miner._classifier.mixture
        _check_letters([mixture.source_alphabet], [mixture.target_alphabet], pairs, "model")
    exact, close = miner._classifier.classify(pairs, threads)
    is_close = (exact + close > 0.5) & (close > exact / 2)
    return MinedPairs(written, exact, exact > threshold, is_close, miner)


def _check_letters(
    source_words: Sequence[str], target_words: Sequence[str], pairs: WordPairs, what: str
) -> None:
    """Warn of a seed or a model that is for other scripts, or the other way round."""
    for known, words in ((source_words, pairs.source_words), (target_words, pairs.target_words)):
        if share_known(words, letters_of("".join(known))) < 0.2:
            _log.warning("the %s has other letters than the pairs; are the sides swapped?", what)
            return
