"""Which words agree with which noun, in a language whose verb comes last.

Modifiers agree with the head of their noun phrase. A verb agrees with its subject, or with its
object if it is ergative, passive or an obligation. A word whose form does not fit a noun's gender
is never tied to that noun, which catches most wrong guesses.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mtplug.lexicon.tagging import TaggedWord

_NOMINAL = ("noun", "name")
_OPENERS = ("genitive", "possessive", "determiner", "degree", "adj")
_PREDICATE = ("verb", "adj", "degree")
_PARTICIPLES = frozenset({"perfective", "imperfective"})
_PLURAL = frozenset({"mp", "fp"})
_MAX_OBJECT_GAP = 8  # The most words between an object and its verb. Set by judgement.


@dataclass
class NounPhrase:
    """A noun or pronoun, and the words that agree with it."""

    head: TaggedWord
    gender: str = ""  # Empty unless the head is a noun of the lexicon.
    is_plural: bool = False
    is_oblique: bool = False
    may_be_plural: bool = False  # Whether its form and its modifiers leave that open.
    modifiers: list[TaggedWord] = field(default_factory=list)
    predicates: list[list[TaggedWord]] = field(default_factory=list)  # Each is a verb group.

    def fits(self, words: Sequence[TaggedWord]) -> bool:
        """Whether the forms of these words allow its gender, as far as that is known."""
        return all(
            any(cell.startswith(self.gender) for cell in word.use.cells)
            for word in words
            if word.use.cells
        )

    def note_number(self, words: Sequence[TaggedWord], unless: str) -> None:
        """Many nouns have no plural ending, and only the words that agree show their number.

        With the trait `unless`, a plural is taken to show respect.
        """
        if self.may_be_plural and unless not in self.head.use.traits:
            uses = (word.use for word in words if "subjunctive" not in word.use.aspects)
            self.is_plural |= any(use.cells and use.cells <= _PLURAL for use in uses)


class Parse(NamedTuple):
    """What a sentence's agreement depends on."""

    noun_phrases: list[NounPhrase]
    object_verbs: list[list[TaggedWord]]  # The verb groups that agree with an object, if any.


@dataclass
class _Clause:
    """What has been read of a clause before its verb."""

    subject: NounPhrase | None = None  # That of the clause before, which may be left unsaid.
    direct: dict[int, NounPhrase] = field(default_factory=dict)  # By the place of the last word.
    # Nouns that may be direct too, each with the compound that hides it.
    hidden: list[tuple[NounPhrase, NounPhrase]] = field(default_factory=list)
    is_ergative: bool = False

    def tie(self, group: Sequence[TaggedWord], is_adjacent: bool) -> NounPhrase | None:
        """Tie a finite verb group to the noun phrase with which it agrees, and return that."""
        candidates = list(self.direct.values())
        found = _controller(group, candidates, self.subject, self.is_ergative, is_adjacent)
        is_object = _agrees_with_object(group, self.is_ergative)
        if not (found or candidates or (is_object and _is_default(group))):
            found = _revealed(self.hidden, group)
        if found and is_object and group[0].start - found.head.end > _MAX_OBJECT_GAP:
            return None
        if found and found.fits(group):
            found.predicates.append(list(group))
            # After another direct noun, it may be no more than a part of the verb.
            if not (len(candidates) > 1 and found is candidates[-1] and is_adjacent):
                found.note_number(group, unless="honoured")
        return found


def parse(words: Sequence[TaggedWord]) -> Parse:
    """The noun phrases of a tagged sentence, each with the words that agree with it."""
    phrases, tied, object_verbs = _chunk(words), [], []
    clause, place = _Clause(), 0
    while place < len(words):
        use, end = words[place].use, place + 1
        if use.tag == "verb":
            end, first = _group_end(words, place), _predicate_start(words, place)
            is_adjacent = first - 1 in clause.direct
            if _is_finite(words, place, end):
                group = _agreeing(words[first:end])
                if found := clause.tie(group, is_adjacent):
                    tied.append(found)
                if is_object := _agrees_with_object(group, clause.is_ergative):
                    object_verbs.append(list(words[place:end]))
                clause = _Clause(subject=None if is_object else found)
            elif is_adjacent and (
                "intransitive" not in use.traits
                or len(clause.direct) > 1
                or _tag(words, end) == "genitive"
            ):
                del clause.direct[first - 1]  # It belongs to this verb, not to the clause's own.
        elif use.tag == "boundary":
            clause = _Clause()
        elif "relative" in use.traits and place in phrases:
            at = place - 1 - (_tag(words, place - 1) == "conjunction")
            phrases[place] = phrases.get(at, phrases[place])
            # With no noun before it, it may belong to the next one: "which letters come".
            is_determiner = at not in phrases and end in phrases and not phrases[end].is_oblique
            clause = _Clause(clause.subject, {} if is_determiner else {place: phrases[place]})
        elif place in phrases and not phrases[place].is_oblique:
            if "adverbial" not in use.traits:
                clause.direct[place] = phrases[place]
        elif place in phrases and (one := _hidden_phrase(words, place)):
            clause.hidden.append((one, phrases[place]))
        clause.is_ergative |= "ergative" in use.traits
        place = end
    distinct = {id(phrase): phrase for phrase in (*phrases.values(), *tied)}
    return Parse(list(distinct.values()), object_verbs)


