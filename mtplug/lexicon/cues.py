"""Which sense of a word its neighbours point to. `data/hi-ur.cues.tsv` describes the rows."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from mtplug.lexicon.bilingual import BilingualLexicon
from mtplug.lexicon.tagging import TaggedWord
from mtplug.text.normalize import normalize

# All of these were set by judgement. A cue beside the word outweighs any that are only near it.
_ADJACENT, _PART_OF_SPEECH, _NEARBY, _MAX_NEARBY = 2.5, 1.2, 1.0, 2.0
_WINDOW = 15  # In words, to either side.
_FADING = 0.97  # What is left of a cue's weight after each word between.
_CACHE_SIZE = 1 << 16


class SenseCues:
    """Scores the translations of the ambiguous words in a tagged sentence."""

    def __init__(self, lexicon: BilingualLexicon) -> None:
        self._lexicon = lexicon
        self._keys = lru_cache(_CACHE_SIZE)(self._find_keys)
        self._fitting = lru_cache(_CACHE_SIZE)(self._find_fitting)
        self._senses = lru_cache(_CACHE_SIZE)(self._find_senses)

    def scores(
        self, words: Sequence[TaggedWord], place: int, is_linked: bool = False
    ) -> dict[str, float]:
        """The support for each normalised translation of a word. It is empty if there is none.

        `is_linked` says that an izafat follows. The word is then a noun that the target shares.
        """
        word = words[place]
        if is_linked:
            found = self._lexicon.renderings(word.text).items()
            shared = (text for text, one in found if one.sense.is_spelling and one.sense.gender)
            return dict.fromkeys(shared, _ADJACENT)
        senses = self._senses(word.text)
        if not (senses or word.is_settled):
            return {}
        scores = dict(self._fitting(word.text, word.use.tag)) if word.is_settled else {}
        is_verb = word.is_settled and word.use.tag == "verb"  # No cue then brings back a noun.
        if is_verb and "homograph" not in self._lexicon.grammar.traits.get(word.text, ()):
            senses = [sense for sense in senses if any(map(scores.get, sense[0]))]
        keys = self._keys_around(words, place) if senses else {}
        for forms, cues in senses:
            support = self._support(cues, words, place, keys) if cues else 0.0
            for form in forms:
                scores[form] = scores.get(form, 0.0) + support
        return scores if any(scores.values()) else {}

    def _keys_around(self, words: Sequence[TaggedWord], place: int) -> dict[int, frozenset[str]]:
        window = range(max(place - _WINDOW, 0), min(place + _WINDOW + 1, len(words)))
        return {
            at: self._keys(words[at].text, words[at].use.tag == "genitive")
            for at in window
            if at != place
        }

    @staticmethod
    def _support(
        cues: frozenset[str],
        words: Sequence[TaggedWord],
        place: int,
        keys: Mapping[int, frozenset[str]],
    ) -> float:
        adjacent = nearby = 0.0
        for at, found in keys.items():
            if not cues.isdisjoint(found):
                nearby += _NEARBY * _FADING ** abs(at - place)
        for at, pattern in ((place - 1, "{}_"), (place + 1, "_{}")):
            if at in keys and not cues.isdisjoint(map(pattern.format, keys[at])):
                adjacent += _ADJACENT
            elif at in keys and pattern.format(words[at].use.tag) in cues:
                adjacent += _PART_OF_SPEECH
        if place == 0 and "boundary_" in cues:  # The line's start is the surest boundary.
            adjacent += _ADJACENT
        return adjacent + min(nearby, _MAX_NEARBY)

    def _find_fitting(self, text: str, tag: str) -> dict[str, float]:
        """The support that a word's translations get from its part of speech."""
        scores = dict.fromkeys(self._lexicon.renderings(text), 0.0)
        for reading in self._lexicon.readings(text):
            for sense in reading.entry.senses if reading.entry.part_of_speech == tag else ():
                forms = self._lexicon.target_forms(sense, tag).values()
                scores |= dict.fromkeys(map(normalize, set(forms)), _PART_OF_SPEECH)
        return scores

    def _find_keys(self, text: str, is_genitive: bool) -> frozenset[str]:
        """The keys by which a cue may name a word or phrase: its words, and their lemmas."""
        variants, readings = self._lexicon.variants, self._lexicon.readings
        if text[:1].isdecimal():
            return frozenset("0")
        if is_genitive:  # And so no form of the verb that looks the same.
            return frozenset([variants.fold(text)])
        words = text.split()
        lemmas = (variants.key(one.entry.lemma) for word in words for one in readings(word))
        return frozenset([*map(variants.fold, words), *lemmas])

    def _find_senses(self, text: str) -> list[tuple[set[str], frozenset[str]]]:
        """The forms and the cues of each sense of a word that has cues."""
        lexicon, key = self._lexicon, self._lexicon.variants.key
        found: dict[tuple[str, str], set[str]] = {}
        for reading in lexicon.readings(text):
            entry = reading.entry
            if (lemma := key(entry.lemma)) in lexicon.cues:
                for sense in entry.senses:
                    forms = lexicon.target_forms(sense, entry.part_of_speech).values()
                    found.setdefault((lemma, sense.lemma), set()).update(map(normalize, forms))
        return [
            (forms, frozenset(key(lexicon.cues[lemma].get(target, "")).split()))
            for (lemma, target), forms in found.items()
        ]
