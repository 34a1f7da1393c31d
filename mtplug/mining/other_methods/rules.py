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
from mtplug.mining.lattice.forward_backward import MAX_NODES
from mtplug.mining.other_methods.rule_tables import RuleTable, read_rules
from mtplug.mining.pairs import WordPairs, usable_pairs
from mtplug.mining.results import LabelledPairs, MinedPairs
from mtplug.text.corpora.links import Links
from mtplug.text.lines import Text, check_one_stdin
from mtplug.text.normalize import MAX_WORD_LENGTH
from mtplug.text.vocabulary import Vocabulary
from mtplug.text.wordlists.reader import Columns, WordList

_log = logging.getLogger(__name__)

_TASK_SIZE = 1 << 16  # The number of pairs that a thread takes at a time.
# The first substring numbers: one that no rule has, a letter that no rule has, and no letter.
_NO_RULE, _ANY_LETTER, _EMPTY = range(3)


class _Substrings(NamedTuple):
    """`ids[starts[w] + i, k]` numbers the k letters at place i of word w, if a rule has them."""

    ids: Int32s
    starts: Int64s


class _SubstringPairs(NamedTuple):
    """Pair k is word `source[k]` of `source_words` with word `target[k]` of `target_words`."""

    source_words: _Substrings
    target_words: _Substrings
    source: Int32s
    target: Int32s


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
    coverages = [
        min(share_known(pairs.source_words, one), share_known(pairs.target_words, other))
        for one, other in (letters, letters[::-1])
    ]
    if cause := lack_of_words(pairs):
        _log.warning("nothing to mine: %s", cause)
    elif max(coverages) < LEAST_KNOWN_SHARE:
        _log.warning("the rules are for other letters than those of the pairs")
    if coverages[1] > coverages[0]:
        pairs = pairs.swapped()
    costs = edit_costs(table, pairs, threads)
    costs[~usable_pairs(pairs)] = np.inf
    scores = np.exp(-costs).astype(np.float32)
    return MinedPairs(LabelledPairs(written, scores=scores, is_accepted=np.isfinite(costs)))


def edit_costs(table: RuleTable, pairs: WordPairs, threads: int | None = None) -> Float64s:
    """The least cost of each pair, or infinity if that is over the table's limit."""
    # No rule holds a tab or a line break, so they can stand for _NO_RULE and _ANY_LETTER.
    sources, targets = (
        Vocabulary(["\n", "\t", "", *side]) for side in zip(*table.costs, strict=True)
    )
    costs = np.full((len(sources), len(targets)), np.inf)
    for gaps, side in ((costs[:, _EMPTY], sources), (costs[_EMPTY], targets)):
        gaps[_ANY_LETTER:][[len(substring) == 1 for substring in side.words[1:]]] = table.gap_cost
    for (one, other), cost in table.costs.items():
        costs[sources.find(one), targets.find(other)] = cost
    source_words = _substrings(pairs.source_words, sources, costs[:, _EMPTY], table.min_letters)
    target_words = _substrings(pairs.target_words, targets, costs[_EMPTY], table.min_letters)
    result = np.full(len(pairs), np.inf)

    def measure(start: int) -> None:
        rows = slice(start, start + _TASK_SIZE)
        task = _SubstringPairs(
            source_words=source_words,
            target_words=target_words,
            source=pairs.source[rows],
            target=pairs.target[rows],
        )
        _least_costs(
            costs, table.max_cost + 1e-9, task, result[rows], np.empty((MAX_NODES, MAX_NODES))
        )

    list(ordered_map(measure, range(0, len(pairs), _TASK_SIZE), threads))
    return result


def _substrings(
    words: Sequence[str], known: Vocabulary, gaps: Float64s, min_letters: float
) -> _Substrings:
    """Number the substrings of each word, ignoring its spaces.

    A word gets no rows, and so matches nothing, if it has fewer than `min_letters` letters apart
    from those that can be dropped at no cost.
    """
    free = {substring for substring, cost in zip(known.words, gaps, strict=True) if cost == 0}
    longest = max(map(len, known.words))
    ids: list[int] = []
    starts = [0]
    for spaced in words:
        word = spaced.replace(" ", "")
        if len(word) <= MAX_WORD_LENGTH and sum(c not in free for c in word) >= min_letters:
            for i in range(len(word) + 1):
                ids += (_EMPTY, max(known.find(word[i : i + 1]), _ANY_LETTER))
                ids += [max(known.find(word[i : i + k]), _NO_RULE) for k in range(2, longest + 1)]
        starts.append(len(ids) // (longest + 1))
    return _Substrings(
        ids=np.array(ids, np.int32).reshape(-1, longest + 1), starts=np.array(starts, np.int64)
    )


@kernel
def _least_costs(
    costs: Float64s,
    limit: float,
    pairs: _SubstringPairs,
    result: Float64s,
    best: Float64s,
) -> None:
    """Fill `result` with the edit distances that are at most `limit`.

    `best[i, j]` is the least cost of turning the first i source letters into the first j target
    letters.
    """
    sources, targets, source, target = pairs
    for pair in range(len(source)):
        e = sources.ids[sources.starts[source[pair]] : sources.starts[source[pair] + 1]]
        f = targets.ids[targets.starts[target[pair]] : targets.starts[target[pair] + 1]]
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
