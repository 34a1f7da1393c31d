"""Training a transliterator from a word list."""

import logging
import math
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence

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
    read_rows,
)
from mtplug.transliteration.joint import train_joint
from mtplug.transliteration.letters import as_written, letters_if_short
from mtplug.transliteration.lists import read_dictionary, read_lexicon
from mtplug.transliteration.transliterator import METHODS, Converters, Transliterator
from mtplug.transliteration.units import report_pairs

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
    method: str | None = None,
    supplements: Columns = None,
    interlingua: str | None = None,
    converters: Converters | None = None,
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
            The discriminative method also stops by them, and holds some out if there are none.
        lexicon: Target words, with or without frequencies, to prefer among the candidates.
        dictionary: Pairs that override the model.
        order: The length of the n-grams of aligned characters, from 1 to 12.
        method: ``ngram`` or ``discriminative``, which is slower and more accurate. The default is
            ``ngram``, unless there are supplements.
        supplements: Columns with the same name in other scripts, or with its pronunciation. Any
            cell may be empty.
        interlingua: Turn all supplements into ``ipa``, ``english`` or phonetic ``features``
            first, so that a language that training never saw can be used later.
        converters: By the name of a supplement's column, what turns it into the interlingua: a
            transliterator, its folder, or pairs to train one on. A column with none is taken to
            be in the interlingua already.
        threads: All cores by default. The result is the same at any number.
    """
    if not isinstance(order, int) or not 1 <= order <= MAX_ORDER:
        raise UsageError(f"order must be from 1 to {MAX_ORDER}, not {order!r}")
    chosen = parse_columns(columns) or [1, 2]
    if len(chosen) not in (2, 3) or len(set(chosen)) < len(chosen):
        raise UsageError(f"expected two or three different columns, such as 2,1, not {columns!r}")
    extra = parse_columns(supplements)
    method = _checked_method(method, chosen, extra, interlingua, converters)
    thread_count(threads)
    check_one_stdin(pairs, dev, lexicon, dictionary, *(converters or {}).values())
    words = None if lexicon is None else read_lexicon(lexicon)
    entries = None if dictionary is None else read_dictionary(dictionary)
    if method == "discriminative":
        from mtplug.transliteration.discriminative import training

        rows = list(_weighted_rows(pairs, chosen, extra))
        if not any(letters_if_short(row[0]) and letters_if_short(row[1]) for row, _ in rows):
            raise InputError(f"{name_of(pairs)} has no pairs of words to train on")
        dev_rows = None if dev is None else list(read_rows(dev, columns=chosen[:2] + extra))
        cells = training.make_cells(extra, interlingua, converters or {}, threads)
        return training.train_discriminative(
            rows, dev_rows, cells, words, entries, order=order, threads=threads
        )

    held_out = None if dev is None else list(read_pairs(dev, columns=chosen[:2]))
    weighted = _Examples((row[0], row[1], w) for row, w in _weighted_rows(pairs, chosen, []))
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
    report_pairs(len(weighted.sources), n_unrelated)
    transliterator = Transliterator(generator, words, entries)
    if held_out is not None:
        if n_words := transliterator._tune(held_out, threads):
            _log.info("fitted the ranking on %s words of %s", f"{n_words:,}", name_of(dev))
        else:
            _log.warning("no spelling in %s was found, so it is not used", name_of(dev))
    return transliterator


def _checked_method(
    method: str | None,
    columns: list[str | int],
    supplements: list[str | int],
    interlingua: str | None,
    converters: Converters | None,
) -> str:
    if method not in (None, *METHODS):
        raise UsageError(f"method must be {' or '.join(METHODS)}, not {method!r}")
    if supplements and method == "ngram":
        raise UsageError("only the discriminative method can use supplements")
    if len({str(name).casefold() for name in columns + supplements}) < len(columns + supplements):
        raise UsageError("each supplement must be a column of its own, not the source or target")
    if interlingua is not None and not supplements:
        raise UsageError("an interlingua is for supplements; name their columns")
    if converters is not None and not isinstance(converters, Mapping):
        raise UsageError("converters must map a column's name to a model or a word list")
    if converters and interlingua is None:
        raise UsageError("converters need an interlingua: ipa, english or features")
    return method or ("discriminative" if supplements else "ngram")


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


def _weighted_rows(
    pairs: WordList, columns: list[str | int], supplements: list[str | int]
) -> Iterator[tuple[Row, float]]:
    """Each source and target, followed by its supplements."""
    may_be_mined = set(columns) == {1, 2} and not supplements
    wanted = None if may_be_mined else columns + supplements
    numbered = list(read_numbered_rows(pairs, columns=wanted))
    if len(columns) == 3:
        weights = [_stated_weight(pairs, number, row[2]) for number, row in numbered]
    elif supplements:
        weights = [1.0] * len(numbered)
    else:
        weights = _probabilities(pairs, numbered)
    # Smoothing takes weights for counts, so the best pair must count at least once.
    scale = min(max(weights, default=0.0), 1.0) or 1.0
    source, target = (1, 0) if may_be_mined and columns == [2, 1] else (0, 1)
    for (_, row), weight in zip(numbered, weights, strict=True):
        if weight / scale > _NEGLIGIBLE_WEIGHT:
            yield (row[source], row[target], *row[len(row) - len(supplements) :]), weight / scale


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
