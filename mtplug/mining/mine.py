"""Mining with the mixture model, from text to labelled pairs."""

import logging
import math
from collections.abc import Sequence
from contextlib import nullcontext

import numpy as np

from mtplug._checks import check_range
from mtplug._errors import UsageError
from mtplug._facade import unwrap
from mtplug._wording import counted
from mtplug._workers import thread_count
from mtplug.mining.candidates import from_list, lack_of_words, read_candidates
from mtplug.mining.classifier.training import Seed, train_classifier
from mtplug.mining.lattice.alphabet import LEAST_KNOWN_SHARE, letters_of, share_known
from mtplug.mining.miner import Miner
from mtplug.mining.pairs import WordPairs
from mtplug.mining.results import LabelledPairs, MinedPairs
from mtplug.storage.atomic import PathName
from mtplug.storage.remote import Scheduler
from mtplug.text.corpora.links import Links
from mtplug.text.lines import Text, check_one_stdin
from mtplug.text.wordlists.reader import Columns, WordList, read_pairs

_log = logging.getLogger(__name__)

_DEFAULT_ORDER = 2
_SHORT_LIST = 500  # Set by judgement. It only chooses the advice in a warning.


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
    pairs, written = read_candidates(source, target, links, columns)
    if known is not None and len(known.pairs):
        _check_letters(known.pairs.source_words, known.pairs.target_words, pairs, "seed")
    if miner is not None:
        mixture = unwrap(miner).mixture
        _check_letters([mixture.source_alphabet], [mixture.target_alphabet], pairs, "model")
    with nullcontext(threads) if scheduler is None else Scheduler(scheduler) as workers:
        if miner is None:
            classifier = train_classifier(pairs, known, int(order or _DEFAULT_ORDER), workers)
            if classifier is None:
                _log.warning("nothing to mine: %s", lack_of_words(pairs) or _chance_message(pairs))
                nothing = np.zeros(len(pairs), np.float32)
                return MinedPairs(LabelledPairs(written, scores=nothing, is_accepted=nothing > 0))
            miner = Miner(classifier)
        exact, close = unwrap(miner).classify(pairs, workers)
    # A pair that is not accepted is close if it is probably related, and not clearly exact.
    is_close = (exact + close > 0.5) & (close > exact / 2)
    labelled = LabelledPairs(
        written, scores=exact, is_accepted=exact > threshold, is_close=is_close
    )
    return MinedPairs(labelled, miner)


def _chance_message(pairs: WordPairs) -> str:
    cause = f"the two sides of {counted(len(pairs), 'word pair')} are no more alike than by chance"
    if len(pairs) < _SHORT_LIST:
        return f"{cause}; so short a list may need a seed or a saved model"
    return f"{cause}; check that the sides are in step, or give a seed"


def _check_letters(
    source_words: Sequence[str], target_words: Sequence[str], pairs: WordPairs, what: str
) -> None:
    """Warn of a seed or a model that is for other scripts, or the other way round."""
    for known, words in ((source_words, pairs.source_words), (target_words, pairs.target_words)):
        if share_known(words, letters_of("".join(known))) < LEAST_KNOWN_SHARE:
            _log.warning("the %s has other letters than the pairs; are the sides swapped?", what)
            return
