"""The target forms that agreement calls for, once a noun's translation is known."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from mtplug.lexicon.bilingual import BilingualLexicon
from mtplug.lexicon.grammar import CELLS
from mtplug.lexicon.syntax import NounPhrase
from mtplug.lexicon.tagging import TaggedWord
from mtplug.text.normalize import normalize

_CACHE_SIZE = 1 << 16


class Requirement(NamedTuple):
    """The form that a word's translation must take."""

    word: TaggedWord
    slot: str  # A noun's slot, or one of `CELLS`.


class NounClass(NamedTuple):
    """What a target noun asks of the words that agree with it."""

    gender: str
    is_always_plural: bool


class AgreementRules:
    """Its methods take normalised text."""

    def __init__(self, lexicon: BilingualLexicon) -> None:
        self._lexicon = lexicon
        self.corrections = lru_cache(_CACHE_SIZE)(self._corrections)
        self.noun_class = lru_cache(_CACHE_SIZE)(self._noun_class)
        self.object_gender = lru_cache(_CACHE_SIZE)(self._object_gender)
        self._noun_forms = lru_cache(_CACHE_SIZE)(self._find_noun_forms)

    def own_form(self, phrase: NounPhrase) -> Iterator[Requirement]:
        """The case and number of the head, where its own form does not show them."""
        names = ["oblique"] * phrase.is_oblique + ["plural"] * phrase.is_plural
        slot, reading = "-".join(names) or "singular", phrase.head.use.reading
        if phrase.gender and reading and slot in reading.slots[1:]:
            yield Requirement(phrase.head, slot)

    def requirements(self, phrase: NounPhrase, target: NounClass) -> Iterator[Requirement]:
        """What must change if the head becomes a noun of this class."""
        is_plural = phrase.is_plural or target.is_always_plural
        has_changed = (target.gender, is_plural) != (phrase.gender, phrase.is_plural)
        cell = target.gender + "p" * is_plural
        for word in phrase.modifiers:
            # An adjective with one form may have a translation with several.
            if has_changed or len(word.use.cells) == len(CELLS):
                yield Requirement(word, "mp" if cell == "m" and phrase.is_oblique else cell)
        for group in phrase.predicates if has_changed else ():
            for word in group:
                # Only the last word of a group shows the feminine plural.
                yield Requirement(word, "f" if cell == "fp" and word is not group[-1] else cell)

    def is_verb(self, source: str) -> bool:
        return any(one.entry.part_of_speech == "verb" for one in self._lexicon.readings(source))

    def _object_gender(self, source: str, target: str) -> str:
        """The gender of the object that a verb's translation brings with it, if it does."""
        objects = self._lexicon.grammar.target_objects
        genders = [objects[word] for word in target.split()[:-1] if word in objects]
        return genders[-1] if genders and self.is_verb(source) else ""

    def _noun_class(self, noun: str, target: str, is_last: bool) -> NounClass | None:
        """The class of a noun's translation, which is somewhere in `target`.

        `is_last` says whether the noun ends the source of `target`.
        """
        lexicon, plurals = self._lexicon, self._lexicon.grammar.target_plurals
        padded = f" {target} "
        for form, found in self._noun_forms(noun).items():
            if form in padded:
                return found
        word = target.rpartition(" ")[2] if is_last else target.partition(" ")[0]
        gender = lexicon.target_genders.get(word, "")
        return NounClass(gender, word in plurals) if gender else None

    def _find_noun_forms(self, noun: str) -> dict[str, NounClass]:
        """Each form of a noun's translations, between spaces, with its class."""
        lexicon, forms = self._lexicon, dict[str, NounClass]()
        for sense in (one.sense for one in lexicon.renderings(noun).values() if one.sense.gender):
            is_plural = sense.lemma.split()[-1] in lexicon.grammar.target_plurals
            for form in dict.fromkeys(lexicon.target_forms(sense, "noun").values()):
                forms.setdefault(f" {normalize(form)} ", NounClass(sense.gender, is_plural))
        return forms

    def _corrections(self, source: str, tag: str, slot: str) -> dict[str, str]:
        """The right form for each wrong one, among the translations of a word or phrase."""
        right: dict[str, str] = {}
        for forms in self._paradigms(source, tag):
            if wanted := forms.get(slot) or forms.get(slot[0]):  # Some have no feminine plural.
                for form in forms.values():
                    right.setdefault(normalize(form), wanted)
        return {form: wanted for form, wanted in right.items() if form != normalize(wanted)}

    def _paradigms(self, source: str, tag: str) -> Iterator[Mapping[str, str]]:
        """The forms of each translation that differ only in gender, number or case."""
        lexicon, key = self._lexicon, self._lexicon.variants.fold(source)
        if lexicon.grammar.tags.get(key) == tag and key in lexicon.grammar.target_forms:
            yield lexicon.grammar.target_forms[key]
            return
        for reading in lexicon.readings(source):
            part_of_speech = reading.entry.part_of_speech
            if part_of_speech not in (("noun",) if tag == "noun" else ("adj", "verb")):
                continue
            for sense in reading.entry.senses:
                forms = lexicon.target_forms(sense, part_of_speech)
                if part_of_speech == "noun":
                    # A borrowed word that does not inflect in one language does not in the other.
                    if sense.plural or not sense.is_spelling or lexicon.grammar.inflects_loans:
                        yield {slot: forms[slot] for slot in reading.slots}
                elif part_of_speech == "adj":
                    yield forms
                else:
                    for aspect, _, _ in (slot.partition(".") for slot in reading.slots):
                        slots = {cell: f"{aspect}.{cell}" for cell in CELLS}
                        yield {cell: forms[slot] for cell, slot in slots.items() if slot in forms}
