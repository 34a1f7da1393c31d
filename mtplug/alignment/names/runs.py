"""Finding the run of adjacent pieces that spells a word, in a script without spaces.

As in `mining.spans`, runs are tried and the best is kept. Here the posteriors help to choose, and
a run's letters are a slice of its sentence's, so no string is built.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Bools, Float32s, Float64s, Int64s
from mtplug.alignment.corpus.language import Language
from mtplug.alignment.corpus.ranges import ranges
from mtplug.alignment.corpus.shards import Shard
from mtplug.alignment.corpus.soft_links import SoftLinks
from mtplug.alignment.names.cells import codes_of, distinct
from mtplug.alignment.names.tokens import ShardTokens
from mtplug.mining.lattice.alphabet import EncodedWords, encode_words
from mtplug.mining.lattice.forward_backward import PairBlock, ratios
from mtplug.mining.mixture.model import Mixture
from mtplug.mining.spans.text import MAX_PIECES, unspaced_script
from mtplug.text.normalize import MAX_WORD_LENGTH
from mtplug.text.tokens.segmentation import has_unspaced

# These were chosen by how often the names that `mine` finds in Chinese, Japanese and Thai news get
# all their pieces, and checked on the `learn.gold` lines of Chinese and Japanese.
_CAPITAL_BONUS = 2.0  # In nats.
_MISSED = 0.03  # Is added to a posterior, since the model may have missed a name altogether.
_TAKEN = 0.9  # How far a piece's link to another word is believed.
_MIN_UNSPACED_SHARE = 0.25  # Of a vocabulary. It was set by judgement.
# These only save time.
_MAX_FREQUENCY = 50  # Of a word with no capital.
_MIN_ANCHOR = 0.05  # The least posterior of a piece that runs are tried around.
_N_CHECKED_WORDS = 100


class PieceLinks(NamedTuple):
    """Soft links between the words of one side and the pieces of the other, by token number."""

    words: Int64s
    pieces: Int64s
    posteriors: Float32s  # The mean of the two directions.
    agreements: Float32s  # The lesser of the two.

    @classmethod
    def of(cls, shard: Shard, soft: SoftLinks, side: int) -> "PieceLinks":
        """`side` has the pieces: 0 is the source, and 1 the target."""
        sources, targets = soft.tokens(shard)
        ends = sources, targets + len(shard.source)
        return cls(
            words=ends[1 - side],
            pieces=ends[side],
            posteriors=(soft.forward + soft.reverse) / 2,
            agreements=np.minimum(soft.forward, soft.reverse),
        )


class PieceRuns(NamedTuple):
    """Words, each with the run of pieces from `firsts` up to `ends`, by token number."""

    words: Int64s
    firsts: Int64s
    ends: Int64s

    def select(self, rows: Bools | Int64s) -> "PieceRuns":
        return PieceRuns(*(column[rows] for column in self))

    def pieces(self) -> tuple[Int64s, Int64s]:
        """For each piece of each run: the number of the run, and the piece."""
        return ranges(self.firsts, self.ends - self.firsts)


def unspaced_sides(languages: Sequence[Language]) -> list[int]:
    """The sides, of 0 and 1, on which a good part of the words are in a script without spaces."""
    vocabularies = (language.vocabulary.words for language in languages)
    samples = (words[:: 1 + len(words) // _N_CHECKED_WORDS] for words in vocabularies)
    shares = (sum(map(has_unspaced, words)) / max(len(words), 1) for words in samples)
    return [side for side, share in enumerate(shares) if share > _MIN_UNSPACED_SHARE]


def best_runs(
    mixture: Mixture, side: int, tokens: ShardTokens, links: PieceLinks, min_score: float
) -> PieceRuns:
    """The words that a run on `side` spells, with those runs. A score is roughly the log odds."""
    runs = _candidates(tokens, side, links)
    if not len(runs.words):
        return runs
    scores = _spellings(mixture, side, tokens, runs)
    scores += _CAPITAL_BONUS * tokens.has_telling_capital[runs.words]
    runs, scores = runs.select(scores > min_score), scores[scores > min_score]
    scores += _log_priors(runs, links, len(tokens))
    rows = np.flatnonzero(scores > min_score)
    return _without_overlaps(runs.select(rows[np.argsort(-scores[rows], kind="stable")]))


def _candidates(tokens: ShardTokens, side: int, links: PieceLinks) -> PieceRuns:
    """Each rare word with the runs around a piece that it may be linked to; a name with all."""
    is_word = tokens.is_word & ((tokens.frequencies <= _MAX_FREQUENCY) | tokens.is_capitalized)
    is_word[tokens.of_side(side)] = False
    is_anchor = is_word[links.words] & (links.posteriors >= _MIN_ANCHOR)
    names, others = tokens.opposite(np.flatnonzero(is_word & tokens.is_name))
    words, anchors = links.words[is_anchor], links.pieces[is_anchor]

    room = _room(tokens, side)
    rows, firsts = ranges(anchors - MAX_PIECES + 1, np.full(len(anchors), MAX_PIECES))
    reaches = (firsts >= 0) & (firsts + room[firsts] > anchors[rows])
    starts = distinct(np.append(words[rows[reaches]] << 32 | firsts[reaches], names << 32 | others))
    words, firsts = starts >> 32, starts & 0xFFFFFFFF
    rows, ends = ranges(firsts + 1, room[firsts])
    return PieceRuns(words=words[rows], firsts=firsts[rows], ends=ends)


def _room(tokens: ShardTokens, side: int) -> Int64s:
    """The most pieces of a run that starts at each token."""
    numbers = tokens.of_side(side)
    forms, ids = tokens.distinct_forms(numbers)
    scripts = np.array([unspaced_script(form) or "" for form in forms], np.str_)
    is_last = np.append(np.diff(np.unique(scripts, return_inverse=True)[1][ids]) != 0, True)
    is_last |= tokens.is_last[numbers]
    lasts, places = np.flatnonzero(is_last), np.arange(len(ids))
    room = np.zeros(len(tokens), np.int64)
    room[numbers] = (lasts[np.searchsorted(lasts, places)] + 1 - places) * (scripts != "")[ids]
    return np.minimum(room, MAX_PIECES)


def _spellings(mixture: Mixture, side: int, tokens: ShardTokens, runs: PieceRuns) -> Float64s:
    """Log likelihood ratios. Only a word may have an unread ending, for a run can be shorter."""
    alphabets = mixture.source_alphabet, mixture.target_alphabet
    forms, word_ids = tokens.distinct_forms(runs.words)
    words = encode_words(forms, alphabets[1 - side])
    numbers = tokens.of_side(side)
    forms, ids = tokens.distinct_forms(numbers)
    pieces = encode_words(forms, alphabets[side])
    _, places = ranges(pieces.starts[ids], pieces.lengths[ids].astype(np.int64))
    offsets = np.append(0, np.cumsum(pieces.lengths[ids]))
    starts, ends = offsets[runs.firsts - numbers[0]], offsets[runs.ends - numbers[0]]
    lengths = np.where(ends - starts > MAX_WORD_LENGTH, 0, ends - starts).astype(np.int32)
    joined = EncodedWords(letters=pieces.letters[places], starts=starts, lengths=lengths)

    rows, endings = np.arange(len(starts), dtype=np.int32), mixture.lattice.endings.copy()
    (endings.T if side else endings)[1:] = 0
    block = PairBlock(source_words=joined, target_words=words, source=rows, target=word_ids)
    if side:
        block = PairBlock(source_words=words, target_words=joined, source=word_ids, target=rows)
    return np.log(ratios(mixture.lattice._replace(endings=endings), block) + 1e-30)


def _log_priors(runs: PieceRuns, links: PieceLinks, n_tokens: int) -> Float64s:
    """A run is likely if the word is linked to a piece of it, and no other word firmly is."""
    numbers, pieces = runs.pieces()
    codes = codes_of(links.words, links.pieces)
    wanted = codes_of(runs.words[numbers], pieces)
    rows = np.minimum(np.searchsorted(codes, wanted), len(codes) - 1)
    is_linked = codes[rows] == wanted
    linked = np.zeros(len(runs.words))
    np.maximum.at(linked, numbers, links.posteriors[rows] * is_linked)
    taken = np.bincount(links.pieces, links.agreements, n_tokens)[pieces]
    taken = np.clip(taken - links.agreements[rows] * is_linked, 0, 1)
    return np.log(linked + _MISSED) + np.bincount(numbers, np.log1p(-_TAKEN * taken), len(linked))


def _without_overlaps(runs: PieceRuns) -> PieceRuns:
    """The runs that share neither their word nor a piece with an earlier one."""
    taken: set[int] = set()
    is_kept = np.zeros(len(runs.words), np.bool_)
    for row, (word, first, end) in enumerate(np.stack(runs, axis=1).tolist()):
        if word not in taken and taken.isdisjoint(range(first, end)):
            taken.update((word, *range(first, end)))
            is_kept[row] = True
    return runs.select(is_kept)
