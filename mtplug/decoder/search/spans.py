"""Which spans of a sentence can be translated as one, and what the glossary fixes."""

import logging
from collections.abc import Mapping, Sequence
from functools import lru_cache, partial
from typing import TypeAlias

from mtplug._wording import listed
from mtplug.decoder.models.components import TranslatorModels
from mtplug.decoder.search.candidates import SourcePhrase
from mtplug.decoder.search.stack_decoder import Arcs, TranslationOption
from mtplug.decoder.text.tokenizer import TaggedToken, TokenKind
from mtplug.text.lines import name_of
from mtplug.text.wordlists.reader import WordList, read_pairs

# For each position, the spans that end there, longest last.
Spans: TypeAlias = list[list[tuple[int, SourcePhrase]]]
_log = logging.getLogger(__name__)


class SpanFinder:
    """Finds the spans of tokenised lines. With `may_drop`, optional punctuation may be left out."""

    def __init__(
        self,
        models: TranslatorModels,
        *,
        may_drop: bool,
        translate_foreign: bool = False,
        glossary: WordList | None = None,
    ) -> None:
        self._probe = lru_cache(maxsize=1 << 17)(partial(_probe, models))
        self._optional = models.tokenizer.style.optional if may_drop else set()
        self._translate_foreign = translate_foreign
        self._glossary: dict[tuple[str, ...], dict[str, None]] = {}
        for source, target in () if glossary is None else read_pairs(glossary):
            term = tuple(token.key for token in models.tokenizer.tokenize(source))
            if term and target.split():
                self._glossary.setdefault(term, {})[" ".join(target.split())] = None
        if glossary is not None and not self._glossary:
            _log.warning("%s has no word pairs, so no glossary is used", name_of(glossary))
        words = (key for term in self._glossary for key in term if key)
        if self._glossary and TokenKind.WORD not in map(models.tokenizer.kind_of, words):
            _log.warning(
                "no term of %s is in %s script; its first column must hold the source words",
                *(name_of(glossary), listed(models.tokenizer.scripts, "or")),
            )
        self._longest: dict[str, int] = {}  # The length of the longest term with each first word.
        for term in self._glossary:
            self._longest[term[0]] = max(len(term), self._longest.get(term[0], 0))

    def find(self, tokens: Sequence[TaggedToken]) -> Spans:
        spans: Spans = [[] for _ in tokens]
        keys = self._translatable_keys(tokens)
        taken = self._add_glossary_spans(tokens, spans) if self._glossary else set()
        for place in taken:
            keys[place] = None
        for start in range(len(tokens) - 1, -1, -1):
            if start not in taken:
                spans[start].insert(0, (start, _source_of(tokens[start], keys[start])))
            phrase, end = keys[start], start + 1
            has_longer = phrase is not None and self._probe(phrase)[1]
            while has_longer and end < len(keys) and keys[end] is not None:
                phrase, end = f"{phrase} {keys[end]}", end + 1
                is_in_table, has_longer = self._probe(phrase)
                if is_in_table:
                    spans[end - 1].append((start, ("phrase", phrase)))
        return spans

    def _translatable_keys(self, tokens: Sequence[TaggedToken]) -> list[str | None]:
        """The key of each token that may change. Punctuation may be dropped only after a word."""
        keys: list[str | None] = []
        follows_word = False
        for token in tokens:
            key, kind = token.key, token.kind
            is_word = kind is TokenKind.WORD or (
                self._translate_foreign and kind is TokenKind.FOREIGN
            )
            keys.append(key if is_word or (follows_word and key in self._optional) else None)
            follows_word = kind is TokenKind.WORD
        return keys

    def _add_glossary_spans(self, tokens: Sequence[TaggedToken], spans: Spans) -> set[int]:
        """Add the glossary's terms, leftmost and longest first. Return the places they cover."""
        keys, taken = [token.key for token in tokens], set[int]()
        for start, key in enumerate(keys):
            longest = 0 if start in taken else self._longest.get(key, 0)
            for end in range(min(start + longest, len(keys)), start, -1):
                if targets := self._glossary.get(tuple(keys[start:end])):
                    spans[end - 1].append((start, ("glossary", "\t".join(targets))))
                    taken.update(range(start, end))
                    break
        return taken


def _probe(models: TranslatorModels, source: str) -> tuple[bool, bool]:
    """Whether the table or the lexicon holds `source`, and whether a phrase goes on from it."""
    is_held, has_longer = models.table.probe(source)
    if (lexicon := models.lexicon) is not None:
        is_held = is_held or (" " in source and bool(models.renderings(source)))
        has_longer = has_longer or lexicon.starts_phrase(source)
    return is_held, has_longer


def _source_of(token: TaggedToken, key: str | None) -> SourcePhrase:
    if key is None:
        return "copy", token.word
    if token.kind is TokenKind.WORD:
        return "word", token.word
    return "phrase" if token.kind is TokenKind.FOREIGN else "optional", key


def sources_of(line_spans: Sequence[Spans]) -> list[SourcePhrase]:
    """The distinct sources, in the order in which they come."""
    return list(
        {source: None for spans in line_spans for arriving in spans for _, source in arriving}
    )


def arcs_of(spans: Spans, options: Mapping[SourcePhrase, Sequence[TranslationOption]]) -> Arcs:
    return [[(start, options[source]) for start, source in arriving] for arriving in spans]
