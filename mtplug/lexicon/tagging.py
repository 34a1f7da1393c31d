"""Parts of speech in a sentence, from the lexicon and from each word's neighbours."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias, cast

from mtplug.lexicon.bilingual import BilingualLexicon, Reading
from mtplug.lexicon.grammar import CELLS

Tag: TypeAlias = Literal[
    "noun",
    "name",  # Or any word that the lexicon lacks.
    "adj",
    "verb",
    "adverb",  # Or anything else that no word agrees with, such as a pronoun with a postposition.
    "genitive",  # A postposition that agrees with the noun after it.
    "possessive",
    "postposition",
    "determiner",  # With no noun after it, it is a pronoun.
    "pronoun",
    "degree",  # It may stand inside a noun phrase: "very".
    "particle",  # It may stand anywhere, and is passed over.
    "conjunction",
    "boundary",  # Of a clause.
]
_OPEN_TAGS: dict[str, Tag] = {"noun": "noun", "name": "name", "adj": "adj", "verb": "verb"}
_POSTPOSITIONS = ("postposition", "genitive")
_MIN_WEIGHT = 0.02  # A lighter reading is of a word that only looks like this one.
_MAX_COUNT_DIGITS = 3  # A longer number before a noun is more often a year than a count.
_CACHE_SIZE = 1 << 16


class WordUse(NamedTuple):
    """One way to take a word or a fixed phrase."""

    tag: Tag
    traits: frozenset[str] = frozenset()
    cells: frozenset[str] = frozenset()  # The genders and numbers that its form allows.
    aspects: frozenset[str] = frozenset()  # Of a verb: its slots, without gender and number.
    reading: Reading | None = None


class TaggedWord(NamedTuple):
    """The words from `start` up to `end`."""

    start: int
    end: int
    text: str
    use: WordUse
    is_settled: bool  # Whether its neighbours chose among several uses.


_Uses: TypeAlias = Mapping[Tag, WordUse]
_BOUNDARY = WordUse(tag="boundary")


class Tagger:
    """Tags normalised words. It leaves out particles, brackets and quotation marks."""

    def __init__(self, lexicon: BilingualLexicon) -> None:
        self._lexicon, self._grammar = lexicon, lexicon.grammar
        self._uses = lru_cache(_CACHE_SIZE)(self._find_uses)
        self._as_stem = lru_cache(_CACHE_SIZE)(self._find_stem)

    def tag(self, words: Sequence[str]) -> list[TaggedWord]:
        units = [unit for unit in self._units(words) if "particle" not in unit[3]]
        options = [*(uses for *_, uses in units), {_BOUNDARY.tag: _BOUNDARY}]
        for place in reversed(range(len(units))):
            if "genitive" in (uses := options[place]) and "verb" in uses:
                tag: Tag = "verb" if _ends_verb(options[place + 1]) else "genitive"
                options[place] = {tag: uses[tag]}
        tagged, before = [], _BOUNDARY
        for (start, end, text, _), (uses, after) in zip(units, pairwise(options), strict=True):
            chosen = _choose(uses, before, after) if len(uses) > 1 else None
            before = uses[chosen or next(iter(uses))]
            if before.tag == "verb" and "verb" in after and _follows_stem(after["verb"]):
                before = self._as_stem(text) or before
            tagged.append(TaggedWord(start, end, text, before, is_settled=chosen is not None))
        return tagged

    def _units(self, words: Sequence[str]) -> Iterator[tuple[int, int, str, _Uses]]:
        """The words, with the longest fixed phrases as one. A verb stays apart from its noun."""
        start = 0
        while start < len(words):
            text = phrase = words[start]
            end = reach = start + 1
            while reach < len(words) and self._lexicon.starts_phrase(phrase):
                phrase, reach = f"{phrase} {words[reach]}", reach + 1
                if self._lexicon.readings(phrase) and "verb" not in self._uses(phrase):
                    text, end = phrase, reach
            yield start, end, text, self._uses(text)
            start = end

    def _find_uses(self, text: str) -> _Uses:
        """The uses of a word or phrase, likeliest first."""
        grammar, key = self._grammar, self._lexicon.variants.fold(text)
        uses: dict[Tag, WordUse] = {}
        if key in grammar.tags:
            tag, cells = cast("Tag", grammar.tags[key]), frozenset(grammar.cells.get(key, ()))
            uses[tag] = WordUse(tag, self._traits(grammar.lemmas.get(key, key)), cells)
        is_closed = bool(uses)
        for reading in self._lexicon.readings(text):
            use = self._use_of(reading, key)
            # Of the function words, only a genitive is often a verb as well.
            may_be = not is_closed or ("genitive" in uses and use.tag == "verb")
            if may_be and reading.weight >= _MIN_WEIGHT:
                uses.setdefault(use.tag, use)
        if uses:
            return uses
        if text[:1].isdecimal():
            is_count = text.isdecimal() and len(text) <= _MAX_COUNT_DIGITS and int(text) > 1
            return {"determiner": WordUse("determiner", frozenset(["plural"] * is_count))}
        tag = "name" if text[:1].isalpha() else "particle"
        return {tag: WordUse(tag, self._traits(key))}

    def _find_stem(self, text: str) -> WordUse | None:
        """The stem of one verb may look like the perfective of another."""
        readings = (one for one in self._lexicon.readings(text) if "stem" in one.slots)
        return next((self._use_of(one._replace(slots=("stem",)), text) for one in readings), None)

    def _use_of(self, reading: Reading, key: str) -> WordUse:
        entry, (first, *rest) = reading.entry, key.split()
        tag = _OPEN_TAGS.get(entry.part_of_speech, "adverb")
        if tag == "adverb" and rest and self._grammar.tags.get(first) in _POSTPOSITIONS:
            tag = "postposition"
        slots = [slot.partition(".") for slot in reading.slots]
        cells = {cell if tag == "verb" else name for name, _, cell in slots}.intersection(CELLS)
        return WordUse(
            tag=tag,
            traits=self._traits(self._lexicon.variants.key(entry.lemma).rpartition(" ")[2]),
            cells=frozenset(cells | {"fp"} if "f" in cells else cells),
            aspects=frozenset(name for name, _, _ in slots if tag == "verb"),
            reading=reading,
        )

    def _traits(self, key: str) -> frozenset[str]:
        return frozenset(self._grammar.traits.get(key, ()))


def _ends_verb(after: _Uses) -> bool:
    """Whether a word that stands before one with these uses is likely a finite verb."""
    following = next(iter(after.values()))
    if following.tag == "verb":
        return not following.traits.isdisjoint(("copula", "passive"))
    return following.tag in ("boundary", "conjunction") or "relative" in following.traits


def _follows_stem(verb: WordUse) -> bool:
    return "auxiliary" in verb.traits and verb.traits.isdisjoint(("light", "obligation", "passive"))


def _choose(uses: _Uses, before: WordUse, after: _Uses) -> Tag | None:
    """The tag that the neighbours call for, if they do."""
    first, following = next(iter(uses.values())), next(iter(after.values()))
    verb_traits = after["verb"].traits if "verb" in after else frozenset()
    is_modified = before.tag in ("genitive", "possessive")
    if "name" in uses:
        is_agent = "ergative" in following.traits and following.tag == "postposition"
        is_agent = is_agent and not (is_modified or first.traits)
        is_surname = before.tag == "name" and "surname" in first.traits
        if is_agent or is_surname or "title" in before.traits or "surname" in following.traits:
            return "name"
    if verb := uses.get("verb"):
        is_verb = _ends_verb(after) or "auxiliary" in verb_traits
        if "stem" in verb.aspects:
            is_verb = "auxiliary" in verb_traits and not verb_traits & {"light", "obligation"}
        elif "infinitive" in verb.aspects and first.tag == "noun":
            is_verb = False
        if before.tag == "verb" and "auxiliary" in verb.traits:
            return "verb"
        if is_verb and not (is_modified and "noun" in uses):
            return "verb"
        if "infinitive" in verb.aspects and "m" not in verb.cells:  # It takes postpositions too.
            return None
    if first.tag == "name" or (first.tag == "adverb" and following.tag not in _POSTPOSITIONS):
        return None
    is_last = following.tag not in ("noun", "name", "adj")
    if "noun" in uses and (following.tag in _POSTPOSITIONS or (is_modified and is_last)):
        return "noun"
    if "noun" in uses and is_last and "plural" in before.traits:
        return "noun"
    if "adj" in uses and first.tag == "noun":  # Such a noun is an adjective only in a compound.
        return "adj" if "head" in following.traits else None
    if "adj" in uses and (following.tag in ("noun", "name") or "light" in verb_traits):
        return "adj"
    return None
