"""Loading or training the converters that turn supplements into an interlingua.

A converter is itself a transliterator of any method, so this module stands above all the methods.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mtplug._checks import check_choice
from mtplug._errors import InputError, UsageError
from mtplug._facade import Facade, unwrap
from mtplug.text.lines import as_file, name_of
from mtplug.text.wordlists.reader import read_pairs
from mtplug.transliteration.discriminative.engine import DiscriminativeEngine
from mtplug.transliteration.discriminative.reader import INTERLINGUAS, SupplementReader, name_key
from mtplug.transliteration.engine import TransliterationEngine
from mtplug.transliteration.inputs.pairs import usable_rows
from mtplug.transliteration.joint.training import DEFAULT_ORDER, train_on_rows
from mtplug.transliteration.storing import load_engine


def make_reader(
    supplements: Sequence[str | int],
    interlingua: str | None,
    converters: Mapping[str, Any],
    threads: int | None,
) -> SupplementReader:
    """Check the interlingua, and load or train its converters."""
    if interlingua is not None:
        check_choice("interlingua", interlingua, INTERLINGUAS)
    names = [name_key(column) for column in supplements]
    for name in converters:
        if name_key(name) not in names:
            raise UsageError(f"there is a converter for {name}, which is not among the supplements")
    reader = SupplementReader(names=names, interlingua=interlingua, converters={})
    return _with_converters(reader, converters, threads)


def add_converters(engine: TransliterationEngine, converters: Mapping[str, Any]) -> None:
    """Give a trained model more converters, or other ones."""
    if not isinstance(engine, DiscriminativeEngine) or engine.reader.interlingua is None:
        raise UsageError("converters are for a model that is trained with an interlingua")
    if not isinstance(converters, Mapping):
        raise UsageError("converters must map a column's name to a model or a word list")
    engine.reader = _with_converters(engine.reader, converters, None)


def _with_converters(
    reader: SupplementReader, given: Mapping[str, Any], threads: int | None
) -> SupplementReader:
    """Add or replace converters. One with a new name adds a supplement, after the others."""
    added = {name_key(name): _converter(given[name], reader, threads) for name in given}
    names = list(dict.fromkeys([*reader.names, *added]))
    return reader._replace(names=names, converters={**reader.converters, **added})


def _converter(source: Any, reader: SupplementReader, threads: int | None) -> TransliterationEngine:
    """`source` is a `Transliterator`, a model folder, or word pairs to train on."""
    if isinstance(source, Facade) and isinstance(engine := unwrap(source), TransliterationEngine):
        return engine
    if as_file(source) and Path(name_of(source)).is_dir():
        return load_engine(name_of(source))
    pairs = [(word, reader.simplify(spelling)) for word, spelling in read_pairs(source)]
    if not pairs:
        raise InputError(f"{name_of(source)} has no word pairs to train a converter on")
    rows = usable_rows(source, [(pair, 1.0) for pair in pairs if all(pair)])
    return TransliterationEngine(train_on_rows(rows, DEFAULT_ORDER, threads))
