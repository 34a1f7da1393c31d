"""Training a transliterator from a word list."""

import logging
from collections.abc import Iterable, Mapping

from mtplug._checks import check_choice, check_count
from mtplug._errors import UsageError
from mtplug._workers import thread_count
from mtplug.text.lines import check_one_stdin
from mtplug.text.wordlists.reader import (
    Columns,
    Row,
    WordList,
    parse_columns,
    read_pairs,
    read_rows,
)
from mtplug.transliteration.engine import TransliterationEngine
from mtplug.transliteration.inputs.lists import (
    check_direction,
    key_of,
    read_dictionary,
    read_lexicon,
)
from mtplug.transliteration.inputs.pairs import read_training_rows
from mtplug.transliteration.joint.training import DEFAULT_ORDER, train_on_rows
from mtplug.transliteration.letters import letters_if_short
from mtplug.transliteration.rules.as_prior import builtin_prior
from mtplug.transliteration.transliterator import (
    Converters,
    Transliterator,
)
from mtplug.transliteration.writing import Writing

METHODS = ("ngram", "discriminative")
MAX_ORDER = 12
_log = logging.getLogger(__name__)


def train_transliterator(
    pairs: WordList,
    *,
    columns: Columns = None,
    keep_case: bool = False,
    dev: WordList | None = None,
    lexicon: WordList | None = None,
    dictionary: WordList | None = None,
    order: int = DEFAULT_ORDER,
    method: str | None = None,
    supplements: Columns = None,
    interlingua: str | None = None,
    converters: Converters | None = None,
    builtin: bool = True,
    threads: int | None = None,
) -> Transliterator:
    """Learn to spell words in another script.

    Args:
        pairs: A word list, ``(source, target)`` tuples, or what `mine` gave. A third column of
            probabilities weighs the pairs, and rows that a fourth calls ``close`` or ``other``
            are left out. A pronunciation dictionary serves too, and its phones stay whole.
        columns: The source and target columns, by header name or number from 1. A third names
            a column of weights, which may be counts.
        keep_case: Take a capital for a letter of its own, as in Harvard-Kyoto or Buckwalter.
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
        builtin: If the pairs are Hindi and Urdu, add them to what the built-in model knows. With
            False, the model learns from the pairs alone.
        threads: All cores by default. The result is the same at any number.
    """
    check_count("order", order, MAX_ORDER)
    chosen = parse_columns(columns) or [1, 2]
    if len(chosen) not in (2, 3) or len(set(chosen)) < len(chosen):
        raise UsageError(f"expected two or three different columns, such as 2,1, not {columns!r}")
    supplement_columns = parse_columns(supplements)
    method = _checked_method(method, chosen, supplement_columns, interlingua, converters)
    thread_count(threads)
    check_one_stdin(pairs, dev, lexicon, dictionary, *(converters or {}).values())
    rows, notation = read_training_rows(
        pairs, chosen if columns else [], supplement_columns, keep_case=keep_case
    )
    words = None if lexicon is None else read_lexicon(lexicon, notation)
    entries = None if dictionary is None else read_dictionary(dictionary, notation)
    held_out: list[Row] | None = None
    if dev is not None and supplement_columns:
        held_out = list(read_rows(dev, columns=chosen[:2] + supplement_columns))
    elif dev is not None:
        held_out = list(read_pairs(dev, columns=chosen[:2] if columns else None))
    held_out = held_out and list(map(notation.encode, held_out))
    if method == "discriminative":
        # These are imported late, so that the other method starts sooner.
        from mtplug.transliteration.converters import make_reader
        from mtplug.transliteration.discriminative.training import train_discriminative

        reader = make_reader(supplement_columns, interlingua, converters or {}, threads)
        trained: TransliterationEngine = train_discriminative(
            rows, held_out, reader, lexicon=words, dictionary=entries, order=order, threads=threads
        )
    else:
        trained = TransliterationEngine(train_on_rows(rows, order, threads), words, entries)
        if held_out is not None:
            trained.fit_ranking(_references(held_out, trained.letters), threads, is_dev=True)
    trained.writing = Writing.learn(row[1] for row, _ in rows)
    trained.notation = notation
    if builtin and notation.is_plain and (prior := builtin_prior(rows)):
        _log.info("the pairs are Hindi and Urdu, so they add to the built-in rules and lexicon")
        dev_pairs = (row[:2] for row in held_out or ())
        trained.set_prior(prior, _references(dev_pairs, prior.rules.letters))
    check_direction(entries or {}, trained.letters)
    return Transliterator(trained)


def _references(dev: Iterable[Row], known: frozenset[str]) -> dict[str, set[str]]:
    references: dict[str, set[str]] = {}
    for source, target in dev:
        letters = letters_if_short(source)
        if letters and known.issuperset(letters):
            references.setdefault(letters, set()).add(key_of(target))
    return references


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
