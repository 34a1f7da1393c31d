"""From a passage to one plain line for a tool, and from the tool's answer to edits.

The line holds the passage's decoded prose, with a mask for each stretch of anything else. The
masks are a tag and a placeholder, which every tool copies and reads across. So the answer has the
same masks, and the text between them replaces the runs of prose one for one. A word that
markup cuts is a run of its own, and stands in the line without that markup.
"""

import json
import re
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from mtplug.text.documents.cut_words import CutWord, IsWord, cut_words
from mtplug.text.documents.escapes import MARKUP, NO_ESCAPES, PLACEHOLDER, Escapes
from mtplug.text.documents.passages import LINE_END, Passage, Stretch
from mtplug.text.tokens.protected import Span, SpanKind, protected_spans

# Text that looks like a mask is protected, and so is itself masked.
_MARKUP_MASK, _PLACEHOLDER_MASK = "<m/>", "{0}"
_MASK = re.compile(f"{re.escape(_MARKUP_MASK)}|{re.escape(_PLACEHOLDER_MASK)}")
# All white space but a single space between words is masked, since a tool may tidy it.
_NOT_PROSE = re.compile(rf"(?P<space>\s{{2,}}|[^\S ])|[{PLACEHOLDER}\ufeff\x00-\x08\x0e-\x1b]")
# A bar with text after it parts plural forms, or a page's title from the site's. A number with a
# stop at the start of a line marks an item of a list. Two semicolons part Qt's file filters.
_NOT_PROSE_IN_MESSAGES = re.compile(
    rf"{_NOT_PROSE.pattern}|\|(?=[ {MARKUP}]{{0,9}}\S)|(?:(?<=\n)|\A)[0-9]{{1,3}}\.(?= )"
    r"|\.(?= )(?<=\d\.)(?:(?<![^\n]..)|(?<=\d\d\.)(?<![^\n]...))|;;"  # Other digits may change.
)
# Every separator is kept in a row, as in "| a | b |", and in a desktop entry's "a;b;".
_SEPARATED = re.compile(r"(?s:\s*\|.*)|(?:[^\s;][^;]*;){2,}")
_NOT_PROSE_IF_SEPARATED = re.compile(rf"{_NOT_PROSE.pattern}|\||;(?! )")
_JSON_START = re.compile(r'\s*[\[{][\s\[{]{0,20}"')
_JSON_STRING = re.compile(r'"([^"\\]*(?:\\.[^"\\]*)*)"(\s*:)?')


class Edit(NamedTuple):
    """The document's text from `start` up to `end` becomes `text`."""

    start: int
    end: int
    text: str


class _Character(NamedTuple):
    decoded: str
    written: str
    escapes: Escapes


class MaskedPassage:
    """A passage, and the `line` that stands for it."""

    def __init__(
        self, source: str, passage: Passage, *, is_running_text: bool, is_word: IsWord | None = None
    ) -> None:
        self._passage = passage
        self._characters = [
            one for stretch in passage.stretches for one in _decode(source, stretch)
        ]
        self._text = "".join([character.decoded for character in self._characters])
        not_prose = _NOT_PROSE if is_running_text else _NOT_PROSE_IN_MESSAGES
        if not is_running_text and _SEPARATED.fullmatch(self._text):
            not_prose = _NOT_PROSE_IF_SEPARATED
        masks = list(_masked_spans(self._text, not_prose))
        written = [character.written for character in self._characters]
        words = list(cut_words(self._text, written, masks, is_word))
        self._cut_words = {(word.start, word.end): word for word in words}
        self._masks = _masks_around(words, masks) if words else masks
        starts = [0, *(mask.end for mask in self._masks)]
        ends = [*(mask.start for mask in self._masks), len(self._text)]
        self._runs = list(zip(starts, ends, strict=True))
        # The line is runs and masks in turn, and starts and ends with a run that may be empty.
        self._pieces = [self._prose(self._runs[0])]
        for mask, run in zip(self._masks, self._runs[1:], strict=True):
            self._pieces += [self._mask_text(mask), self._prose(run)]
        self.line = "".join(self._pieces)
        prose = "".join(self._pieces[::2])
        self.has_prose = not prose.isascii() or prose.lower() != prose.upper()

    def _parts(self, run: tuple[int, int]) -> list[tuple[int, int]]:
        return self._cut_words[run].parts if run in self._cut_words else [run]

    def _prose(self, run: tuple[int, int]) -> str:
        return "".join([self._text[start:end] for start, end in self._parts(run)])

    def _mask_text(self, mask: Span) -> str:
        if mask.kind == "placeholder":
            return _PLACEHOLDER_MASK
        hidden = self._text[mask.start : mask.end]
        parts_words = hidden.isspace() and hidden.strip(MARKUP)
        return f" {_MARKUP_MASK} " if parts_words else _MARKUP_MASK

    def offsets(self) -> list[int]:
        """For each position in the line, and for its end, the offset in the document."""
        in_document, found = self._character_offsets(), []
        for run, mask in zip(self._runs, [*self._pieces[1::2], " "], strict=True):
            for start, end in self._parts(run):
                found += in_document[start:end]
            found += [in_document[run[1]]] * len(mask)
        return found

    def _character_offsets(self) -> list[int]:
        lengths = (len(character.written) for character in self._characters)
        return list(accumulate(lengths, initial=self._passage.stretches[0].start))

    def edits(self, answer: str) -> list[Edit] | None:
        """What makes the passage say `answer`. None if the answer lost a mask or gained one."""
        if answer == self.line:
            return []
        if _MASK.findall(answer) != [mask.strip() for mask in self._pieces[1::2]]:
            return None
        written = [character.written for character in self._characters]
        offsets, edits = self._character_offsets(), []
        is_ascii = not self._text.replace(PLACEHOLDER, "").isascii() and "".join(written).isascii()
        is_icu = any(mask.kind == "icu" for mask in self._masks)
        for start, end, new in self._changes(answer):
            if is_icu and new.endswith("'") and self._text[end - 1] != "'":
                new += "'"  # Before a brace, one apostrophe would start a quotation.
            text = self._encode(new, start, end, is_ascii=is_ascii)
            edits.append(Edit(start=offsets[start], end=offsets[end], text=text))
            written[start:end] = [text, *[""] * (end - start - 1)]
        if edits and (enclose := self._passage.enclose):
            return [Edit(start=offsets[0], end=offsets[-1], text=enclose("".join(written)))]
        return edits

    def _changes(self, answer: str) -> Iterator[tuple[int, int, str]]:
        """The places in the decoded text that `answer` changes, each with its new text."""
        for run, piece in zip(self._runs, _MASK.split(answer), strict=True):
            # The spaces beside a mask stay as they were: Markdown's emphasis depends on them.
            padded, new = self._prose(run), " ".join(piece.split())
            old = padded.strip(" ")
            if not new or not old or new == old:
                continue
            if word := self._cut_words.get(run):
                for (start, end), part in zip(word.parts, word.divide(new), strict=True):
                    yield start, end, part
            else:
                start = run[0] + padded.startswith(" ")
                yield start, start + len(old), new

    def _encode(self, new: str, start: int, end: int, *, is_ascii: bool) -> str:
        """Write `new` in place of a run. A character that the run had is written as it was."""
        run = self._characters[start:end]
        escapes = run[0].escapes
        forms: defaultdict[str, deque[str]] = defaultdict(deque)
        for character in run:
            forms[character.decoded].append(character.written)

        def write(character: str) -> str:
            if forms[character]:
                return forms[character].popleft()
            if is_ascii and escapes.by_number and not character.isascii():
                return escapes.by_number(character)
            return escapes.specials.get(character, character)

        text, old = "".join(map(write, new)), "".join(character.written for character in run)
        before = self._text[max(start - 2, 0) : start].rstrip(" ")
        is_first = not before or LINE_END.match(before[-1])
        return escapes.guard_start(text) if is_first and escapes.guard_start(old) == old else text


