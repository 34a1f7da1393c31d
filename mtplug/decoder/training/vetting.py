"""Checking a corpus's links against the bilingual lexicon and the spelling rules.

An aligner links every rare word to something, and often to only half of its translation. So links
are first moved to the lexicon's translations, where the sentence has them. Those that neither the
lexicon, nor the spelling, nor their count supports are then marked as doubtful.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import TypeAlias

from mtplug._progress import progress
from mtplug.decoder.text.tokenizer import Tokenizer, TokenKind
from mtplug.decoder.training.extraction import AlignedPair, Doubts
from mtplug.lexicon.bilingual import BilingualLexicon
from mtplug.text.normalize import normalize

# These were chosen on held-out lines of Hindi-Urdu training text.
_MIN_COUNT = 2  # Of a link that nothing else supports.
_MIN_SHARE = 0.01  # Of all the word's links.
_MIN_PARTIAL_COUNT, _MIN_PARTIAL_SHARE = 5, 0.2  # Of a link to a part of a translation, or to none.
_MAX_SPELLING_COST = 8.0
# These were set by judgement.
_MIN_UNTRANSLATED_SHARE = 0.3  # Of a link that only spells a word which the lexicon translates.
_MAX_MOVE = 4  # How far a link may move, in target words.
_MIN_ADDED_COUNT = 20  # A target word that is so often unlinked may be added to a phrase.

_Words: TypeAlias = tuple[str, ...]


class LinkVetter:
    """`spelling_cost` says how far a target is from being a spelling of a source word."""

    def __init__(
        self,
        lexicon: BilingualLexicon,
        tokenizer: Tokenizer,
        spelling_cost: Callable[[str, str], float],
    ) -> None:
        self.lexicon, self._tokenizer, self._spelling_cost = lexicon, tokenizer, spelling_cost
        self._translations = cache(self._find_translations)
        self._is_known = cache(self._find_is_known)

    def mended(self, pairs: Sequence[AlignedPair]) -> list[AlignedPair]:
        """The pairs, with each word linked to the whole of its translation where that is near."""
        return [self._mended(pair) for pair in progress(pairs, "checking links", len(pairs))]

    def _mended(self, pair: AlignedPair) -> AlignedPair:
        source, target, linked = pair.source, pair.target, _linked(pair)
        owners: dict[int, int] = {}  # The source of each target word that is accounted for.
        moved = set()
        for is_moving in (False, True):  # Links that are right already have the first claim.
            near = 0
            for i, word in enumerate(source):
                near = linked[i][0] if linked[i] else near + 1
                if i in moved or not (translations := self._translations(word)):
                    continue
                may_move = not self.is_function_word(word)  # Its translation may be near by chance.
                reach = range(max(near - _MAX_MOVE, 0), min(near + _MAX_MOVE + 1, len(target)))
                spans = [
                    span
                    for span in _spans(translations, target, reach)
                    if owners.keys().isdisjoint(span)
                    and (may_move if is_moving else not {*span}.isdisjoint(linked[i]))
                ]
                if spans:
                    best = min(spans, key=lambda span: (-len(span), abs(span.start - near)))
                    owners.update(dict.fromkeys(best, i))
                    moved.add(i)
        # Other words keep their links to a translation that was theirs too, as in a compound.
        kept = {
            (i, j)
            for i, j in pair.links
            if i not in moved and (j not in owners or j in linked[owners[j]])
        }
        return pair._replace(links=sorted(kept | {(i, j) for j, i in owners.items()}))

    def is_function_word(self, word: str) -> bool:
        return self.lexicon.variants.fold(word) in self.lexicon.grammar.tags

    def doubts(self, pairs: Sequence[AlignedPair]) -> list[Doubts]:
        """For each pair, the places of the words whose links are not to be trusted."""
        fold = cache(self._tokenizer.style.fold)
        targets = [[tuple(pair.target[j] for j in js) for js in _linked(pair)] for pair in pairs]
        counts, totals, added = Counter[tuple[str, _Words]](), Counter[str](), Counter[str]()
        for pair, linked in zip(pairs, targets, strict=True):
            keys = list(map(fold, pair.source))
            counts.update(zip(keys, linked, strict=True))
            totals.update(keys)
            added.update(pair.target[j] for j in _unlinked(pair))

        @cache
        def is_trusted(word: str, target: _Words) -> bool:
            if self._tokenizer.kind_of(word) is not TokenKind.WORD:
                return True
            count = counts[fold(word), target]
            share = count / totals[fold(word)]
            if self._is_known(word, target):
                return True
            if self._is_partial(word, target):
                return count >= _MIN_PARTIAL_COUNT and share >= _MIN_PARTIAL_SHARE
            if self._is_left_untranslated(word, target):
                return count >= _MIN_COUNT and share >= _MIN_UNTRANSLATED_SHARE
            if count >= _MIN_COUNT and share >= _MIN_SHARE:
                return True
            return self._is_spelling(word, target)

        return [
            Doubts(
                sources=[
                    i for i, found in enumerate(linked) if not is_trusted(pair.source[i], found)
                ],
                targets=[j for j in _unlinked(pair) if added[pair.target[j]] < _MIN_ADDED_COUNT],
            )
            for pair, linked in zip(pairs, targets, strict=True)
        ]

    def _find_translations(self, word: str) -> dict[str, list[_Words]]:
        """Every form of each of the word's translations, under its first word."""
        lexicon, found = self.lexicon, dict[str, list[_Words]]()
        texts = dict.fromkeys(lexicon.renderings(word))
        for reading in lexicon.readings(word):
            for sense in reading.entry.senses:
                forms = lexicon.target_forms(sense, reading.entry.part_of_speech).values()
                texts |= dict.fromkeys(map(normalize, dict.fromkeys(forms)))
        for words in (tuple(text.split()) for text in texts if text):
            found.setdefault(words[0], []).append(words)
        return found

    def _find_is_known(self, word: str, target: _Words) -> bool:
        """Whether the lexicon gives this very form, with the same spaces or others."""
        joined = "".join(target)
        return any(joined == text.replace(" ", "") for text in self.lexicon.renderings(word))

    def _is_spelling(self, word: str, target: _Words) -> bool:
        return self._spelling_cost(word, " ".join(target)) < _MAX_SPELLING_COST

    def _is_left_untranslated(self, word: str, target: _Words) -> bool:
        """Whether the target only spells a word that, by the lexicon, its language lacks."""
        is_lacking = self.lexicon.renderings(word) and not self.lexicon.spellings(word)
        return bool(is_lacking) and self._is_spelling(word, target)

    def _is_partial(self, word: str, target: _Words) -> bool:
        """Whether the target is nothing, or leaves out some of a translation in the lexicon."""
        wholes = (set(text.split()) for text in self.lexicon.renderings(word))
        return not target or any(set(target) < whole for whole in wholes)


def _linked(pair: AlignedPair) -> list[list[int]]:
    """The places of each source word's targets."""
    linked: list[list[int]] = [[] for _ in pair.source]
    for i, j in sorted(pair.links):
        linked[i].append(j)
    return linked


def _unlinked(pair: AlignedPair) -> list[int]:
    linked = {j for _, j in pair.links}
    return [j for j in range(len(pair.target)) if j not in linked]


def _spans(
    translations: dict[str, list[_Words]], target: Sequence[str], starts: range
) -> Iterator[range]:
    """Where the translations stand in the target."""
    for start in starts:
        for words in translations.get(target[start], ()):
            if tuple(target[start : start + len(words)]) == words:
                yield range(start, start + len(words))
