"""Candidate pairs: from a list, from word links, or from all words of parallel sentences."""

import logging
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, zip_longest
from typing import Any, NamedTuple, cast

import numpy as np

from mtplug._arrays import Float32s, Int32s, Int64s
from mtplug._batches import batches_by_size
from mtplug._errors import InputError
from mtplug._progress import progress
from mtplug._wording import counted
from mtplug.mining.pairs import WordPairs, usable_pairs
from mtplug.mining.spans.text import Spacing, spacing_of
from mtplug.text.corpora.links import Link, Links, read_links
from mtplug.text.corpora.parallel import look_for_corpus, read_parallel, split_tokens
from mtplug.text.lines import Text, check_one_stdin, line_error, name_of
from mtplug.text.normalize import MAX_WORD_LENGTH, Normalizer, normalize
from mtplug.text.tokens.segmentation import segment
from mtplug.text.tokens.words import letter_runs
from mtplug.text.vocabulary import Vocabulary
from mtplug.text.wordlists.reader import Columns, WordList, read_pairs

_log = logging.getLogger(__name__)

# These limits were set by judgement.
_MAX_SENTENCE_WORDS = 1024  # A longer sentence would add over a million pairs by itself.
_MAX_NAME_WORDS = 4  # A cell with more words looks like a sentence rather than a name.
_BATCH_SIZE = 1 << 23  # This many pairs are collected before their repeats are merged.
_N_SAMPLE_LINES = 2000
_FIRST_CJK_CHARACTER = "\u3400"


class CandidatePairs(NamedTuple):
    """Distinct pairs, weighted by how often they were met, and how each was written."""

    pairs: WordPairs
    written: WordPairs


class RawText(NamedTuple):
    """Raw sentence pairs, which can be read once, and the first of them as a `sample`."""

    sample: list[tuple[str, str]]
    sentences: Iterator[tuple[str, str]]
    spacings: tuple[Spacing, Spacing]

    @property
    def is_unspaced(self) -> bool:
        return any(spacing.is_unspaced for spacing in self.spacings)

    def word_pairs(self, normalize: Normalizer = normalize) -> CandidatePairs:
        """Each word with each of its translation. Without spaces, a word is a segmenter's piece."""
        sentences = self.sentences
        if self.is_unspaced:
            sentences = ((_spaced(one), _spaced(other)) for one, other in sentences)
        return from_sentences(sentences, normalize)


def _spaced(line: str) -> str:
    return " ".join(piece for run in letter_runs(line) for piece in segment(run))


def read_candidates(
    source: WordList,
    target: Text | None,
    links: Links | None,
    columns: Columns,
    normalize: Normalizer = normalize,
) -> CandidatePairs:
    """Read a list of pairs, tokenised parallel text with its links, or raw parallel text."""
    check_one_stdin(source, target, links)
    is_list, source = look_for_list(source, target, links, columns)
    if is_list:
        candidates = from_list(read_pairs(source, columns=columns), normalize)
        if _are_sentences(candidates.written.source_words):
            _log.warning(
                "the rows of %s look like sentences, but each is taken as one word pair; "
                "give the source and the target as two files",
                name_of(source),
            )
        return candidates
    if links is None:
        return read_raw_text(source, target, columns).word_pairs(normalize)
    return from_list(_linked_pairs(_read_sentences(source, target, columns), links), normalize)


def look_for_list(
    source: WordList, target: Text | None, links: Links | None, columns: Columns
) -> tuple[bool, WordList]:
    """Whether the input is word pairs and not sentences, and what to read in place of `source`."""
    if target is not None or links is not None:
        return False, source
    is_corpus, source = look_for_corpus(source, columns)
    return not is_corpus, source


def read_raw_text(source: WordList, target: Text | None, columns: Columns) -> RawText:
    """Read the first pairs of raw parallel text, to see how its sides are written."""
    rest = _read_sentences(source, target, columns)
    sample = list(islice(rest, _N_SAMPLE_LINES))
    spacings = spacing_of([pair[0] for pair in sample]), spacing_of([pair[1] for pair in sample])
    return RawText(sample=sample, sentences=chain(sample, rest), spacings=spacings)


def _read_sentences(
    source: WordList, target: Text | None, columns: Columns
) -> Iterator[tuple[str, str]]:
    return iter(progress(read_parallel(cast(Text, source), target, columns=columns), "reading"))


