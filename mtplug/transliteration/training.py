"""Training a transliterator from a word list."""

from collections.abc import Iterable, Mapping

import numpy as np

from mtplug._checks import check_choice, check_count
from mtplug._errors import InputError, UsageError
from mtplug._workers import thread_count
from mtplug.text.lines import check_one_stdin, name_of
from mtplug.text.normalize import MAX_WORD_LENGTH
from mtplug.text.wordlists.reader import (
    Columns,
    Row,
    WordList,
    parse_columns,
    read_pairs,
    read_rows,
)
from mtplug.transliteration.inputs.lists import (
    check_direction,
    key_of,
    read_dictionary,
    read_lexicon,
)
from mtplug.transliteration.inputs.noise import cleaned
from mtplug.transliteration.inputs.weights import weighted_rows
from mtplug.transliteration.joint.model import JointModel, train_joint
from mtplug.transliteration.letters import as_written, letters_if_short
from mtplug.transliteration.transliterator import (
    METHODS,
    Converters,
    Transliterator,
    fit_ranking,
    known_letters,
)
from mtplug.transliteration.units.inventory import report_pairs

DEFAULT_ORDER = 7
MAX_ORDER = 12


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
    check_count("order", order, MAX_ORDER)
    chosen = parse_columns(columns) or [1, 2]
    if len(chosen) not in (2, 3) or len(set(chosen)) < len(chosen):
        raise UsageError(f"expected two or three different columns, such as 2,1, not {columns!r}")
    extra = parse_columns(supplements)
    method = _checked_method(method, chosen, extra, interlingua, converters)
    thread_count(threads)
    check_one_stdin(pairs, dev, lexicon, dictionary, *(converters or {}).values())
    words = None if lexicon is None else read_lexicon(lexicon)
    entries = None if dictionary is None else read_dictionary(dictionary)
    rows = cleaned(list(weighted_rows(pairs, chosen if columns else [], extra)))
    if not any(letters_if_short(row[0]) and letters_if_short(row[1]) for row, _ in rows):
        raise InputError(
            f"{name_of(pairs)} has no word pairs to train on; a row needs two words of up to "
            f"{MAX_WORD_LENGTH} characters and, if it has a weight, one above 0"
        )
    held_out: list[Row] | None = None
    if dev is not None and extra:
        held_out = list(read_rows(dev, columns=chosen[:2] + extra))
    elif dev is not None:
        held_out = list(read_pairs(dev, columns=chosen[:2] if columns else None))
    if method == "discriminative":
        from mtplug.transliteration.discriminative import training

        cells = training.make_cells(extra, interlingua, converters or {}, threads)
        trained: Transliterator = training.train_discriminative(
            rows, held_out, cells, lexicon=words, dictionary=entries, order=order, threads=threads
        )
    else:
        trained = Transliterator(_train_ngram(rows, order, threads), words, entries)
        if held_out is not None:
            fit_ranking(trained, _answers(held_out, known_letters(trained)), threads, is_dev=True)
    check_direction(entries or {}, known_letters(trained))
    return trained


def _train_ngram(rows: Iterable[tuple[Row, float]], order: int, threads: int | None) -> JointModel:
    examples = _Examples((row[0], row[1], weight) for row, weight in rows)
    model, n_unrelated = train_joint(
        examples.sources,
        examples.targets,
        examples.weights,
        order=order,
        written=examples.written,
        threads=threads,
    )
    report_pairs(len(examples.sources), n_unrelated)
    return model


def _answers(dev: Iterable[Row], known: frozenset[str]) -> dict[str, set[str]]:
    answers: dict[str, set[str]] = {}
    for source, target in dev:
        letters = letters_if_short(source)
        if letters and known.issuperset(letters):
            answers.setdefault(letters, set()).add(key_of(target))
    return answers


def _checked_method(
    method: str | None,
    columns: list[str | int],
    supplements: list[str | int],
    interlingua: str | None,
    converters: Converters | None,
) -> str:
    if method is not None:
        check_choice("method", method, METHODS)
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


def train_quietly(
    pairs: Iterable[tuple[str, str]], *, order: int, threads: int | None = None
) -> Transliterator | None:
    """An n-gram model that writes normalised words; None if the pairs teach nothing."""
    examples = _Examples((source, target, 1.0) for source, target in pairs)
    if not examples.sources:
        return None
    try:
        model, _ = train_joint(
            examples.sources, examples.targets, examples.weights, order=order, threads=threads
        )
    except InputError:  # No pair can be cut into units.
        return None
    return Transliterator(model)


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
