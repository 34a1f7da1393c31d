"""Which stretches of a sentence can be translated as one, and what the glossary fixes."""

import logging
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TypeAlias

from mtplug._wording import listed
from mtplug.decoder.search.candidates import Models, Source
from mtplug.decoder.search.stack_decoder import Arcs, Option
from mtplug.decoder.text.sentences import Kind, Unit
from mtplug.text.lines import name_of
from mtplug.text.wordlists.reader import WordList, read_pairs

# For each position, the stretches that end there, longest last.
Plan: TypeAlias = list[list[tuple[int, Source]]]
_log = logging.getLogger(__name__)


class Planner:
    def __init__(
        self,
        models: Models,
        *,
        may_drop: bool,
        translate_foreign: bool = False,
        glossary: WordList | None = None,
    ) -> None:
        self._probe = lru_cache(maxsize=1 << 17)(models.table.probe)
        self._optional = models.scribe.style.optional if may_drop else set()
        self._translate_foreign = translate_foreign
        self._terms: dict[tuple[str, ...], dict[str, None]] = {}
        for source, target in () if glossary is None else read_pairs(glossary):
            term = tuple(unit.key for unit in models.scribe.read(source))
            if term and target.split():
                self._terms.setdefault(term, {})[" ".join(target.split())] = None
        if glossary is not None and not self._terms:
            _log.warning("%s has no word pairs, so no glossary is used", name_of(glossary))
        words = (key for term in self._terms for key in term if key)
        if self._terms and Kind.WORD not in map(models.scribe.kind_of, words):
            _log.warning(
                "no term of %s is in %s script; its first column must hold the source words",
                *(name_of(glossary), listed(models.scribe.scripts, "or")),
            )
        self._longest: dict[str, int] = {}
        for term in self._terms:
            self._longest[term[0]] = max(len(term), self._longest.get(term[0], 0))

    def plan(self, units: Sequence[Unit]) -> Plan:
        plan: Plan = [[] for _ in units]
        keys = self._open_keys(units)
        taken = self._place_terms(units, plan) if self._terms else set()
        for place in taken:
            keys[place] = None
        for start in range(len(units) - 1, -1, -1):
            if start not in taken:
                plan[start].insert(0, (start, _source_of(units[start], keys[start])))
            phrase, end = keys[start], start + 1
            goes_on = phrase is not None and self._probe(phrase)[1]
            while goes_on and end < len(keys) and keys[end] is not None:
                phrase, end = f"{phrase} {keys[end]}", end + 1
                is_held, goes_on = self._probe(phrase)
                if is_held:
                    plan[end - 1].append((start, ("phrase", phrase)))
        return plan

    def _open_keys(self, units: Sequence[Unit]) -> list[str | None]:
        """The key of each unit that may change. Only a mark that follows a word may be lost."""
        keys: list[str | None] = []
        follows_word = False
        for _, _, key, kind, _ in units:
            is_word = kind is Kind.WORD or (self._translate_foreign and kind is Kind.FOREIGN)
            keys.append(key if is_word or (follows_word and key in self._optional) else None)
            follows_word = kind is Kind.WORD
        return keys

    def _place_terms(self, units: Sequence[Unit], plan: Plan) -> set[int]:
        """Add the glossary's terms, leftmost and longest first. Give the places that they take."""
        keys, taken = [unit.key for unit in units], set[int]()
        for start, key in enumerate(keys):
            longest = 0 if start in taken else self._longest.get(key, 0)
            for end in range(min(start + longest, len(keys)), start, -1):
                if targets := self._terms.get(tuple(keys[start:end])):
                    plan[end - 1].append((start, ("glossary", "\t".join(targets))))
                    taken.update(range(start, end))
                    break
        return taken


def _source_of(unit: Unit, key: str | None) -> Source:
    if key is None:
        return "copy", unit.word
    if unit.kind is Kind.WORD:
        return "word", unit.word
    return "phrase" if unit.kind is Kind.FOREIGN else "optional", key


def sources_of(plans: Sequence[Plan]) -> list[Source]:
    """The distinct sources, in the order in which they come."""
    return list({source: None for plan in plans for arriving in plan for _, source in arriving})


def arcs_of(plan: Plan, options: Mapping[Source, Sequence[Option]]) -> Arcs:
    return [[(start, options[source]) for start, source in arriving] for arriving in plan]