def _masks_around(words: Sequence[CutWord], masks: Sequence[Span]) -> list[Span]:
    """The masks outside the words, and an empty one at each edge of a word that has none there."""
    inside = {at for word in words for at in range(word.start, word.end)}
    outside = [mask for mask in masks if mask.start not in inside]
    edges = {at for word in words for at in (word.start, word.end)}
    edges -= {at for mask in outside for at in (mask.start, mask.end)}
    return sorted([*outside, *(Span(start=at, end=at, kind="markup") for at in edges)])


def _decode(source: str, stretch: Stretch) -> list[_Character]:
    """The characters of a stretch. A seam inside a word moves to the end of that word."""
    raw, escapes = source[stretch.start : stretch.end], stretch.reading
    if isinstance(escapes, str):
        return [_Character(escapes, raw, NO_ESCAPES)]
    characters, done = [], 0
    for match in escapes.pattern.finditer(raw) if escapes.pattern else ():
        characters += [_Character(one, one, escapes) for one in raw[done : match.start()]]
        characters.append(_Character(escapes.decode(match[0]), match[0], escapes))
        done = match.end()
    characters += [_Character(one, one, escapes) for one in raw[done:]]
    return characters if all(one.decoded for one in characters) else _between_words(characters)


def _between_words(characters: list[_Character]) -> list[_Character]:
    placed: list[_Character] = []
    seams: list[_Character] = []
    for character in characters:
        if not character.decoded:
            seams.append(character._replace(decoded=MARKUP))
            continue
        if character.decoded.isspace() or not placed or placed[-1].decoded.isspace():
            placed += seams
            seams.clear()
        placed.append(character)
    return placed + seams


def _protected(text: str) -> Iterator[Span]:
    """A string or a cell may itself hold JSON. Then all but the values of that is markup."""
    if not (_JSON_START.match(text) and _is_json(text)):
        yield from protected_spans(text)
        return
    done = 0
    for string in _JSON_STRING.finditer(text):
        if not string[2]:
            offset = string.start(1)
            yield Span(start=done, end=offset, kind="markup")
            for start, end, kind in protected_spans(string[1]):
                yield Span(start=offset + start, end=offset + end, kind=kind)
            done = string.end(1)
    yield Span(start=done, end=len(text), kind="markup")


def _is_json(text: str) -> bool:
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


def _masked_spans(text: str, not_prose: re.Pattern[str]) -> Iterator[Span]:
    """What is protected in any text, and between those spans the stand-ins and white space."""
    done = 0
    for span in [*_protected(text), None]:
        end = span.start if span else len(text)
        # The pattern looks ahead, so it must see the span's first character.
        for match in not_prose.finditer(text, done, end + 1):
            if match.start() < end:
                kind: SpanKind = "markup" if match["space"] else "placeholder"
                yield Span(start=match.start(), end=min(match.end(), end), kind=kind)
        if span:
            yield span
            done = span.end
