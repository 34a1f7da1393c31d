"""Mining by edit distance over a table of spelling rules (Sajjad 2012, section 3.5.1)."""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float64s, Int32s, Int64s
from mtplug._errors import InputError
from mtplug._jit import kernel
from mtplug._workers import ordered_map
from mtplug.mining.alphabet import share_known
from mtplug.mining.candidates import read_candidates
from mtplug.mining.lattice import SIZE
from mtplug.mining.pairs import WordPairs
from mtplug.mining.results import MinedPairs
from mtplug.mining.training import usable_pairs
from mtplug.text.lines import Text, as_file, check_one_stdin, line_error, name_of, read_lines
from mtplug.text.links import Links
from mtplug.text.normalize import MAX_WORD_LENGTH, normalize
from mtplug.text.vocabulary import Vocabulary
from mtplug.text.wordlists import Columns, WordList

_log = logging.getLogger(__name__)

_BUILT_IN = ("he-en", "hi-ur")
_NOTHING = "_"
_MAX_RULE_LENGTH = 8
_TASK_SIZE = 1 << 16
_NO_PIECE, _ANY_LETTER, _EMPTY = range(3)


@dataclass(frozen=True)
class RuleTable:
    """The cost of writing a source string as a target string, and the table's three settings."""

    costs: dict[tuple[str, str], float]
    gap_cost: float = 0.6
    max_cost: float = 0.6
    min_letters: float = 1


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
    if max(fits) < 0.2:
        _log.warning("the rules are for other letters than those of the pairs")
    if fits[1] > fits[0]:
        pairs = WordPairs(pairs.target_words, pairs.source_words, pairs.target, pairs.source)
    costs = edit_costs(table, pairs, threads)
    costs[~usable_pairs(pairs)] = np.inf
    return MinedPairs(written, np.exp(-costs).astype(np.float32), np.isfinite(costs))


def read_rules(rules: Text) -> RuleTable:
    """Rows of `sources TAB targets TAB cost`, with alternatives between spaces and `_` for none."""
    file = as_file(rules)
    if file is not None and file.path in _BUILT_IN:
        rules = files(__package__).joinpath(f"data/{file.path}.tsv").read_text("utf-8").split("\n")
    costs: dict[tuple[str, str], float] = {}
    settings = {}
    for number, line in enumerate(read_lines(rules), 1):
        cells = [cell.split() for cell in line.strip().split("\t")]
        if not cells[0] or cells[0][0].startswith("#"):
            continue
        name, *values = line.split()
        if name in ("gap_cost", "max_cost", "min_letters"):
            settings[name] = _amount(values, rules, number)
            continue
        if len(cells) not in (2, 3) or not cells[1]:
            raise line_error(rules, number, "expected source letters, a tab, and target letters")
        cost = _amount(cells[2], rules, number) if len(cells) == 3 else 0.0
        ones, others = ([normalize(s.replace(_NOTHING, "")) for s in side] for side in cells[:2])
        if max(map(len, ones + others)) > _MAX_RULE_LENGTH:
            raise line_error(rules, number, f"a rule may have {_MAX_RULE_LENGTH} letters a side")
        for rule in ((one, other) for one in ones for other in others if one or other):
            costs[rule] = min(cost, costs.get(rule, math.inf))
    if not costs:
        raise InputError(f"there are no rules in {name_of(rules)}")
    return RuleTable(costs, **settings)


def _amount(cell: list[str], rules: Text, line_number: int) -> float:
    text = " ".join(cell)
    if not text.replace(".", "", 1).isdecimal():
        raise line_error(rules, line_number, f"expected a number such as 0.3, not {text[:50]!r}")
    return float(text)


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
