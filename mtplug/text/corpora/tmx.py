"""Sentence pairs from a translation memory in TMX, read as a stream."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from html.entities import html5
from itertools import chain
from typing import TypeAlias
from xml.parsers import expat

from mtplug._errors import InputError
from mtplug._wording import counted, listed
from mtplug.text.lines import MAX_LINE_LENGTH, Text, line_error, name_of, read_pieces

_SAMPLE_SIZE = 1000  # The languages are judged from this many units. Set by judgement.
_START = re.compile(r"\s*<(?:\?xml\s|!DOCTYPE\s|!--|tmx[\s>])")
# These hold the codes of the original format, and any footnote or the like (<sub>) inside those.
_CODES = frozenset({"bpt", "ept", "it", "ph", "ut", "sub"})
_PLACEHOLDER = "\0"  # Marks a <ph>, which may stand for a line break. No XML has this character.
_PLACEHOLDER_BEFORE_WORD = re.compile(r"\0(?=\w)")
_SPACES = re.compile(r"[ \t\r\n]{2,}|[\t\r\n]")
# XML forbids control characters, but translation tools write them.
_CONTROL = re.compile(
    r"[\0-\x08\x0b\x0c\x0e-\x1f]|&#(?:x0{0,3}(?i:[0-8bcef]|1[0-9a-f])|0?[0-8]|1[124-9]|2\d|3[01]);"
)
_MAX_REFERENCE_LENGTH = 9  # Of those in that pattern.
_log = logging.getLogger(__name__)

_Unit: TypeAlias = dict[str, str]  # A segment for each language code.


def is_xml(head: str) -> bool:
    """Whether a text that starts so is XML, and not a corpus whose first sentence has markup."""
    first_line = head.lstrip().partition("\n")[0].rstrip()
    is_pair = "<tmx" not in first_line and ("|||" in first_line or "\t" in first_line)
    return bool(_START.match(head)) and not is_pair


def read_tmx(text: Text, columns: Sequence[str | int]) -> Iterator[tuple[str, str]]:
    """Yield a pair for each translation unit. A language that a unit lacks gives an empty side."""
    parser = _Parser(text)
    units, sample, seen = parser.units(), list[_Unit](), set[str]()
    for unit in units:
        sample.append(unit)
        seen.update(unit)
        if len(sample) >= _SAMPLE_SIZE and len(seen) > 1:
            break
    if not sample:
        return
    languages = _Languages(sample)
    source, target = languages.sides(text, parser.source_language, columns)
    n_units, n_incomplete, counts = 0, 0, Counter[str]()
    for unit in chain(sample, units):
        segments = {languages.key(code): segment for code, segment in reversed(unit.items())}
        counts.update(segments.keys())
        n_units += 1
        n_incomplete += source not in segments or target not in segments
        yield segments.get(source, ""), segments.get(target, "")
    for side in (source, target):
        if not counts[side]:
            raise _unclear(text, f"has no segment in {side!r}", sorted(counts))
    if n_incomplete:
        _log.log(
            logging.WARNING if 2 * n_incomplete > n_units else logging.INFO,
            "%s: a side is empty in %s of %s, for lack of %s or %s",
            *(name_of(text), f"{n_incomplete:,}", counted(n_units, "unit"), source, target),
        )


class _Languages:
    """Regions are one language, unless a unit has two of them, as with zh-CN and zh-TW."""

    def __init__(self, sample: Sequence[_Unit]) -> None:
        bases = (Counter(code.partition("-")[0] for code in unit) for unit in sample)
        self._split = {base for counts in bases for base, n in counts.items() if n > 1}
        self._found = list(dict.fromkeys(self.key(code) for unit in sample for code in unit))

    def key(self, code: str) -> str:
        base = code.partition("-")[0]
        return code if base in self._split else base

    def sides(self, text: Text, declared: str, columns: Sequence[str | int]) -> list[str]:
        """The source and the target. By number, the declared source is the first language."""
        found = sorted(self._found, key=lambda language: language != self.key(declared))
        if not columns:
            if len(found) != 2:
                raise _unclear(text, f"has {counted(len(found), 'language')}", found)
            _log.info("%s: %s is taken as the source, and %s as the target", name_of(text), *found)
            return found
        numbered = dict(enumerate(found, 1))
        sides = [
            numbered.get(one, str(one)) if isinstance(one, int) else self.key(_code(one))
            for one in columns
        ]
        if sides[0] == sides[1]:
            raise _unclear(text, f"would have {sides[0]!r} on both sides", found)
        return sides


def _unclear(text: Text, problem: str, languages: Sequence[str]) -> InputError:
    among = f" of {listed(languages)[:300]}" if len(languages) > 1 else " languages"
    return InputError(f"{name_of(text)} {problem}; choose two{among} with --columns")


def _code(language: str) -> str:
    return language.strip().lower().replace("_", "-")


class _Parser:
    """Expat's events, made into units. No DTD is read, and no entity can be declared."""

    def __init__(self, text: Text) -> None:
        self.source_language = ""
        self._text = text
        self._finished: list[_Unit] = []
        self._unit: _Unit = {}
        self._language = ""
        self._parts: list[str] | None = None  # Of the segment, while one is open.
        self._length = self._n_open_codes = 0
        self._expat = expat.ParserCreate()
        self._expat.buffer_text = True
        self._expat.StartElementHandler = self._start_root
        self._expat.EndElementHandler = self._end
        self._expat.CharacterDataHandler = self._add
        self._expat.SkippedEntityHandler = self._add_entity
        self._expat.EntityDeclHandler = self._refuse_entity

    def units(self) -> Iterator[_Unit]:
        n_bytes = 0
        for piece in chain(_without_controls(read_pieces(self._text)), [None]):
            data = (piece or "") if n_bytes else (piece or "").lstrip()
            try:
                n_bytes += len(data.encode())
                self._expat.Parse(data, piece is None)
            except (expat.ExpatError, UnicodeError) as error:
                reason = str(error).partition(":")[0]
                raise self._error(f"the XML is damaged or cut short ({reason})") from None
            if n_bytes - self._expat.CurrentByteIndex > 2 * MAX_LINE_LENGTH:
                raise self._error("a tag or a comment is over 1 MB long")
            yield from self._finished
            self._finished.clear()

    def _error(self, problem: str) -> InputError:
        return line_error(self._text, self._expat.CurrentLineNumber, problem)

    def _start_root(self, name: str, _: dict[str, str]) -> None:
        if name.rpartition(":")[2] != "tmx":
            raise self._error(f"this XML is <{name[:50]}>, not <tmx>; export it as TMX")
        self._expat.StartElementHandler = self._start

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        if self._parts is not None:
            self._add(_PLACEHOLDER if name == "ph" else "")
            self._n_open_codes += name in _CODES
        elif name == "seg":
            self._parts, self._length = [], 0
        elif name == "tuv":
            self._language = _code(attributes.get("xml:lang") or attributes.get("lang", ""))
            if not self._language:
                raise self._error("a <tuv> has no xml:lang")
        elif name in ("header", "tu") and self.source_language in ("", "*all*"):
            self.source_language = _code(attributes.get("srclang", ""))

    def _end(self, name: str) -> None:
        name = name.rpartition(":")[2]
        if self._parts is None:
            if name == "tu":
                self._finished.append(self._unit)
                self._unit = {}
        elif name in _CODES:
            self._n_open_codes -= 1
        elif name == "seg" and not self._n_open_codes:
            segment = _PLACEHOLDER_BEFORE_WORD.sub(" ", "".join(self._parts))
            segment = _SPACES.sub(" ", segment.replace(_PLACEHOLDER, "")).strip(" ")
            self._unit.setdefault(self._language, segment)
            self._parts = None

    def _add(self, text: str) -> None:
        if self._parts is not None and not self._n_open_codes:
            self._parts.append(text)
            self._length += len(text)
            if self._length > MAX_LINE_LENGTH:
                raise self._error("a segment is over 1 MB long")

    def _add_entity(self, name: str, _is_parameter: bool) -> None:
        """An entity of the DTD, which is not read. Those of HTML are known without it."""
        if f"{name};" not in html5:
            raise self._error(f"the entity &{name[:50]}; is not known; write the text itself")
        self._add(html5[f"{name};"])

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise self._error(f"entities are never expanded, but {name[:50]!r} is declared; remove it")


def _without_controls(pieces: Iterable[str]) -> Iterator[str]:
    rest = ""
    for piece in pieces:
        text = rest + piece
        cut = text.rfind("&", -_MAX_REFERENCE_LENGTH)  # The next piece may finish this reference.
        text, rest = (text, "") if cut < 0 else (text[:cut], text[cut:])
        yield _CONTROL.sub(" ", text)
    yield rest
