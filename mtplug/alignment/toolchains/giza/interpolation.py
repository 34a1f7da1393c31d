"""Equation 6.3 of Sajjad (2012) on a t-table file, for those who script MGIZA++ themselves."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from mtplug._arrays import Float64s, Int32s
from mtplug._errors import ModelError, UsageError
from mtplug._workers import thread_count
from mtplug.alignment import trained
from mtplug.alignment.corpus.counts import Counts
from mtplug.alignment.evidence.matches import conditional, distinct, likely_pairs
from mtplug.alignment.evidence.thesis import transliteration_probabilities
from mtplug.alignment.settings import GizaSettings
from mtplug.alignment.toolchains.giza.tables import (
    NULL,
    GizaTable,
    GizaVocabulary,
    read_cooccurrences,
    read_table,
    read_vocabulary,
    table_lines,
)
from mtplug.mining.mixture import model as mixture
from mtplug.mining.pairs import WordPairs, identical_words
from mtplug.storage.atomic import PathName
from mtplug.storage.folder import ModelFolder
from mtplug.text.lines import Text, check_one_stdin, name_of
from mtplug.text.normalize import Normalizer, normalize
from mtplug.text.vocabulary import UNKNOWN, Vocabulary
from mtplug.transliteration.storing import PART as TRANSLITERATOR_PART
from mtplug.transliteration.transliterator import Transliterator

_Match: TypeAlias = tuple[str, str, float]  # e, f and p_ti(f | e)
_NEGLIGIBLE = 1e-7

_log = logging.getLogger(__name__)


def interpolate(
    table: Text,
    *,
    model: PathName,
    source_vocabulary: Text,
    target_vocabulary: Text,
    cooccurrences: Text | None = None,
    translit_weight: float | None = None,
    matched_only: bool = False,
    reverse: bool = False,
    threads: int | None = None,
) -> Iterator[str]:
    """Mix transliteration counts into a GIZA++ t-table, and give the new table's lines.

    Args:
        table: Lines of ``source_id target_id probability``.
        model: A folder with an aligner that was trained with transliteration, a miner, or a
            transliterator. They are tried in this order.
        source_vocabulary: The .vcb file that MGIZA++ had as -s. Its counts are f(e).
        target_vocabulary: The one that it had as -t.
        cooccurrences: The .cooc file, in which to look for transliterations. Without it, only
            the table's pairs and those that an aligner knows are candidates.
        translit_weight: Lambda. The default is 35.
        matched_only: Add lambda to the denominator only as far as a word has matches, so that rows
            still sum to 1. The links are worse, since rare words are not held down.
        reverse: The table's source is the model's target.
        threads: The default is every core. The result does not depend on it.
    """
    settings = GizaSettings()
    if translit_weight is not None:
        settings = replace(settings, translit_weight=translit_weight)
    thread_count(threads)
    check_one_stdin(table, source_vocabulary, target_vocabulary, cooccurrences)
    folder = ModelFolder(model)
    given, observed = (
        _NormalizedVocabulary(read_vocabulary(text), _normalizer_of(folder))
        for text in (source_vocabulary, target_vocabulary)
    )
    sizes = len(given.numbers), len(observed.numbers)
    old = read_table(table, *sizes)
    ids = old[:2] if cooccurrences is None else read_cooccurrences(cooccurrences, *sizes)
    matches = _find_matches(folder, _candidates(given, observed, *ids), reverse, threads)
    if not any(e != f and p > 0.1 and e in given.ids and f in observed.ids for e, f, p in matches):
        _log.warning(
            "the model finds no transliteration for %s; are the sides swapped? %s --reverse",
            name_of(table),
            "Try without" if reverse else "Try",
        )
    added = _by_id(matches, given, observed)
    new = smoothed(old, added, given.frequencies, settings.translit_weight, matched_only)
    return (line[:-1] for line in table_lines(new))


def smoothed(
    old: GizaTable, p_ti: GizaTable, frequencies: Float64s, weight: float, matched_only: bool
) -> GizaTable:
    """(p_ta(f | e) f(e) + lambda p_ti(f | e)) / (f(e) + lambda), for every e but the empty word."""
    if not weight:
        return old
    frequencies = np.maximum(frequencies, 1)
    shares = np.bincount(p_ti.given, p_ti.probabilities, len(frequencies))
    totals = frequencies + weight * (shares if matched_only else np.maximum(shares, 1))
    totals[NULL] = frequencies[NULL]
    given, observed = np.append(old.given, p_ti.given), np.append(old.observed, p_ti.observed)
    counts = np.append(old.probabilities * frequencies[old.given], weight * p_ti.probabilities)
    _, firsts, rows = np.unique(
        given.astype(np.int64) << 32 | observed, return_index=True, return_inverse=True
    )
    probabilities = np.bincount(rows, counts / totals[given]).astype(np.float64)
    return GizaTable(given[firsts], observed[firsts], probabilities)


def _normalizer_of(folder: ModelFolder) -> Normalizer:
    parts = (trained.PART_NAME, mixture.PART_NAME, TRANSLITERATOR_PART)
    return next((folder.normalizer(name) for name in parts if name in folder), normalize)


class _NormalizedVocabulary:
    """A .vcb file's words as the models see them. Several ids may be one word."""

    def __init__(self, written: GizaVocabulary, normalize: Normalizer) -> None:
        self.frequencies, self.vocabulary = written.frequencies, Vocabulary()
        self.ids: dict[str, list[int]] = {}
        self.numbers = np.full(len(written.words), UNKNOWN, np.int32)  # UNKNOWN for punctuation.
        for word_id, surface_form in enumerate(written.words):
            if surface_form:
                word = normalize(surface_form)
                self.ids.setdefault(word, []).append(word_id)
                if any(map(str.isalnum, word)):
                    self.numbers[word_id] = self.vocabulary.add(word)