def _are_sentences(cells: Sequence[str]) -> bool:
    sample = cells[:: 1 + len(cells) // 1000]
    return 2 * sum(len(cell.split()) > _MAX_NAME_WORDS for cell in sample) > len(sample)


def lack_of_words(pairs: WordPairs) -> str | None:
    """Why no method can mine these candidates, if that is so."""
    if not len(pairs):
        return "the input has no word pairs"
    if not usable_pairs(pairs).any():
        return f"no pair has two different words of up to {MAX_WORD_LENGTH} characters"
    return None


def from_list(
    pairs: Iterable[tuple[str, str]], normalize: Normalizer = normalize
) -> CandidatePairs:
    """Merge the pairs that are the same to the models, keeping the first form and the order."""
    source_ids: dict[str, int] = {}
    target_ids: dict[str, int] = {}
    numbers = array("i")
    for one, other in pairs:
        numbers.append(source_ids.setdefault(one, len(source_ids)))
        numbers.append(target_ids.setdefault(other, len(target_ids)))
    both = np.frombuffer(numbers, np.int32)
    written = WordPairs(
        source_words=list(source_ids),
        target_words=list(target_ids),
        source=both[0::2],
        target=both[1::2],
    )
    sources, targets = Vocabulary(normalize=normalize), Vocabulary(normalize=normalize)
    keys = _keys(
        sources.add_tokens(written.source_words)[written.source],
        targets.add_tokens(written.target_words)[written.target],
    )
    firsts, counts = np.unique(keys, return_index=True, return_counts=True)[1:]
    weights = np.zeros(len(keys), np.float32)
    weights[firsts] = counts
    kept = weights > 0
    distinct = _pairs_of(keys[kept], sources, targets, weights[kept])
    return CandidatePairs(pairs=distinct, written=written.select(kept))


def from_sentences(
    sentences: Iterable[tuple[str, str]], normalize: Normalizer = normalize
) -> CandidatePairs:
    """Pair each word of a sentence with each of its translation. Only distinct pairs are held."""
    sources, targets = Vocabulary(normalize=normalize), Vocabulary(normalize=normalize)
    keys, counts = np.zeros(0, np.int64), np.zeros(0, np.float32)
    for batch in batches_by_size(_cross_products(sentences, sources, targets), len, _BATCH_SIZE):
        new_keys, new_counts = np.unique(np.concatenate(batch), return_counts=True)
        places = np.searchsorted(keys, new_keys)
        known = places < len(keys)
        known[known] = keys[places[known]] == new_keys[known]
        counts[places[known]] += new_counts[known]
        keys = np.insert(keys, places[~known], new_keys[~known])
        counts = np.insert(counts, places[~known], new_counts[~known])
    pairs = _pairs_of(keys, sources, targets, counts)
    written = replace(
        pairs, source_words=sources.surface_forms, target_words=targets.surface_forms, weights=None
    )
    return CandidatePairs(pairs=pairs, written=written)


def _cross_products(
    sentences: Iterable[tuple[str, str]], sources: Vocabulary, targets: Vocabulary
) -> Iterator[Int64s]:
    for number, (one, other) in enumerate(sentences, 1):
        source, target = _words_of(one, sources), _words_of(other, targets)
        if max(len(source), len(target)) > _MAX_SENTENCE_WORDS:
            _log.warning("line %d is left out: it has over %d words", number, _MAX_SENTENCE_WORDS)
        else:
            yield _keys(source[:, None], target).ravel()


def _words_of(line: str, vocabulary: Vocabulary) -> Int32s:
    ids = vocabulary.add_tokens(letter_runs(line)).tolist()
    words = vocabulary.words
    # A single letter is only an initial, but a single Hangul syllable or ideograph can be a word.
    kept = [i for i in set(ids) if len(words[i]) > 1 or words[i] >= _FIRST_CJK_CHARACTER]
    return np.array(kept, np.int32)


def _keys(source: Int32s, target: Int32s) -> Int64s:
    """Pack each pair of word numbers into one integer, so that pairs can be sorted and merged."""
    return (source.astype(np.int64) << 32) | target


def _pairs_of(
    keys: Int64s, sources: Vocabulary, targets: Vocabulary, weights: Float32s
) -> WordPairs:
    """The reverse of `_keys`."""
    return WordPairs(
        source_words=sources.words,
        target_words=targets.words,
        source=(keys >> 32).astype(np.int32),
        target=keys.astype(np.int32),
        weights=weights,
    )


def _linked_pairs(sentences: Iterable[tuple[str, str]], links: Links) -> Iterator[tuple[str, str]]:
    rows: Iterator[Any] = zip_longest(sentences, read_links(links))
    for number, (sentence, line_links) in enumerate(rows, 1):
        if sentence is None or line_links is None:
            sizes = number - 1, number + sum(1 for _ in rows)
            n_sentences, n_links = sizes if sentence is None else sizes[::-1]
            raise InputError(
                f"the text has {counted(n_sentences, 'line')} but the links in {name_of(links)} "
                f"have {n_links:,}; they must match line by line"
            )
        source, target = map(split_tokens, sentence)
        for i, j in line_links:
            if i >= len(source) or j >= len(target):
                raise line_error(
                    links,
                    number,
                    f"the link {i}-{j} is outside a pair of {len(source)} and {len(target)} "
                    "tokens; links must be source-target, from 0, and made for this tokenised text",
                )
        for i, first, last in linked_spans(line_links):
            yield source[i], " ".join(target[first : last + 1])


def linked_spans(links: Iterable[Link]) -> Iterator[tuple[int, int, int]]:
    """Yield a source position with the first and the last target position that it is linked to.

    A source word counts only if its targets are adjacent, and are linked to no other word.
    """
    distinct = sorted(set(links))
    n_sources = Counter(j for _, j in distinct)
    targets: dict[int, list[int]] = {}
    for i, j in distinct:
        targets.setdefault(i, []).append(j)
    for i, js in targets.items():
        if js[-1] - js[0] < len(js) and all(n_sources[j] == 1 for j in js):
            yield i, js[0], js[-1]
