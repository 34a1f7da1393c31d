"""Mining by edit distance over a table of spelling rules (Sajjad 2012, section 3.5.1)."""

import logging
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float64s, Int32s, Int64s
from mtplug._jit import kernel
from mtplug._workers import ordered_map
from mtplug.mining.candidates import lack_of_words, read_candidates
from mtplug.mining.lattice.alphabet import LEAST_KNOWN_SHARE, share_known
from mtplug.mining.lattice.forward_backward import SIZE
from mtplug.mining.mixture.unsupervised import usable_pairs
from mtplug.mining.other_methods.rule_tables import RuleTable, read_rules
from mtplug.mining.pairs import WordPairs
from mtplug.mining.results import LabelledPairs, MinedPairs
from mtplug.text.corpora.links import Links
from mtplug.text.lines import Text, check_one_stdin
from mtplug.text.normalize import MAX_WORD_LENGTH
from mtplug.text.vocabulary import Vocabulary
from mtplug.text.wordlists.reader import Columns, WordList

_log = logging.getLogger(__name__)

_TASK_SIZE = 1 << 16
_NO_PIECE, _ANY_LETTER, _EMPTY = range(3)


class _Pieces(NamedTuple):
    """`ids[starts[w] + i, k]` numbers the k letters at place i of word w, if a rule has them."""

    ids: Int32s
    starts: Int64s


def mine_by_rules(
    source: WordList,
    target: Text | None = None,
    *,
    rules: Text,
    links: Links | None = None,
    columns: Columns = None,
    threads: int | None = None,
) -> MinedPairs:
    """Accept the pairs that a table of rules turns into each other cheaply enough.

    `rules` is "hi-ur", "he-en", or a table of your own; it serves in either direction. The
    candidates are given as for `mine`. A pair's `probability` is exp(-cost), or 0 if it is refused.
    """
    check_one_stdin(source, target, links, rules)
    table = read_rules(rules)
    pairs, written = read_candidates(source, target, links, columns)
    letters = ["".join(side) for side in zip(*table.costs, strict=True)]
    fits = [
        min(share_known(pairs.source_words, one), share_known(pairs.target_words, other))
        for one, other in (letters, letters[::-1])
    ]
    if cause := lack_of_words(pairs):
        _log.warning("nothing to mine: %s", cause)
    elif max(fits) < LEAST_KNOWN_SHARE:
        _log.warning("the rules are for other letters than those of the pairs")
    if fits[1] > fits[0]:
        pairs = WordPairs(pairs.target_words, pairs.source_words, pairs.target, pairs.source)
    costs = edit_costs(table, pairs, threads)
    costs[~usable_pairs(pairs)] = np.inf
    scores = np.exp(-costs).astype(np.float32)
    return MinedPairs(LabelledPairs(written, scores=scores, is_accepted=np.isfinite(costs)))


def edit_costs(table: RuleTable, pairs: WordPairs, threads: int | None = None) -> Float64s:
    """The least cost of each pair, or infinity if that is over the table's limit."""
    # No rule holds a tab or a line break, so they can stand for _NO_PIECE and _ANY_LETTER.
    sources, targets = (
        Vocabulary(["\n", "\t", "", *side]) for side in zip(*table.costs, strict=True)
    )
    costs = np.full((len(sources), len(targets)), np.inf)
    for gaps, side in ((costs[:, _EMPTY], sources), (costs[_EMPTY], targets)):
        gaps[_ANY_LETTER:][[len(piece) == 1 for piece in side.words[1:]]] = table.gap_cost
    for (one, other), cost in table.costs.items():
        costs[sources.find(one), targets.find(other)] = cost
    ones = _pieces(pairs.source_words, sources, costs[:, _EMPTY], table.min_letters)
    others = _pieces(pairs.target_words, targets, costs[_EMPTY], table.min_letters)
    result = np.full(len(pairs), np.inf)

    def measure(start: int) -> None:
        rows = slice(start, start + _TASK_SIZE)
        ids = pairs.source[rows], pairs.target[rows]
        limit = table.max_cost + 1e-9
        _least_costs(costs, limit, ones, others, *ids, result[rows], np.empty((SIZE, SIZE)))

    list(ordered_map(measure, range(0, len(pairs), _TASK_SIZE), threads))
    return result


def _pieces(words: Sequence[str], known: Vocabulary, gaps: Float64s, min_letters: float) -> _Pieces:
    """Spaces are free. A word with too few letters that cost something to drop gets no rows."""
    free = {piece for piece, cost in zip(known.words, gaps, strict=True) if cost == 0}
    reach = max(map(len, known.words))
    ids: list[int] = []
    starts = [0]
    for spaced in words:
        word = spaced.replace(" ", "")
        if len(word) <= MAX_WORD_LENGTH and sum(c not in free for c in word) >= min_letters:
            for i in range(len(word) + 1):
                ids += (_EMPTY, max(known.find(word[i : i + 1]), _ANY_LETTER))
                ids += [max(known.find(word[i : i + k]), _NO_PIECE) for k in range(2, reach + 1)]
        starts.append(len(ids) // (reach + 1))
    return _Pieces(np.array(ids, np.int32).reshape(-1, reach + 1), np.array(starts, np.int64))


@kernel
def _least_costs(
    costs: Float64s,
    limit: float,
    ones: _Pieces,
    others: _Pieces,
    source: Int32s,
    target: Int32s,
    result: Float64s,
    best: Float64s,
) -> None:
    for pair in range(len(source)):
        e = ones.ids[ones.starts[source[pair]] : ones.starts[source[pair] + 1]]
        f = others.ids[others.starts[target[pair]] : others.starts[target[pair] + 1]]
        if len(e) == 0 or len(f) == 0:
            continue
        for i in range(len(e)):
            for j in range(len(f)):
                best[i, j] = np.inf if i + j else 0.0
        for i in range(len(e)):
            for j in range(len(f)):
                if best[i, j] <= limit:
                    for a in range(min(e.shape[1], len(e) - i)):
                        for b in range(min(f.shape[1], len(f) - j)):
                            cost = best[i, j] + costs[e[i, a], f[j, b]]
                            best[i + a, j + b] = min(best[i + a, j + b], cost)
        if best[len(e) - 1, len(f) - 1] <= limit:
            result[pair] = best[len(e) - 1, len(f) - 1]
