"""The lexicon's two features that depend on the sentence: "context" and "agreement".

Agreement reaches further than the search's states. So a quick first search settles the gender of
each noun. The words that agree with it then offer their other forms to the real search, in which
every form that disagrees counts as a fault.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from operator import is_
from typing import TypeAlias

from mtplug.decoder.models.components import TranslatorModels
from mtplug.decoder.search.stack_decoder import Arcs, TranslationOption, best_path, search
from mtplug.decoder.text.tokenizer import TaggedToken
from mtplug.lexicon.agreement import AgreementRules, NounClass, Requirement
from mtplug.lexicon.bilingual import BilingualLexicon
from mtplug.lexicon.cues import SenseCues
from mtplug.lexicon.syntax import NounPhrase, parse
from mtplug.lexicon.tagging import TaggedWord, Tagger

_FIRST_BEAM = 2  # A wider one gained nothing on the development set.
_MAX_SPAN = 8  # No phrase that reaches further past a word is looked at.
_FIXED_ORIGINS = ("glossary", "copy", "letters", "dropped")
_Lattice: TypeAlias = list[Sequence[tuple[int, Sequence[TranslationOption]]]]
# From the start and the end of a span and one of its options, to those that take its place.
_Change: TypeAlias = Callable[[int, int, TranslationOption], Sequence[TranslationOption]]


class SentenceScorer:
    """Rescores the options of one sentence after another."""

    def __init__(
        self, models: TranslatorModels, lexicon: BilingualLexicon, weights: Mapping[str, float]
    ) -> None:
        self._lm, self._weights = models.lm, weights
        self._columns = {name: column for column, name in enumerate(models.features)}
        self._normalize = lru_cache(1 << 16)(models.tokenizer.normalize)
        self._tagger, self._cues = Tagger(lexicon), SenseCues(lexicon)
        self._rules, self._linker = AgreementRules(lexicon), models.tokenizer.style.linker

    def rescored(self, tokens: Sequence[TaggedToken], arcs: Arcs) -> Arcs:
        """`arcs`, with the two features filled in and the forms that agreement needs."""
        sources, lattice = [token.word for token in tokens], list(arcs)
        words = self._tagger.tag(sources)
        for place, word in enumerate(words):
            is_linked = word.end < len(tokens) and tokens[word.end].text == self._linker
            if scores := self._cues.scores(words, place, is_linked):
                _change(lattice, word, partial(self._in_context, scores))
        phrases, verbs = parse(words)
        phrases = [phrase for phrase in phrases if phrase.gender]
        for phrase in phrases:
            for requirement in self._rules.own_form(phrase):
                self._require(lattice, sources, requirement)
            if any(word.use.tag in ("genitive", "possessive") for word in phrase.modifiers):
                _change(lattice, phrase.head, partial(self._kept_a_noun, phrase.head, sources))
        phrases = [phrase for phrase in phrases if phrase.modifiers or phrase.predicates]
        if phrases or verbs:
            self._make_agree(lattice, sources, phrases, verbs)
        return lattice

    def _make_agree(
        self,
        lattice: _Lattice,
        sources: Sequence[str],
        phrases: Sequence[NounPhrase],
        verbs: Sequence[Sequence[TaggedWord]],
    ) -> None:
        """Settle the genders by a first search, and ask for the forms that they call for."""
        choices = best_path(search(self._lm, lattice, _FIRST_BEAM)).choices()
        taken = [choice for choice in choices for _ in range(choice[0], choice[1])]
        required: dict[int, Requirement] = {}  # By the word's place.
        for phrase in phrases:
            if target := self._class_of(phrase.head, *taken[phrase.head.end - 1][1:]):
                _change(lattice, phrase.head, partial(self._held_to, phrase.head, target))
                for requirement in self._rules.requirements(phrase, target):
                    required.setdefault(requirement.word.start, requirement)
        for group in verbs:
            if gender := self._object_gender(sources, *taken[group[0].start]):
                _change(lattice, group[0], partial(self._held_to_object, sources, gender))
                required |= {word.start: Requirement(word, gender) for word in group}
        for requirement in required.values():
            self._require(lattice, sources, requirement)

    def _object_gender(
        self, sources: Sequence[str], start: int, end: int, option: TranslationOption
    ) -> str:
        text = self._normalize(option.text or "")
        return self._rules.object_gender(" ".join(sources[start:end]), text) if " " in text else ""

    def _held_to_object(
        self, sources: Sequence[str], gender: str, start: int, end: int, option: TranslationOption
    ) -> list[TranslationOption]:
        is_fit = self._object_gender(sources, start, end, option) == gender
        return [option if is_fit else self._with(option, agreement=1.0)]

    def _in_context(
        self, scores: Mapping[str, float], start: int, end: int, option: TranslationOption
    ) -> list[TranslationOption]:
        """The feature is how far the option's sense trails the one with the most support."""
        text, best = self._normalize(option.text or ""), max(scores.values())
        score = scores.get(text, 0.0)
        if end - start > 1 and text not in scores:
            score = max((scores[word] for word in text.split() if word in scores), default=best)
        return [option if score == best else self._with(option, context=score - best)]

    def _kept_a_noun(
        self,
        noun: TaggedWord,
        sources: Sequence[str],
        start: int,
        end: int,
        option: TranslationOption,
    ) -> list[TranslationOption]:
        """A possessive needs its noun, so "gave a warning of" cannot become "warned of"."""
        is_merged = end > noun.end and self._rules.is_verb(" ".join(sources[start:end]))
        is_lost = is_merged and self._class_of(noun, end, option) is None
        return [self._with(option, agreement=1.0) if is_lost else option]

    def _class_of(self, noun: TaggedWord, end: int, option: TranslationOption) -> NounClass | None:
        text = self._normalize(option.text or "")
        return self._rules.noun_class(noun.text, text, end == noun.end)

    def _held_to(
        self, noun: TaggedWord, target: NounClass, _: int, end: int, option: TranslationOption
    ) -> list[TranslationOption]:
        """A translation of another class would not fit the forms that are now asked for."""
        is_fit = self._class_of(noun, end, option) in (target, None)
        return [option if is_fit else self._with(option, agreement=1.0)]

    def _require(self, lattice: _Lattice, sources: Sequence[str], requirement: Requirement) -> None:
        word, slot = requirement
        corrections = partial(self._rules.corrections, tag=word.use.tag, slot=slot)
        own = corrections(word.text)

        def change(start: int, end: int, option: TranslationOption) -> list[TranslationOption]:
            found = own
            if start < word.start and end == word.end:  # The lexicon may hold the whole phrase.
                found = {**own, **corrections(" ".join(sources[start:end]))}
            if found and option.text and option.origin not in _FIXED_ORIGINS:
                padded = f" {self._normalize(option.text)} "
                for wrong, right in found.items():
                    if f" {wrong} " in padded:
                        before, _, after = padded.rpartition(f" {wrong} ")
                        written = option.text.split()
                        kept = len(written) - len(after.split())
                        text = " ".join([*written[: len(before.split())], right, *written[kept:]])
                        return [self._reworded(option, text), self._with(option, agreement=1.0)]
            return [option]

        if own or word.use.tag == "verb":
            _change(lattice, word, change)

    def _reworded(self, option: TranslationOption, text: str) -> TranslationOption:
        """Another form, with the same evidence. If the language model lacks it, the same score."""
        lm = self._lm
        lm_words = lm.known_words(self._normalize(text), text)
        if lm_words is None or not all(map(lm.knows, option.lm_words)):
            return option._replace(text=text)
        gain = sum(lm.log_probs_alone(lm_words)) - sum(lm.log_probs_alone(option.lm_words))
        other = self._with(option, frequency=gain)
        return other._replace(text=text, lm_words=lm_words, estimate=other.estimate + gain)

    def _with(self, option: TranslationOption, **additions: float) -> TranslationOption:
        features, gain = option.features[option.row : option.row + 1].copy(), 0.0
        for name, value in additions.items():
            features[0, self._columns[name]] += value
            gain += self._weights.get(name, 0.0) * value
        return option._replace(
            estimate=option.estimate + gain, score=option.score + gain, features=features, row=0
        )


def _change(lattice: _Lattice, word: TaggedWord, change: _Change) -> None:
    """Change the options of every span that holds the end of a word or phrase."""
    for end in range(word.end, min(word.end + _MAX_SPAN, len(lattice) + 1)):
        arriving = lattice[end - 1]
        if arriving and arriving[-1][0] < word.end:  # The longest span comes last.
            lattice[end - 1] = [
                (start, _changed(options, start, end, change) if start < word.end else options)
                for start, options in arriving
            ]


def _changed(
    options: Sequence[TranslationOption], start: int, end: int, change: _Change
) -> Sequence[TranslationOption]:
    """The new options, best first. Of two with one text, the better one stays."""
    found = [new for option in options for new in change(start, end, option)]
    if len(found) == len(options) and all(map(is_, found, options)):
        return options
    best: dict[str | None, TranslationOption] = {}
    for option in sorted(found, key=lambda one: -one.estimate):
        best.setdefault(option.text, option)
    return list(best.values())