def _tag(words: Sequence[TaggedWord], place: int) -> str:
    return words[place].use.tag if 0 <= place < len(words) else "boundary"


def _hidden_phrase(words: Sequence[TaggedWord], last: int) -> NounPhrase | None:
    """A noun that only seems to start a compound: "the meeting parliament in was held"."""
    if _tag(words, last - 1) != "noun" or _tag(words, last) != "noun":
        return None
    traits = words[last].use.traits | words[last + 1].use.traits if last + 1 < len(words) else ()
    if "head" in traits or "ergative" in traits:
        return None
    return _noun_phrase((), words[last - 1 : last], "noun", is_oblique=False)


def _revealed(
    hidden: Sequence[tuple[NounPhrase, NounPhrase]], group: Sequence[TaggedWord]
) -> NounPhrase | None:
    """The hidden noun with which a verb group agrees. It takes the compound's modifiers."""
    for phrase, compound in reversed(hidden):
        words = [*group, *compound.modifiers]
        is_plural = any(word.use.cells and word.use.cells <= _PLURAL for word in words)
        if phrase.fits(words) and phrase.is_plural == is_plural:
            phrase.modifiers, compound.modifiers = compound.modifiers, []
            return phrase
    return None


def _is_default(group: Sequence[TaggedWord]) -> bool:
    """Whether a verb group has the form that it takes when it agrees with nothing."""
    return all("m" in word.use.cells for word in group if word.use.cells)


def _agreeing(group: Sequence[TaggedWord]) -> list[TaggedWord]:
    """Without an adjective that serves as an adverb, as its plural form beside a singular shows."""
    is_singular = any(word.use.cells == {"m"} for word in group if word.use.tag == "verb")
    return [w for w in group if not (is_singular and w.use.tag == "adj" and w.use.cells == {"mp"})]


def _chunk(words: Sequence[TaggedWord]) -> dict[int, NounPhrase]:
    """Each noun phrase, under the place of its last word."""
    phrases: dict[int, NounPhrase] = {}
    next_start, next_phrase = -1, None
    for start, first_noun, end in reversed(list(_chunks(words))):
        after = _tag(words, end)
        openers, nouns = words[start:first_noun], words[first_noun:end]
        is_oblique = after in ("postposition", "genitive")
        if after == "conjunction" and next_start == end + 1 and next_phrase:
            is_oblique = next_phrase.is_oblique  # One postposition serves both.
        if is_oblique and _is_two_phrases(openers, nouns):
            phrases[end - 1] = _noun_phrase((), nouns[-1:], after, is_oblique)
            nouns, end, after, is_oblique = nouns[:-1], end - 1, "noun", False
        phrase = _noun_phrase(openers, nouns, after, is_oblique)
        if phrase.gender and phrase.fits(participles := _participles(words, start)):
            phrase.modifiers += participles
        phrases[end - 1] = next_phrase = phrase
        next_start = start
    return phrases


def _is_two_phrases(openers: Sequence[TaggedWord], nouns: Sequence[TaggedWord]) -> bool:
    """Whether a postposition governs only the last noun, since the modifiers are not oblique."""
    is_direct = any(word.use.cells == {"m"} or "direct" in word.use.traits for word in openers[-1:])
    return is_direct and len(nouns) > 1 and nouns[-2].use.tag == "noun"


def _chunks(words: Sequence[TaggedWord]) -> Iterator[tuple[int, int, int]]:
    """Where each noun phrase starts, where its nouns do, and where it ends."""
    tags = [*(word.use.tag for word in words), "boundary", "boundary"]
    for at, word in enumerate(words[1:], 1):
        # An agent may part a possessive from its noun: "of which they a denial made".
        if tags[at - 1 : at + 1] == ["possessive", "adverb"] and "ergative" in word.use.traits:
            tags[at] = "degree"
    start = 0
    while start < len(words):
        middle = start + (tags[start] in _OPENERS)
        while middle > start and (
            tags[middle] in _OPENERS[2:]
            or (tags[middle - 1 : middle + 2] == ["adj", "conjunction", "adj"])
            or (tags[middle - 1 : middle + 1] == ["genitive", "possessive"])
        ):
            middle += 1
        end = middle
        while tags[end] in _NOMINAL:
            end += 1
        if end > middle:
            yield start, middle, end
        elif tags[start] in ("pronoun", "determiner"):
            yield start, start, start + 1
            end = start + 1
        start = max(end, start + 1)


