"""Turning a row's supplements into letters, by way of an interlingua if the model has one.

A converter is a transliterator from a supplement's script into the interlingua (Yao 2014,
chapter 5). The model then sees one script alone, so a language that is new to it needs only a
converter.
"""

import unicodedata
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from mtplug._batches import batches
from mtplug._errors import UsageError
from mtplug._workers import ordered_map
from mtplug.storage.folder import Part
from mtplug.text.normalize import Normalizer, normalize
from mtplug.transliteration.engine import TransliterationEngine
from mtplug.transliteration.letters import is_too_long, letters_if_short

INTERLINGUAS = ("ipa", "english", "features")
_ROWS_PER_TASK = 500


class SupplementReader(NamedTuple):
    """The supplements that a model knows. A name is a column's header or its number, as text."""

    names: Sequence[str]
    interlingua: str | None
    converters: Mapping[str, TransliterationEngine]

    def simplify(self, text: str) -> str:
        """IPA without spaces or marks, in which the lists of different languages disagree most."""
        if self.interlingua == "english":
            return text
        parts = unicodedata.normalize("NFD", text).replace("g", "ɡ")
        return "".join(c for c in parts if unicodedata.category(c) in ("Ll", "Lu", "Lo"))

    def places(self, columns: Sequence[str | int]) -> list[int]:
        """Which supplement each column is. Headers go by name, if the model has names for them."""
        keys, known = [name_key(column) for column in columns], list(self.names)
        if len(set(keys)) < len(keys):
            raise UsageError("a column is named twice among the supplements")
        is_by_order = all(map(str.isdigit, keys)) or all(map(str.isdigit, known))
        if is_by_order and (len(keys) <= len(known) or self.interlingua):
            return list(range(len(keys)))
        for key in keys:
            if key not in known:
                remedy = f"; give it a converter, as in --converter {key}=FILE"
                raise UsageError(
                    f"the model's supplements are {', '.join(known)}, and not {key}"
                    + (remedy if self.interlingua else "")
                )
        return [known.index(key) for key in keys]

    def convert(
        self,
        rows: Sequence[Sequence[str]],
        threads: int | None = 1,
        normalize: Normalizer = normalize,
    ) -> list[list[str]]:
        """Each row's cells as letters. One with no converter is in the interlingua already."""
        if self.interlingua is None:
            return [[_letters(cell, normalize) for cell in row[: len(self.names)]] for row in rows]
        table = [[" ".join(cell.split()) for cell in row] for row in rows]
        for place, name in enumerate(self.names):
            if name in self.converters:
                filled = [row for row in table if place < len(row) and row[place]]
                tasks = batches((row[place] for row in filled), _ROWS_PER_TASK)
                parts = ordered_map(partial(_best_spellings, self.converters[name]), tasks, threads)
                texts = [text for part in parts for text in part]
                for row, text in zip(filled, texts, strict=True):
                    row[place] = text
        return [[_letters(self.simplify(cell), normalize) for cell in row] for row in table]

    def to_part(self) -> Part:
        parts = {name: converter.to_part() for name, converter in self.converters.items()}
        settings = {
            "supplements": list(self.names),
            "interlingua": self.interlingua,
            "converters": {name: part.settings for name, part in parts.items()},
        }
        arrays: dict[str, Any] = {}
        words: dict[str, Sequence[str]] = {}
        for name, part in parts.items():
            prefix = f"converter{self.names.index(name)}_"
            arrays |= {prefix + key: array for key, array in part.arrays.items()}
            words |= {prefix + key: texts for key, texts in part.words.items()}
        return Part(settings, arrays, words)

    @classmethod
    def from_part(
        cls, part: Part, read_converter: Callable[[Part], TransliterationEngine]
    ) -> "SupplementReader":
        names, converters = list(map(str, part.settings["supplements"])), {}
        for name, settings in part.settings["converters"].items():
            prefix = f"converter{names.index(name)}_"
            own = Part(
                settings, _with_prefix(prefix, part.arrays), _with_prefix(prefix, part.words)
            )
            converters[name] = read_converter(own)
        return cls(names=names, interlingua=part.settings["interlingua"], converters=converters)


def name_key(column: str | int) -> str:
    return str(column).strip().casefold()


def _letters(cell: str, normalize: Normalizer) -> str:
    """Spaces between the sounds of a pronunciation do not make it too long."""
    short = cell.replace(" ", "") if is_too_long(cell) else cell
    return letters_if_short(short, normalize) if cell else ""


def _best_spellings(converter: TransliterationEngine, words: list[str]) -> list[str]:
    return [found[0].text if found else "" for _, found in converter.spell_batch(words, 1)]


def _with_prefix(prefix: str, entries: Mapping[str, Any]) -> dict[str, Any]:
    return {key.removeprefix(prefix): entries[key] for key in entries if key.startswith(prefix)}