def _candidates(
    given: _NormalizedVocabulary,
    observed: _NormalizedVocabulary,
    given_ids: Int32s,
    observed_ids: Int32s,
) -> WordPairs:
    ones, others = given.numbers[given_ids], observed.numbers[observed_ids]
    codes = np.unique((ones.astype(np.int64) << 32 | others)[(ones >= 0) & (others >= 0)])
    words = given.vocabulary.words, observed.vocabulary.words
    return WordPairs(*words, (codes >> 32).astype(np.int32), codes.astype(np.int32))


def _find_matches(
    folder: ModelFolder, candidates: WordPairs, reverse: bool, threads: int | None
) -> list[_Match]:
    """An aligner's own matches, and for the words that it has not seen, those of its miner."""
    found, known = [], set()
    if trained.PART_NAME in folder:
        loaded = trained.TrainedAligner.load(folder.path)
        if loaded.matches is not None:
            source, target = loaded.model.words
            found = _as_words(loaded.matches.pairs, (source, target), reverse=reverse)
            known = set(target if reverse else source)
    if mixture.PART_NAME in folder:
        with folder.reading(mixture.PART_NAME) as part:
            miner = mixture.Mixture.from_part(part)
        is_new = np.array([word not in known for word in candidates.source_words], np.bool_)
        return found + _mined(miner, candidates.select(is_new[candidates.source]), reverse)
    if known:
        return found
    if TRANSLITERATOR_PART not in folder:
        raise ModelError(
            f"the model {folder.path} knows no transliterations; give a miner, a transliterator, "
            "or an aligner that was trained with --translit"
        )
    if reverse:
        raise UsageError("a transliterator spells one way; train one with --columns 2,1 instead")
    shares = transliteration_probabilities(Transliterator.load(folder.path), candidates, threads)
    pairs = Counts.symmetric(candidates.source, candidates.target, shares)
    return _as_words(pairs, (candidates.source_words, candidates.target_words), reverse=False)


def _mined(miner: mixture.Mixture, candidates: WordPairs, reverse: bool) -> list[_Match]:
    """p_ti as `align --translit` has it, with identical words as certain matches."""
    words = candidates.source_words, candidates.target_words
    if reverse:
        words = words[1], words[0]
        candidates = WordPairs(*words, candidates.target, candidates.source)
    copies = candidates.select(identical_words(*words)[candidates.source] == candidates.target)
    certain = Counts.symmetric(copies.source, copies.target, np.ones(len(copies), np.float32))
    pairs = conditional(distinct(Counts.joined([certain, likely_pairs(miner, candidates)])))
    return _as_words(pairs, words, reverse=reverse)


def _as_words(
    pairs: Counts, words: tuple[Sequence[str], Sequence[str]], *, reverse: bool
) -> list[_Match]:
    pairs = pairs.select((pairs.reverse if reverse else pairs.forward) > _NEGLIGIBLE)
    named = WordPairs(*words, pairs.source, pairs.target).words()
    if reverse:
        return [(f, e, p) for (e, f), p in zip(named, pairs.reverse.tolist(), strict=True)]
    return [(e, f, p) for (e, f), p in zip(named, pairs.forward.tolist(), strict=True)]


def _by_id(
    matches: list[_Match], given: _NormalizedVocabulary, observed: _NormalizedVocabulary
) -> GizaTable:
    """An observed word's surface forms share its p_ti by frequency."""
    rows = []
    for word, other, probability in matches:
        ids = observed.ids.get(other, [])
        counts = np.maximum(observed.frequencies[ids], 1)
        shares = list(zip(ids, counts / counts.sum(), strict=True))
        rows += [
            (e, f, probability * share) for e in given.ids.get(word, ()) for f, share in shares
        ]
    columns = np.array(rows, np.float64).reshape(-1, 3).T
    return GizaTable(columns[0].astype(np.int32), columns[1].astype(np.int32), columns[2])
