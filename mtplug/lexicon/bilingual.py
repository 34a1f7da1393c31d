"""Looking up any form of a word or phrase. Rows are parsed and inflected only when they are met."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from mtplug.lexicon.entries import Entry, Sense, parse_entry
from mtplug.lexicon.grammar import Grammar
from mtplug.lexicon.inflection import BASE, Paradigms
from mtplug.lexicon.variants import Variants
from mtplug.storage.folder import Part
from mtplug.text.normalize import normalize

# What each later row of a word, translation of a row, or slot of a verb form weighs beside the one
# before it. This and the next weight were set by judgement.
_DECAY = 0.3
_GENERATED_WEIGHT = 0.2  # Of a generated form, beside a row for that very word.
# A misspelled word must have this many letters besides those that are often mistyped, and its row
# then weighs this much. With fewer letters, names in the training text were taken for words.
_MIN_LOOSE_LENGTH, _LOOSE_WEIGHT = 6, 0.2
_MIN_CLIPPED_LENGTH = 4  # Of a plural that only lacks its last sign. Set by judgement.
# Of a generated plural that the target's word list lacks. It then trails the next translation.
_UNATTESTED_WEIGHT = 0.2
_CACHE_SIZE = 1 << 16
_TABLES = ("entries", "variants", "source_inflections", "target_inflections")
_SENTENCE_TABLES = ("grammar", "cues")


class Reading(NamedTuple):
    """An entry of which a word is a form."""

    entry: Entry
    slots: tuple[str, ...]  # Those that the word may fill.
    weight: float  # At most 1.


class Rendering(NamedTuple):
    """A translation of a word, inflected as the word is."""

    text: str
    weight: float  # At most 1.
    sense: Sense
    reading: Reading


class BilingualLexicon:
    """Entries, with the inflections of both languages.

    Args:
        tables: The rows of the "entries", the "variants", the "source_inflections" and the
            "target_inflections". Those of the "grammar" and the "cues" may be left out.
        target_words: The target language's common words. They show which nouns have an oblique.
    """

    def __init__(self, tables: Mapping[str, Sequence[str]], target_words: Collection[str]) -> None:
        self._tables = {name: tables[name] for name in _TABLES}
        self._tables |= {name: tables.get(name, ()) for name in _SENTENCE_TABLES}
        self._target_words = target_words
        self.variants = Variants(tables["variants"])
        self.source_paradigms = Paradigms(tables["source_inflections"])
        self.target_paradigms = Paradigms(tables["target_inflections"])
        rows = tables["entries"]
        # All the keys are made in one call, which is many times quicker than one call for each.
        keys = self.variants.key("\n".join([row.partition("\t")[0] for row in rows])).split("\n")
        self._rows: dict[str, list[str]] = {}
        for key, row in zip(keys, rows, strict=False):
            self._rows.setdefault(key, []).append(row)
        self._phrase_starts = {
            key[:place]
            for key in keys
            if " " in key
            for place, character in enumerate(key)
            if character == " "
        }
        self._inflected = lru_cache(_CACHE_SIZE)(self._inflect)
        self.starts_phrase = lru_cache(_CACHE_SIZE)(self._starts_phrase)
        self.spellings = lru_cache(_CACHE_SIZE)(self._spellings)
        self.target_forms = lru_cache(_CACHE_SIZE)(self._target_forms)
        self.readings = lru_cache(_CACHE_SIZE)(self._readings)
        self.renderings = lru_cache(_CACHE_SIZE)(self._renderings)

    def entries(self) -> Iterator[Entry]:
        """Every entry, in the order of the rows."""
        return map(parse_entry, self._tables["entries"])

    def _starts_phrase(self, text: str) -> bool:
        """Whether a fixed phrase goes on from these normalised words."""
        key = self.variants.fold(text)
        return key in self._phrase_starts or self._without_pronoun(key)[0] in self._phrase_starts

    def _readings(self, text: str) -> list[Reading]:
        """The entries of which a normalised word or phrase is a form, likeliest first."""
        fold = self.variants.fold
        key, found = fold(text), []
        possible = fold("\n".join(self.source_paradigms.possible_lemmas(key))).split("\n")
        lemmas = [lemma for lemma in dict.fromkeys(possible) if lemma in self._rows]
        for lemma in lemmas:
            for entry, slots_of in map(self._inflected, self._rows[lemma]):
                if slots := slots_of.get(key):
                    closeness = self.variants.closeness(text, entry.lemma)
                    found.append((closeness, lemma == key, entry, slots))
        # A close match comes first, then a row for the very word. A verb's forms are commoner than
        # those of a noun that look the same.
        found.sort(key=lambda one: (-one[0], not one[1], one[1] or one[2].part_of_speech != "verb"))
        readings: dict[Entry, Reading] = {}
        for closeness, is_lemma, entry, slots in found:
            weight = closeness * _DECAY ** len(readings)
            if found[0][1] and not is_lemma:
                weight *= _GENERATED_WEIGHT / _DECAY
            readings.setdefault(entry, Reading(entry=entry, slots=slots, weight=weight))
        return (
            list(readings.values())
            or self._made_up_readings(key)
            or self._nominal_readings(key, lemmas)
            or self._loose_readings(key)
        )

    def _nominal_readings(self, key: str, lemmas: Collection[str]) -> list[Reading]:
        """Those of an adjective with a noun's plural ending: "the unemployed"."""
        rows = (row for lemma in lemmas for row in self._rows[lemma])
        for entry in (self._inflected(row)[0] for row in rows if "\tadj\t" in row):
            forms = self.source_paradigms.forms(entry.lemma, "noun", "m").get("oblique-plural", ())
            if key in map(self.variants.fold, forms):
                senses = tuple(sense._replace(gender="m") for sense in entry.senses)
                noun = entry._replace(part_of_speech="noun", gender="m", senses=senses)
                return [Reading(entry=noun, slots=("oblique-plural",), weight=_GENERATED_WEIGHT)]
        return []

    def _inflect(self, row: str) -> tuple[Entry, dict[str, tuple[str, ...]]]:
        """A row's entry, and the slots that each of its forms may fill, by the form's key."""
        entry, slots = parse_entry(row), dict[str, tuple[str, ...]]()
        forms = self.source_paradigms.forms(entry.lemma, entry.part_of_speech, entry.gender)
        keys = self.variants.fold("\n".join(map("\t".join, forms.values())))
        for slot, texts in zip(forms, keys.split("\n"), strict=True):
            for key in set(texts.split("\t")):
                slots[key] = (*slots.get(key, ()), slot)
        return entry, slots

    def _loose_readings(self, key: str) -> list[Reading]:
        """Those of a long word that is misspelled. Names are too alike to be guessed at."""
        if len(key) < _MIN_CLIPPED_LENGTH or " " in key:
            return []
        loose = self.variants.loosen(key)
        is_long = len(loose) >= _MIN_LOOSE_LENGTH
        for lemma in self._loose_lemmas(key):
            for entry, slots_of in map(self._inflected, self._rows[lemma]):
                for form, slots in slots_of.items() if entry.part_of_speech != "name" else ():
                    is_clipped = form[:-1] == key and "plural" in slots[-1]
                    if (is_long or is_clipped) and self.variants.loosen(form) == loose:
                        return [Reading(entry=entry, slots=slots, weight=_LOOSE_WEIGHT)]
        return []

    def _loose_lemmas(self, key: str) -> Iterator[str]:
        for form in (key, *(key + ending for ending in self.variants.often_omitted)):
            lemmas = self.variants.loosen("\n".join(self.source_paradigms.possible_lemmas(form)))
            yield from filter(None, map(self._loose_keys.get, lemmas.split("\n")))

    @cached_property
    def _loose_keys(self) -> dict[str, str]:
        loose = self.variants.loosen("\n".join(self._rows)).split("\n")
        return dict(zip(loose, self._rows, strict=False))

    def _made_up_readings(self, key: str) -> list[Reading]:
        """Those of initials, and of a phrase whose postposition is fused with a pronoun."""
        phrase, stem = self._without_pronoun(key)
        senses = []
        if letters := self.variants.initials(key):
            senses = [Sense(lemma=letters, is_spelling=True, gender="", plural="")]
        elif " " in phrase:
            senses = [
                one.sense._replace(lemma=stem + one.text[1:])
                for one in self.renderings(phrase).values()
                if one.text.partition(" ")[0] in self.variants.genitives.values()
            ]
        if not senses:
            return []
        part_of_speech = "name" if letters else "phrase"
        entry = Entry(lemma=key, part_of_speech=part_of_speech, gender="", senses=tuple(senses))
        return [Reading(entry=entry, slots=(BASE,), weight=1.0)]

    def _without_pronoun(self, key: str) -> tuple[str, str]:
        """A phrase with a postposition in place of its first pronoun, and its target stem."""
        first, space, rest = key.partition(" ")
        postposition, stem = self.variants.possessives.get(first, ("", ""))
        return (postposition + space + rest, stem) if stem else ("", "")

    def _renderings(self, text: str) -> dict[str, Rendering]:
        """The translations of a normalised word or phrase, by normalised text, likeliest first."""
        found = []
        for reading in self.readings(text):
            part_of_speech = reading.entry.part_of_speech
            slots = reading.slots if part_of_speech == "verb" else reading.slots[:1]
            for rank, sense in enumerate(reading.entry.senses):
                forms = self.target_forms(sense, part_of_speech, _is_inflected(sense, reading))
                for later, slot in enumerate(slots):
                    weight = reading.weight * _DECAY ** (rank + later)
                    if slot.endswith("plural") and not self._is_attested(forms[slot], sense):
                        weight *= _UNATTESTED_WEIGHT
                    found.append(
                        Rendering(text=forms[slot], weight=weight, sense=sense, reading=reading)
                    )
        renderings: dict[str, Rendering] = {}
        for rendering in sorted(found, key=lambda one: -one.weight):
            renderings.setdefault(normalize(rendering.text), rendering)
        return renderings

    def _is_attested(self, plural: str, sense: Sense) -> bool:
        return bool(sense.plural) or plural.rpartition(" ")[2] in self._target_words

    def _spellings(self, word: str) -> dict[str, float]:
        """How a normalised word itself is written in the target script, with weights."""
        found: dict[str, float] = {}
        for reading in self.readings(word):
            entry = reading.entry
            for sense in (sense for sense in entry.senses if sense.is_spelling):
                # An irregular plural is another word, and so no spelling of this one.
                regular = sense._replace(plural="")
                forms = self.target_forms(
                    regular, entry.part_of_speech, _is_inflected(sense, reading)
                )
                weight = self.variants.closeness(word, entry.lemma) * _DECAY ** len(found)
                found.setdefault(forms[reading.slots[0]], weight)
        return found

    def _target_forms(
        self, sense: Sense, part_of_speech: str, has_oblique: bool = False
    ) -> dict[str, str]:
        """The form of a translation in each slot. `has_oblique` says that a noun surely has one."""
        found = self.target_paradigms.forms(sense.lemma, part_of_speech, sense.gender)
        forms = {slot: texts[0] for slot, texts in found.items()}
        if part_of_speech == "noun":
            for slot in ("plural", "oblique-plural"):
                known = (one for one in found[slot] if one.rpartition(" ")[2] in self._target_words)
                forms[slot] = next(known, forms[slot])
            if sense.lemma.rpartition(" ")[2] in self.grammar.target_plurals:
                return dict.fromkeys(forms, sense.lemma)
            if not (has_oblique or forms["oblique"].rpartition(" ")[2] in self._target_words):
                forms["oblique"] = sense.lemma  # Many borrowed nouns only look as if they had one.
            if sense.plural:
                forms["plural"] = forms["oblique-plural"] = sense.plural
        return forms

    @cached_property
    def grammar(self) -> Grammar:
        return Grammar(self._tables["grammar"], self.variants.key)

    @cached_property
    def cues(self) -> dict[str, dict[str, str]]:
        """By the key of a lemma and then by its translation, the words that point to that."""
        found: dict[str, dict[str, str]] = {}
        for lemma, target, cues in (row.split("\t") for row in self._tables["cues"]):
            found.setdefault(self.variants.key(lemma), {})[target] = cues
        return found

    @cached_property
    def target_genders(self) -> dict[str, str]:
        """The gender of each target noun, under its lemma and its irregular plural."""
        genders = {}
        for row in self._tables["entries"]:
            for cell in row.split("\t")[2:] if "/" in row else ():
                lemma, gender, *plural = cell.removeprefix("=").split("/")
                genders[lemma] = gender
                if plural:
                    genders.setdefault(plural[0], gender)
        return genders

    def to_part(self) -> Part:
        """Its rows, so that a later lexicon cannot change a saved model."""
        return Part(words={**self._tables, "target_words": sorted(self._target_words)})

    @classmethod
    def from_part(cls, part: Part) -> "BilingualLexicon":
        return cls(part.words, frozenset(part.words["target_words"]))


def _is_inflected(sense: Sense, reading: Reading) -> bool:
    """Whether the source shows that this very noun has an oblique form."""
    return sense.is_spelling and reading.slots[0] == "oblique"
