"""Training a transliterator from a word list."""

import logging
import math
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from mtplug._errors import InputError, UsageError
from mtplug._workers import thread_count
from mtplug.text.lines import check_one_stdin, line_error, name_of
from mtplug.text.wordlists import (
    Columns,
    Row,
    WordList,
    parse_columns,
    read_numbered_rows,
    read_pairs,
)
from mtplug.transliteration.joint import train_joint
from mtplug.transliteration.letters import as_written, letters_if_short
from mtplug.transliteration.lists import read_dictionary, read_lexicon
from mtplug.transliteration.transliterator import Transliterator

DEFAULT_ORDER = 7
MAX_ORDER = 12
_REJECTED = ("close", "other")  # Classes in the output of `mine --all`.
_NEGLIGIBLE_WEIGHT = 1e-4
_log = logging.getLogger(__name__)


def train_transliterator(
    pairs: WordList,
    *,
    columns: Columns = None,
    dev: WordList | None = None,
    lexicon: WordList | None = None,
    dictionary: WordList | None = None,
    order: int = DEFAULT_ORDER,
    threads: int | None = None,
) -> Transliterator:
    """Learn to spell words in another script.

    Args:
        pairs: A word list, ``(source, target)`` tuples, or what `mine` gave. A third column of
            probabilities weighs the pairs, and rows that a fourth calls ``close`` or ``other``
            are left out.
        columns: The source and target columns, by header name or number from 1. A third names
            a column of weights, which may be counts.
        dev: Held-out pairs with the same columns, on which the ranking's weights are fitted.
        lexicon: Target words, with or without frequencies, to prefer among the candidates.
        dictionary: Pairs that override the model.
        order: The length of the n-grams of aligned characters, from 1 to 12.
        threads: All cores by default. The result is the same at any number.
    """
    if not isinstance(order, int) or not 1 <= order <= MAX_ORDER:
        raise UsageError(f"order must be from 1 to {MAX_ORDER}, not {order!r}")
    chosen = parse_columns(columns) or [1, 2]
    if len(chosen) not in (2, 3) or len(set(chosen)) < len(chosen):
        raise UsageError(f"expected two or three different columns, such as 2,1, not {columns!r}")
    thread_count(threads)
    check_one_stdin(pairs, dev, lexicon, dictionary)
    held_out = None if dev is None else list(read_pairs(dev, columns=chosen[:2]))
    words = None if lexicon is None else read_lexicon(lexicon)
    entries = None if dictionary is None else read_dictionary(dictionary)

    weighted = _Examples(_weighted_pairs(pairs, chosen))
    if not weighted.sources:
        raise InputError(f"{name_of(pairs)} has no pairs of words to train on")
    generator, n_unrelated = train_joint(
        weighted.sources,
        weighted.targets,
        weighted.weights,
        order=order,
        written=weighted.written,
        threads=threads,
    )
    message = f"learned from {len(weighted.sources) - n_unrelated:,} distinct pairs"
    if n_unrelated:
        message += f"; left out {n_unrelated:,} that do not look like transliterations"
    _log.info("%s", message)
    transliterator = Transliterator(generator, words, entries)
    if held_out is not None:
        if n_words := transliterator._tune(held_out, threads):
            _log.info("fitted the ranking on %s words of %s", f"{n_words:,}", name_of(dev))
        else:
            _log.warning("no spelling in %s was found, so it is not used", name_of(dev))
    return transliterator


def train_and_spell(pairs: Sequence[tuple[str, str]], words: Sequence[str]) -> list[str]:
    """Train quietly and give each word's best spelling: the filtering miner's trial."""
    examples = _Examples((source, target, 1.0) for source, target in pairs)
    if not examples.sources:
        return list(words)
    try:
        generator, _ = train_joint(examples.sources, examples.targets, examples.weights, order=3)
    except InputError:
        return list(words)
    results = Transliterator(generator).transliterate(words)
    return [candidates[0].text if candidates else "" for candidates in results]


class _Examples:
    """Distinct pairs of letters, with the weights of equal ones added up."""

    def __init__(self, rows: Iterable[tuple[str, str, float]]) -> None:
        totals: dict[tuple[str, str], float] = {}
        self.written: list[str] = []
        for source, target, weight in rows:
            key = letters_if_short(source), letters_if_short(target)
            if key in totals:
                totals[key] += weight
            elif key[0] and key[1]:
                totals[key] = weight
                self.written.append(as_written(target, key[1]))
        self.sources, self.targets = [key[0] for key in totals], [key[1] for key in totals]
        self.weights = np.array(list(totals.values()))


def _weighted_pairs(pairs: WordList, columns: list[str | int]) -> Iterator[tuple[str, str, float]]:
    may_be_mined = set(columns) == {1, 2}
    numbered = list(read_numbered_rows(pairs, columns=None if may_be_mined else columns))
    if len(columns) == 3:
        weights = [_stated_weight(pairs, number, row[2]) for number, row in numbered]
    else:
        weights = _probabilities(pairs, numbered)
    # Smoothing takes weights for counts, so the best pair must count at least once.
    scale = min(max(weights, default=0.0), 1.0) or 1.0
    source, target = (1, 0) if columns == [2, 1] else (0, 1)
    for (_, row), weight in zip(numbered, weights, strict=True):
        if weight / scale > _NEGLIGIBLE_WEIGHT:
            yield row[source], row[target], weight / scale


def _probabilities(pairs: WordList, rows: Sequence[tuple[int, Row]]) -> list[float]:
    """The third column, if it holds probabilities, and otherwise a 1 for each row."""
    weights = [_number(row[2]) if len(row) > 2 and row[2] else 1.0 for _, row in rows]
    misfits = [index for index, weight in enumerate(weights) if not 0 <= weight <= 1]
    if misfits and sum(0 < weight < 1 for weight in weights) > len(rows) / 2:
        number, row = rows[misfits[0]]
        raise line_error(pairs, number, f"expected a probability, not {row[2][:50]!r}")
    if misfits:
        if any(weight > 1 for weight in weights):
            _log.info("the third column is ignored; to weigh by it, name three columns")
        weights = [1.0] * len(rows)
    return [
        0.0 if len(row) > 3 and row[3] in _REJECTED else weight
        for (_, row), weight in zip(rows, weights, strict=True)
    ]


def _stated_weight(pairs: WordList, line_number: int, cell: str) -> float:
    weight = _number(cell)
    if not 0 <= weight <= 1e15:
        raise line_error(pairs, line_number, f"expected a weight of 0 or more, not {cell[:50]!r}")
    return weight


def _number(cell: str) -> float:
    try:
        return float(unicodedata.normalize("NFKC", cell).replace(",", "."))
    except ValueError:
        return math.nan
