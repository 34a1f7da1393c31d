"""Where in a line a word needs transliterating."""

import logging
import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

import regex

from mtplug._errors import UsageError
from mtplug.oov.inputs import OutputLine
from mtplug.oov.subwords import SubwordLine
from mtplug.oov.unks import UNK, explain_unks
from mtplug.text.casing import has_case
from mtplug.text.normalize import normalize
from mtplug.text.scripts import script_class, script_of
from mtplug.text.tokens.escaping import unescape
from mtplug.text.tokens.identifiers import is_camel_case_code
from mtplug.text.tokens.protected import protected_spans
from mtplug.text.tokens.tokenize import tokenize
from mtplug.text.tokens.words import JOINERS, word_mark_pattern

OovKind: TypeAlias = Literal["script", "marked", "listed", "unk", "translated"]
TOKEN = re.compile(r"[^ \t]+")
_MOSES_PREFIX = "UNK"
_log = logging.getLogger(__name__)


class OovSpan(NamedTuple):
    """`line[start:end]` is to become a spelling of `word`.

    `word` is empty for an `<unk>` that no link explains. `origin` is its source position.
    """

    start: int
    end: int
    word: str
    kind: OovKind
    origin: int | None = None


def token_spans(text: str) -> list[tuple[int, int]]:
    """The start and end of each token between spaces. Links and positions count these."""
    return [match.span() for match in TOKEN.finditer(text)]


def position_of(spans: Sequence[tuple[int, int]], offset: int) -> int:
    """The position of the token that holds the character at `offset`."""
    return bisect_right(spans, offset, key=lambda span: span[0]) - 1


class OovFinder:
    """Finds unknown words by a marker or a list if there is one, and otherwise by their script.

    A word for which `look_up` finds a spelling is never taken for an identifier.
    """

    def __init__(
        self,
        scripts: Sequence[str],
        prefix: str = "",
        suffix: str = "",
        look_up: Callable[[str], Sequence[str]] = lambda _: (),
    ) -> None:
        if len(f"x{prefix}{suffix}x".split()) > 1:
            raise UsageError("the prefix and the suffix of unknown words cannot hold a space")
        self._prefix, self._suffix = prefix, suffix
        self._look_up = look_up
        self._patterns = _script_patterns(scripts) if scripts else None
        self._has_warned = False

    def find(self, line: OutputLine) -> list[OovSpan]:
        """The line's unknown words, in order. Of two that overlap, the first is kept."""
        found, subwords = list(_unks(line)), SubwordLine(line.text)
        if self._prefix or self._suffix:
            marked = _marked(line.text, self._prefix, self._suffix)
            found += (oov for oov in marked if not self._is_plain_word(line, oov))
        if line.unknowns is not None:
            found += _listed(line.text, line.unknowns)
        elif not (self._prefix or self._suffix):
            for oov in self._in_script(subwords.joined):
                start, end = subwords.in_line(oov.start, oov.end)
                found.append(oov._replace(start=start, end=end))
        kept: list[OovSpan] = []
        for oov in sorted(found, key=lambda oov: oov.start):
            if not kept or oov.start >= kept[-1].end:
                kept.append(oov)
        return kept if subwords.joined == line.text else _as_whole_words(kept, subwords)

    def _is_plain_word(self, line: OutputLine, oov: OovSpan) -> bool:
        """Whether a word only happens to start with the marker's letters, as UNKNOWN does."""
        whole = line.text[oov.start : oov.end]
        is_one_word = whole.isupper() or whole.islower() or whole.istitle()
        if not (is_one_word and whole.isascii() and whole.isalpha()):
            return False
        if beside := [*(line.source or ()), *(line.unknowns or ())]:
            return normalize(oov.word) not in map(normalize, beside)
        from wordfreq import word_frequency

        is_plain = word_frequency(whole, "en") > 0
        if not self._has_warned:
            self._has_warned = True
            _log.warning(
                "%s may be a marked word or a plain one, and was %s; --source or "
                "--unknowns settles such words",
                *(whole, "left as it is" if is_plain else "taken for a marked one"),
            )
        return is_plain

    def _in_script(self, text: str) -> Iterator[OovSpan]:
        if self._patterns is None:
            raise UsageError(
                "this model's two languages share a script, so unknown words cannot be told by "
                "it; give Moses' marker with --prefix, or its list with --unknowns"
            )
        letter, any_word = self._patterns
        if letter.search(text):
            for match in any_word.finditer(_without_protected(text)):
                word = match["word"]
                # In a script with case, a word with digits is a code, such as H1N1.
                if not word or (has_case(word) and _touches_digit(match)):
                    continue
                if not is_camel_case_code(word) or self._look_up(word):
                    kind: OovKind = "marked" if match["marker"] else "script"
                    yield OovSpan(
                        start=match.start(), end=match.end(), word=unescape(word), kind=kind
                    )


