"""Where in a line a word needs transliterating."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

import regex

from mtplug._errors import UsageError
from mtplug.oov.escaping import unescape
from mtplug.oov.inputs import Line
from mtplug.text.normalize import normalize
from mtplug.text.scripts import script_of
from mtplug.text.tokens.tokenize import VERBATIM, tokenize
from mtplug.text.tokens.words import JOINERS, word_mark_pattern

Kind: TypeAlias = Literal["script", "marked", "listed", "unk", "translated"]
TOKEN = re.compile(r"[^ \t]+")
_UNK = re.compile(r"<unk>|&lt;unk&gt;|\[unk\]|⁇", re.IGNORECASE)
_MOSES_PREFIX = "UNK"


class Spot(NamedTuple):
    """`line[start:end]` is to become a spelling of `word`.

    `word` is empty for an `<unk>` that no link explains. `origin` is its place in the source.
    """

    start: int
    end: int
    word: str
    kind: Kind
    origin: int | None = None


def token_spans(text: str) -> list[tuple[int, int]]:
    """The tokens that links and positions count."""
    return [match.span() for match in TOKEN.finditer(text)]


def position_of(spans: Sequence[tuple[int, int]], offset: int) -> int:
    return bisect_right(spans, offset, key=lambda span: span[0]) - 1


class Finder:
    """Goes by a marker or a list of unknown words if there is one, and otherwise by script."""

    def __init__(self, scripts: Sequence[str], prefix: str = "", suffix: str = "") -> None:
        if len(f"x{prefix}{suffix}x".split()) > 1:
            raise UsageError("the prefix and the suffix of unknown words cannot hold a space")
        self._prefix, self._suffix = prefix, suffix
        self._patterns = _script_patterns(scripts) if scripts else None

    def spots(self, line: Line) -> list[Spot]:
        """In order, and none overlapping another."""
        found = list(_unks(line))
        if self._prefix or self._suffix:
            found += _marked(line.text, self._prefix, self._suffix)
        if line.unknowns is not None:
            found += _listed(line.text, line.unknowns)
        elif not (self._prefix or self._suffix):
            found += self._in_script(line.text)
        kept: list[Spot] = []
        for spot in sorted(found, key=lambda spot: spot.start):
            if not kept or spot.start >= kept[-1].end:
                kept.append(spot)
        return kept

    def _in_script(self, text: str) -> Iterator[Spot]:
        if self._patterns is None:
            raise UsageError(
                "this model's two languages share a script, so unknown words cannot be told by "
                "it; give Moses' marker with --prefix, or its list with --unknowns"
            )
        letter, any_word = self._patterns
        if letter.search(text):
            for match in any_word.finditer(text):
                word = match["word"]
                # In a script with case, a word with digits is a code, such as H1N1.
                if word and not (word.lower() != word.upper() and _touches_digit(match)):
                    kind: Kind = "marked" if match["marker"] else "script"
                    yield Spot(match.start(), match.end(), unescape(word), kind)


def _marked(text: str, prefix: str, suffix: str) -> Iterator[Spot]:
    n_before, n_after = len(prefix), len(suffix)
    for match in TOKEN.finditer(text) if prefix in text else ():
        start, end = match.span()
        # Detokenising may have put punctuation against the marked word.
        while start < end and _is_sign(text[start]) and not text.startswith(prefix, start):
            start += 1
        if not text.startswith(prefix, start, end):
            continue
        if n_after:
            end = text.rfind(suffix, start + n_before, end) + n_after
        if end - n_after > start + n_before:
            word = text[start + n_before : end - n_after]
            if not n_after and script_of(word):
                word = word.rstrip(".,;:!?)") if "&" not in word else word
                end = start + n_before + len(word)
            yield Spot(start, end, unescape(word), "marked")


def _script_patterns(scripts: Sequence[str]) -> tuple[regex.Pattern[str], regex.Pattern[str]]:
    """A letter of the scripts, and a word of them that is no part of an address or a tag."""
    classes = "".join(rf"\p{{Script={script}}}" for script in scripts)
    letter = rf"(?:[{classes}](?<=\p{{L}}))"
    run = rf"(?:{letter}|[\p{{M}}\p{{Lm}}{JOINERS}])*+"
    inside = rf"{word_mark_pattern()}|(?<=\p{{Hebrew}})&(?:apos|quot);(?=\p{{Hebrew}})"
    marker = "" if "Latin" in scripts else rf"(?<![A-Za-z]){_MOSES_PREFIX}"
    word = rf"(?P<word>{letter}{run}(?:(?:{inside}){run})*+)"
    return regex.compile(letter), regex.compile(rf"{VERBATIM}|(?P<marker>{marker})?{word}")


def _touches_digit(match: regex.Match[str]) -> bool:
    start, end = match.span("word")
    return match.string[start - 1 : start].isdigit() or match.string[end : end + 1].isdigit()


def _is_sign(character: str) -> bool:
    return not character.isalnum()


def _listed(text: str, unknowns: Sequence[str]) -> Iterator[Spot]:
    """Moses lists words with their escapes and any factors after a bar, but with no marker."""
    words = {normalize(unescape(word.split("|")[0] or word)) for word in unknowns}
    for match in TOKEN.finditer(text) if words else ():
        token = match[0]
        if normalize(unescape(token)) in words:
            yield Spot(*match.span(), unescape(token), "listed")
        elif not token.isalpha():
            for part, start, end in tokenize(token):
                if normalize(part) in words:
                    yield Spot(match.start() + start, match.start() + end, part, "listed")
    for spot in _marked(text, _MOSES_PREFIX, "") if words else ():
        if normalize(spot.word) in words:
            yield spot


def _unks(line: Line) -> Iterator[Spot]:
    """Each `<unk>` stands for the linked source words that no other one has taken.

    Words that the output also translates elsewhere are its last resort.
    """
    matches = list(_UNK.finditer(line.text))
    if not matches:
        return
    spans, links, source = token_spans(line.text), line.links or [], line.source or []
    places = [position_of(spans, match.start()) for match in matches]
    translated = {i for i, j in links if j not in places}
    taken: set[int] = set()
    for number, (match, place) in enumerate(zip(matches, places, strict=True)):
        linked = sorted({i for i, j in links if j == place} - taken)
        linked = [i for i in linked if any(map(str.isalnum, source[i]))] or linked
        own = [i for i in linked if i not in translated] or linked[:1]
        wanted_later = {i for i, j in links if j in places[number + 1 :]}
        own = own[:1] + [i for i in own[1:] if i not in wanted_later]
        taken.update(own)
        word = " ".join(unescape(source[i]) for i in own)
        yield Spot(*match.span(), word, "unk", own[0] if own else None)
