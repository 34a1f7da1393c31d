"""The last changes to chosen words: joining them, and the signs that verse has.

They are rows of a style, which docs/translation.md describes. A kind that starts with "prose-"
holds only in a translation, and one that starts with "verse-" only where the script alone changes.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import regex

from mtplug.decoder.text.tokenizer import TaggedToken, TokenKind

_QUOTES = frozenset("'‘’")
_DOT = "\u093c"


class OutputPhrase(NamedTuple):
    """The output for the source tokens from `start` up to `end`."""

    start: int
    end: int
    text: str
    is_fixed: bool = False  # Whether it is the glossary's, and so must stay as it is.


class Finisher:
    """Applies the rows of a style that hold in one of the two modes."""

    def __init__(self, rows: Iterable[str], *, is_script_only: bool) -> None:
        cells: dict[str, list[list[str]]] = {}
        for row in rows:
            kind, *rest = (cell.strip() for cell in row.strip().split("\t"))
            kind = kind.removeprefix("verse-" if is_script_only else "prose-")
            cells.setdefault(kind, []).append([*rest, "", ""])

        def patterns(kind: str) -> list[tuple[regex.Pattern[str], str]]:
            return [(regex.compile(row[0]), row[1]) for row in cells.get(kind, ())]

        def words(kind: str) -> dict[str, str]:
            return {word: row[1] for row in cells.get(kind, ()) for word in row[0].split()}

        self._writes, self._marked = patterns("write"), patterns("marked")
        self._heads, self._tails, self._quoted = words("heads"), words("tails"), words("quoted")
        self._joins = [
            (regex.compile(left), regex.compile(right), glue)
            for left, right, glue, *_ in cells.get("join", ())
        ]
        self._dots = [
            (
                regex.compile(f"({dotted})|{plain}"),
                regex.compile(f"{letter}{_DOT}?(?:\u094d{letter}{_DOT}?)?"),
                letter,
            )
            for letter, dotted, plain, *_ in cells.get("dot", ())
        ]
        self._has_rows = any((self._writes, self._marked, self._quoted, self._joins, self._dots))
        self._written = lru_cache(1 << 16)(self._write)
        self._glue = lru_cache(1 << 16)(self._find_glue)
        self._joins_after = lru_cache(1 << 16)(self._find_joins_after)

    def finish(
        self, tokens: Sequence[TaggedToken], phrases: Iterable[OutputPhrase]
    ) -> Iterable[OutputPhrase]:
        """The phrases in their final spelling. Those that are joined become one."""
        if not self._has_rows:
            return phrases
        done: list[OutputPhrase] = []
        follows_word = False
        for start, end, text, is_fixed in phrases:
            token = tokens[start]
            is_word = token.kind is TokenKind.WORD and not is_fixed and text not in ("", token.text)
            if is_word:
                text = self._with_izafat(tokens, end, self._written(tokens[end - 1].text, text))
            if is_word and follows_word:
                before = done[-1]
                glue = self._glue(before.text.rpartition(" ")[2], text.partition(" ")[0])
                if glue is not None:
                    start, text = done.pop().start, before.text + glue + text
            elif self._closes_pen_name(tokens, start, done):
                name, opening = done.pop(), done.pop()
                text = name.text + self._quoted[name.text]
                # The space before the opening mark now stands before the name.
                done.append(OutputPhrase(opening.start, opening.end, ""))
                start = name.start
            done.append(OutputPhrase(start, end, text))
            follows_word = is_word
        return done

    def _write(self, source: str, phrase: str) -> str:
        text, *later = phrase.split(" ")
        for word in later:
            glue = self._glue(text.rpartition(" ")[2], word)
            text += (" " if glue is None else glue) + word
        for in_source, in_target, letter in self._dots:
            text = _dotted(text, in_target, letter, in_source.findall(source))
        for pattern, replacement in self._writes:
            text = pattern.sub(replacement.replace("\\", "\\\\"), text)
        for pattern, template in self._marked:
            if pattern.search(source):
                text = template.replace("_", text)
        return text

    def _with_izafat(self, tokens: Sequence[TaggedToken], end: int, text: str) -> str:
        """The izafat is seldom written, but some words hardly stand side by side without it."""
        head = tokens[end - 1].word
        if head in self._heads and end < len(tokens) and head != tokens[end].key in self._tails:
            return self._heads[head].replace("_", text)
        return text

    def _find_glue(self, left: str, right: str) -> str | None:
        for after, glue in self._joins_after(left):
            if left == right if after.pattern == "=" else after.fullmatch(right):
                return glue
        return None

    def _find_joins_after(self, left: str) -> list[tuple[regex.Pattern[str], str]]:
        return [(after, glue) for before, after, glue in self._joins if before.fullmatch(left)]

    def _closes_pen_name(
        self, tokens: Sequence[TaggedToken], place: int, done: Sequence[OutputPhrase]
    ) -> bool:
        return (
            tokens[place].text in _QUOTES
            and len(done) > 1
            and done[-1].text in self._quoted
            and done[-2].text in _QUOTES
            and not (tokens[place].is_spaced or tokens[place - 1].is_spaced)
        )


def _dotted(text: str, pattern: regex.Pattern[str], letter: str, sources: Sequence[str]) -> str:
    """`text` with a dot under each `letter` whose source has one, if the two can be paired."""
    if len(pattern.findall(text)) != len(sources):
        return text
    dots = iter(sources)
    return pattern.sub(
        lambda match: match[0].replace(_DOT, "").replace(letter, letter + _DOT * bool(next(dots))),
        text,
    )