def _without_protected(text: str) -> str:
    """The text with blanks for all that is protected, but for the escapes that a word may hold."""
    parts, done = [], 0
    for start, end, _ in protected_spans(text):
        is_in_word = text[start:end] in ("&apos;", "&quot;") and script_of(text[start - 1 : start])
        if is_in_word != "Hebrew":
            parts += [text[done:start], " " * (end - start)]
            done = end
    return "".join([*parts, text[done:]])


def _as_whole_words(oovs: Iterable[OovSpan], subwords: SubwordLine) -> list[OovSpan]:
    """Leave the subword marks out of each span, and join the spans that are pieces of one word."""
    whole: list[OovSpan] = []
    for oov in oovs:
        start, end = subwords.in_joined(oov.start), subwords.in_joined(oov.end)
        if start == end:
            continue
        word = oov.word.removeprefix("▁").removesuffix("@@")
        if whole and subwords.in_joined(whole[-1].end) == start:
            oov = whole.pop()
            start, word = subwords.in_joined(oov.start), oov.word + word
        start, end = subwords.in_line(start, end)
        whole.append(oov._replace(start=start, end=end, word=word))
    return whole


def _marked(text: str, prefix: str, suffix: str) -> Iterator[OovSpan]:
    n_before, n_after = len(prefix), len(suffix)
    for match in TOKEN.finditer(text) if prefix in text else ():
        start, end = match.span()
        # Detokenising may have put punctuation against the marked word.
        while start < end and not text[start].isalnum() and not text.startswith(prefix, start):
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
            yield OovSpan(start=start, end=end, word=unescape(word), kind="marked")


def _script_patterns(scripts: Sequence[str]) -> tuple[regex.Pattern[str], regex.Pattern[str]]:
    """Patterns for a letter of the scripts, and for a word in them."""
    letter = rf"(?:{script_class(scripts)}(?<=\p{{L}}))"
    run = rf"(?:{letter}|[\p{{M}}\p{{Lm}}{JOINERS}])*+"
    inside = rf"{word_mark_pattern()}|(?<=\p{{Hebrew}})&(?:apos|quot);(?=\p{{Hebrew}})"
    marker = "" if "Latin" in scripts else rf"(?<![A-Za-z]){_MOSES_PREFIX}"
    word = rf"(?P<word>{letter}{run}(?:(?:{inside}){run})*+)"
    return regex.compile(letter), regex.compile(rf"&(?:apos|quot);|(?P<marker>{marker})?{word}")


def _touches_digit(match: regex.Match[str]) -> bool:
    start, end = match.span("word")
    return match.string[start - 1 : start].isdigit() or match.string[end : end + 1].isdigit()


def _listed(text: str, unknowns: Sequence[str]) -> Iterator[OovSpan]:
    """Moses lists words with their escapes and any factors after a bar, but with no marker."""
    words = {normalize(unescape(word.split("|")[0] or word)) for word in unknowns}
    for match in TOKEN.finditer(text) if words else ():
        token = match[0]
        if normalize(unescape(token)) in words:
            yield OovSpan(*match.span(), word=unescape(token), kind="listed")
        elif not token.isalpha():
            for part, start, end in tokenize(token):
                if normalize(part) in words:
                    yield OovSpan(
                        start=match.start() + start,
                        end=match.start() + end,
                        word=part,
                        kind="listed",
                    )
    for oov in _marked(text, _MOSES_PREFIX, "") if words else ():
        if normalize(oov.word) in words:
            yield oov


def _unks(line: OutputLine) -> Iterator[OovSpan]:
    if matches := list(UNK.finditer(line.text)):
        spans = token_spans(line.text)
        places = [position_of(spans, match.start()) for match in matches]
        for match, (word, origin) in zip(matches, explain_unks(line, places), strict=True):
            yield OovSpan(*match.span(), word=word, kind="unk", origin=origin)