def _noun_phrase(
    openers: Sequence[TaggedWord], nouns: Sequence[TaggedWord], after: str, is_oblique: bool
) -> NounPhrase:
    """Its head is the last noun that the modifiers fit. `after` is the tag that follows it."""
    modifiers = [word for word in openers if word.use.cells]
    traits = {trait for word in openers for trait in word.use.traits}
    for word in reversed(nouns):
        if word.use.tag != "noun" or word.use.reading is None:
            continue
        phrase = NounPhrase(head=word, gender=word.use.reading.entry.gender)
        if not phrase.fits(modifiers[-1:]):
            continue
        phrase.modifiers = [one for one in modifiers if phrase.fits([one])]
        cells, slots = [one.use.cells for one in phrase.modifiers], word.use.reading.slots
        is_last, is_named = word is nouns[-1], not word.use.traits.isdisjoint(("person", "named"))
        if {"m"} in cells or ("direct" in traits and not is_last):
            is_oblique = False
        elif not (is_last or is_named or {"mp"} in cells or "oblique" in slots[0]):
            is_oblique = False  # The postposition may well belong to the last word alone.
        phrase.is_oblique = is_oblique or "oblique" in traits
        slots = tuple(slot for slot in slots if ("oblique" in slot) == phrase.is_oblique) or slots
        phrase.is_plural = all("plural" in slot for slot in slots)
        is_singular = {"m"} in cells or "singular" in traits
        phrase.may_be_plural = is_last and "plural" in slots and not is_singular
        phrase.is_plural |= phrase.may_be_plural and "plural" in traits
        if after in _PREDICATE and "adverbial" not in word.use.traits:
            phrase.note_number(phrase.modifiers, unless="person")
        return phrase
    return NounPhrase(head=nouns[-1], is_oblique=is_oblique or "oblique" in traits)


def _participles(words: Sequence[TaggedWord], start: int) -> list[TaggedWord]:
    """The participles before a noun phrase, as in "by the police made arrests"."""
    end = start - (start > 1 and words[start].use.tag == "genitive")  # "to be made"
    is_linked, first = end < start, end
    if is_linked and "passive" not in words[end].use.traits:
        return []
    while first and words[first - 1].use.tag == "verb":
        first -= 1
    found = words[first:end]
    is_plain = is_linked or words[start].use.tag not in ("genitive", "possessive")
    return list(found) if is_plain and all(w.use.aspects & _PARTICIPLES for w in found) else []


def _group_end(words: Sequence[TaggedWord], place: int) -> int:
    """The end of the verb group that starts here."""
    end = place + 1
    while end < len(words) and words[end].use.tag == "verb":
        if "conjunctive" in words[end - 1].use.aspects:
            break
        end += 1
    return end


def _predicate_start(words: Sequence[TaggedWord], place: int) -> int:
    """A verb group's start, with the adjectives that stand before it."""
    while _tag(words, place - 1) in ("adj", "degree") or (
        [_tag(words, at) for at in range(place - 2, place + 1)] == ["adj", "conjunction", "adj"]
    ):
        place -= 1
    return place


def _is_finite(words: Sequence[TaggedWord], start: int, end: int) -> bool:
    last, after = words[end - 1].use, _tag(words, end)
    if "copula" in last.traits and not last.aspects:  # It has only finite forms.
        return True
    if after in ("postposition", "genitive") or last.aspects & {"conjunctive", "infinitive"}:
        return False
    if after in ("boundary", "conjunction", "pronoun"):
        return not ("imperfective" in words[start].use.aspects and "perfective" in last.aspects)
    return not last.aspects & {"stem", *_PARTICIPLES}


def _agrees_with_object(group: Sequence[TaggedWord], is_ergative: bool) -> bool:
    main, *rest = (word.use for word in group if word.use.tag == "verb")
    if "infinitive" in main.aspects:
        return bool(rest) and "obligation" in rest[0].traits
    if is_ergative:
        return True
    # The first verb that is no bare stem decides: "sent" and "send gave", but not "send could".
    inflected = next((use for use in (main, *rest) if use.aspects - {"stem"} and use.cells), main)
    return "perfective" in inflected.aspects and "intransitive" not in inflected.traits


def _controller(
    group: Sequence[TaggedWord],
    candidates: list[NounPhrase],
    earlier_subject: NounPhrase | None,
    is_ergative: bool,
    is_adjacent: bool,
) -> NounPhrase | None:
    """The noun phrase with which a verb group agrees, among the direct ones of its clause.

    With `is_adjacent`, the last of them stands right before the group.
    """
    if _agrees_with_object(group, is_ergative):
        return next((one for one in reversed(candidates) if one.fits(group)), None)
    main = next(word.use for word in group if word.use.tag == "verb")
    if "intransitive" not in main.traits:
        candidates = candidates[:-1] if is_adjacent else candidates  # That is the object.
    elif len(candidates) > 1:
        candidates = [one for one in candidates if "neutral" not in one.head.use.traits]
        has_pronoun = any(one.head.use.tag not in _NOMINAL for one in candidates)
        if is_adjacent and "light" in main.traits and not has_pronoun:
            candidates.reverse()
    if not candidates:
        return earlier_subject
    return next((one for one in candidates if one.fits(group)), None)
