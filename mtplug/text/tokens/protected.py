"""The parts of a line that are not prose, and that no command may translate or respell.

Every pattern starts only at the edge of a word or has a bounded length, so time is linear.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import Literal, NamedTuple, TypeAlias

import regex

from mtplug.text.tokens.tokenize import TAG, VERBATIM

# Markup takes no place in the sentence. A placeholder stands in it like a word. ICU is the
# syntax around the branches of a plural or a select; it is markup too.
SpanKind: TypeAlias = Literal["markup", "icu", "placeholder"]

_EDGE = r"(?<![A-Za-z0-9_])"
_END = r"(?![A-Za-z0-9_])"
_NAME = r"[A-Za-z_][A-Za-z0-9_]{0,63}"
_SEGMENT = r"[A-Za-z0-9_~$-]{1,64}(?:\.[A-Za-z0-9_-]{1,64}){0,9}"  # Of a path.
_ESC = r"(?:\x1b|\\(?:e|033|x1[bB]|u001[bB]))"

_CODE = (
    r"<(?P<element>(?i:code|kbd|samp|tt|var|pre|script|style))(?:\s[^<>]{0,200})?>"
    r"(?s:(?!<(?P=element)\b).){0,2000}?</(?P=element)>"
    # The edges tell code from the grave accents that some writers type for opening quotes.
    r"|(?<![`\w])(?P<ticks>`{1,3})(?!`)(?:[^`]{1,500}+(?<!\s)|\ [^`]{1,500}+)(?P=ticks)(?![`\w])"
)
_MARKUP = (
    rf"{TAG}|</?[0-9]{{1,3}}\ ?/?>"  # Numbered tags are those of react-i18next.
    r"|\[/?(?:[bius]|url|color|size|quote)(?:=[^\[\]\s]{1,200})?\]"  # BBCode.
    r"|\{\\[^{}]{1,500}\}|\{%[^{}]{1,500}%\}|\{\#[^{}]{1,500}\#\}"  # Subtitles and templates.
    r"|<(?:input|button|option|select|details|video|audio)(?:\ [a-z]{1,20}){1,9}\ ?/?>"
    r"|!\[(?=[^\[\]]{0,200}\]\()|\]\((?=[^\s()]{0,200}[!-'*-~])[^\s()]{1,500}\)"  # Markdown.
    # A terminal's colours, links and titles, character sets, and saved cursor.
    rf"|{_ESC}(?:\[[0-9:;?]{{0,40}}[A-Za-z]|\([AB0]|[78]"
    rf"|\][0-9]{{1,4}};[^\x07\x1b\\]{{0,500}}+(?:\x07|\\a|\\007|{_ESC}\\{{1,2}}))"
    r"|\\[A-Za-z]{3,30}(?=\{)|\\[nrtN]"
)
_ESCAPE = (
    r"\\(?:u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|x[0-9A-Fa-f]{2}|[0-7]{1,3}|[A-Za-z]{1,30})"
    r"|\\[!-/:-@\[-`{-~]"
)
_PRINTF = (
    rf"%\#@{_NAME}@|%[A-Z_]{{2,40}}%|%%|%\{{\w{{1,50}}\}}"
    rf"|%[a-z][A-Za-z0-9_.]{{1,40}}%(?![A-Za-z0-9%])"  # Symfony's %user_name%.
    r"|(?<![0-9])%(?:[0-9]{1,2}\$|\(\w{1,50}\)|<\w{1,50}>)?[-+\#0']{0,3}(?:[0-9]{1,3}|\*)?"
    r"(?:\.(?:[0-9]{1,3}|\*))?(?:@|[A-Za-z][a-z]{0,9}[0-9]{0,2})"
)
_DATE_FIELD = r"(?:d{1,2}|DD|M{1,4}|yy|yyyy|YY|YYYY|HH|hh|mm|ss)"
_DATE_WITH_SPACES = (
    r"(?:EEEE?,?\ )?(?:(?:dd?|DD?)\ MMMM?|MMMM?\ (?:dd?|DD?)|MMMM?(?=\ [yY]{2}))"
    r"(?:,?\ (?:yyyy|yy?|YYYY|YY))?"
)
_VARIABLE = (
    r"\{\{\{?[^{}]{1,200}\}\}\}?|\$\{[^{}]{1,200}\}|\$t\([^()]{1,200}\)"
    # {0:N2}, {name!r}, { $name }, {n, number, ::currency/INR}
    r"|\{\s{0,9}[$A-Za-z0-9_.\[\]-]{0,64}\s{0,9}(?:[:!][!-z|~ ]{1,50})?\}"
    r"|\{\s{0,9}\w{1,64}\s{0,9},\s{0,9}[a-z]{4,10}\s{0,9}(?:,[^{}]{1,100})?\}"
    r"|\{[0-9]{1,3},\ ?-?[0-9]{1,3}(?::[!-z|~ ]{1,50})?\}"  # .NET's {0,-10}.
    # The ranges of plural forms in Laravel, Symfony and i18next.
    r"|(?<![^|])[\[\]](?:[0-9]{1,9}|\*|-Inf),\ ?(?:[0-9]{1,9}|\*|\+?Inf)[\[\]]"
    r"|(?:\];|(?<!.))\([0-9]{1,9}(?:-(?:[0-9]{1,9}|inf))?\)\[|\];$"
    rf"|{_EDGE}(?=[dDMyYHh]{{2}}|[hH]:)(?:[hH]|{_DATE_FIELD})(?:[/.:-]{_DATE_FIELD}){{1,2}}"
    rf"(?:(?<=mm|ss)\ a)?{_END}|{_EDGE}{_DATE_WITH_SPACES}{_END}"
    rf"|{_EDGE}\${_NAME}(?:\$|(?:/\.?{_SEGMENT}){{0,30}})|@(?:\.[a-z]{{1,12}})?:{_NAME}(?:\.{_NAME}){{0,9}}"
    rf"|(?<!\S):[a-z][a-z_]{{1,40}}:?|\([&_][A-Za-z0-9]\)"
)
_FOLDER = r"[\w.~$-]{1,64}+"  # In any script.
_FILE = (
    rf"{_EDGE}[A-Za-z]:\\{{1,2}}(?:{_FOLDER}(?:\ [A-Z0-9(][\w()]{{0,30}}){{0,3}}\\{{1,2}}){{0,30}}"
    rf"\.?[\w~$-]{{1,64}}(?:\.[A-Za-z0-9_-]{{1,64}}){{0,9}}"
    rf"|{_EDGE}\\(?:\\{{1,2}}\.?{_SEGMENT}){{1,30}}"
    rf"|(?<![\w/.<])(?:~|\.\.?)?/(?:{_FOLDER}/){{1,30}}[\w-]{{1,64}}+(?:\.[A-Za-z0-9]{{1,9}}){{1,3}}"
    rf"|(?<![\w/.<])(?:~|\.\.?)?(?:/\.?{_SEGMENT}){{1,30}}(?<=[A-Za-z0-9])(?<!/[0-9]+)"
    # Both a file name and a bare domain end in a stop and a few small letters.
    rf"|(?<![\w.-])(?:[A-Za-z0-9_.-]{{1,64}}/){{0,9}}(?:[A-Za-z0-9_-]{{1,64}}\.){{1,9}}"
    r"(?:[a-z][a-z0-9]{1,9}|(?<=\w\w\.)[ch]|(?<=[A-Z_0-9]{3}\.)[A-Z]{2,4}|7z"
    rf"|(?i:com|org|net|edu|gov|jpe?g|png|gif|pdf|txt|docx?|xlsx?|csv|zip|exe|mp[34])){_END}"
    rf"|(?<![\w-])[\w-]{{1,64}}+\.[a-z][a-z0-9]{{1,3}}(?!\w)"
    rf"|(?<![^\s(\"'])\*?\.[a-z][a-z0-9]{{1,15}}{_END}"
    rf"|{_EDGE}(?:(?:text|image|audio|video|application)/[a-z][a-z0-9+-]{{1,40}}"
    r"|[a-z]{2,40}(?:/[a-z][a-z0-9_-]{1,40}){2,30}"
    rf"|localhost:[0-9]{{1,5}}|(?:mailto|tel):(?=[A-Za-z0-9+]))"
)
_CALL = (
    rf"{_EDGE}(?:{_NAME}(?:\.|::)){{0,5}}"
    rf"(?:{_NAME}\(\)|[a-z_][A-Za-z0-9_]{{0,63}}\((?!e?s\))[ -'*-~]{{1,80}}\));?"
)
# System.IO.File and user.getName, but not J.R.R.Tolkien or St.Petersburg.
_QUALIFIED_NAME = (
    rf"(?<![\w.])(?:[A-Za-z]{{3,40}}+(?:\.[A-Za-z]{_NAME}){{1,9}}\.[A-Z][a-z]{_NAME}"
    rf"|[A-Za-z]{{3,40}}+(?:\.{_NAME}){{0,9}}\.[A-Za-z][a-z]{{1,40}}[A-Z]{_NAME})"
)
_TECHNICAL_TERM = (
    r"(?<!\w)(?:(?i:ctrl|alt|shift|cmd|win|meta|super|option)(?:\+[A-Za-z0-9]{1,9}){1,3}"
    r"|Ctrl-(?:Alt-|Shift-)?(?:[A-Z]|Del)|C\+\+|[CF]\#|(?:ASP|VB)?\.NET|UTF-(?:8|16|32)"
    r"|v?[0-9]{1,4}(?:\.[0-9]{1,4}){2}-(?:alpha|beta|rc|dev|SNAPSHOT)[0-9]{0,3})(?![A-Za-z0-9])"
)
_IDENTIFIER = (
    rf"{_EDGE}(?:{_NAME}(?:(?:::{_NAME}){{1,9}}|=[A-Za-z0-9_]{{1,64}})"
    r"|[a-z0-9]{1,40}(?:_[a-z0-9]{1,40}){1,9}|[A-Z0-9]{1,40}(?:_[A-Z0-9]{1,40}){1,9}"
    r"|__[a-z]{1,40}__|[a-z]{3,40}(?:[A-Z][a-z]{1,40}){1,9}"  # iPhone and deVries are names.
    rf"|[0-9A-Fa-f]{{8}}(?:-[0-9A-Fa-f]{{4}}){{3}}-[0-9A-Fa-f]{{12}}){_END}"
    rf"|(?<!\S)(?:-[A-Za-z0-9?],\ )?--[a-z][a-z0-9-]{{1,40}}|(?<=[a-z]\ )-[a-z]{{1,3}}(?![\w-])"
)
_EMOTICON = r"(?<!\S)[:;]-?[()DP](?!\w)"
_NUMERAL = r"(?=[MDCLXVI])M{0,3}(?:C[MD]|D?C{0,3})(?:X[CL]|L?X{0,3})(?:I[XV]|V?I{0,3})(?<=[A-Z])"
_ROMAN_NUMERAL = (
    r"(?<![\w'’]|[A-Za-z][.&-])"
    # A single letter may be an initial, and I may be the English pronoun.
    r"(?![LCDM]\b|[IVX]\.\ ?[A-Z][a-z.]|"
    r"I,?\ ['’]?\p{Latin}|(?<=\b[a-z]{1,20},?\ )I\b)"
    rf"{_NUMERAL}(?:-{_NUMERAL})?(?!\w|['’&.-][A-Za-z])"
)

_SELECTOR = r"\s{0,200}(?:=-?[0-9.]{1,20}|[\w-]{1,64})\s{0,200}\{"
_CHOICE = (
    r"\{\s{0,200}[\w.]{1,64}\s{0,200},\s{0,200}(?:plural|selectordinal|select)\s{0,200},"
    rf"(?:\s{{0,200}}offset\s?:\s?[0-9]{{1,9}})?{_SELECTOR}"
)
# These two only save time. All that is protected has a trigger before its first space or just after
# it, and none of it starts at a space or in the middle of a word.
_TRIGGER = re.compile(
    r"[%{\\`<&$@#_/+\[\]=\x1b.:;(A-Z-]"  # `re` finds one class fastest. The rest looks back at it.
    r"(?:(?<![.:;(A-Z-])|(?<=--|\S\(|[:;]-)|(?<=[.:;(-])[A-Za-z]|(?<=[:;])[()]|(?<=\.)7z"
    r"|(?<=[a-z]:)[0-9+]|(?<=[a-z][A-Z])|(?<=[MDCLXVI])\b|(?<=-)[0-9A-Fa-f]{4}-"
    r"|(?<=UTF-)|(?<=d M|D M)|(?<=EEE)|(?<=-)[0-9?], --)"
)
_POSSIBLE_START = r"(?!\ |(?<=[a-z])[a-z]|[^\x00-\x7f](?<=\w.))"


class Span(NamedTuple):
    """`line[start:end]` must stay as it is."""

    start: int
    end: int
    kind: SpanKind


def protected_spans(line: str) -> Iterator[Span]:
    """Tags, placeholders, escapes, code, addresses, file names and Roman numerals, in order."""
    position = depth = 0  # The depth counts the ICU branches that are open.
    while match := _next_match(line, position, is_in_branch=depth > 0):
        found, position = match.lastgroup, match.end()
        depth += (found == "choice") - (found == "last_branch")
        kind: SpanKind = "markup" if found == "markup" else "placeholder"
        is_icu = found in ("choice", "next_branch", "last_branch")
        yield Span(start=match.start(), end=position, kind="icu" if is_icu else kind)


def _next_match(line: str, position: int, *, is_in_branch: bool) -> regex.Match[str] | None:
    if not is_in_branch:
        if not (trigger := _TRIGGER.search(line, position)):
            return None
        position = max(position, line.rfind(" ", position, max(trigger.start() - 1, 0)))
    return _pattern(is_in_branch=is_in_branch).search(line, position)


def is_protected(text: str) -> bool:
    """Whether all of `text` is one protected span."""
    first = next(protected_spans(text), None)
    return first is not None and first.end - first.start == len(text)


@cache
def _pattern(*, is_in_branch: bool) -> regex.Pattern[str]:
    in_branch = (
        rf"(?P<next_branch>\}}{_SELECTOR})|(?P<last_branch>\}}\s{{0,200}}\}})"
        r"|(?P<count>\#|''|'[{}][^']{0,200}')|"
    )
    return regex.compile(
        rf"{_POSSIBLE_START}(?:{in_branch if is_in_branch else ''}(?P<choice>{_CHOICE})"
        rf"|(?P<code>{_CODE})|(?P<markup>{_MARKUP})|(?P<placeholder>{_PRINTF}|{_VARIABLE}"
        rf"|(?:{_EDGE}|(?![A-Za-z0-9]))(?:{VERBATIM})"
        rf"|{_CALL}|{_QUALIFIED_NAME}|{_TECHNICAL_TERM}|{_FILE}|{_IDENTIFIER}"
        rf"|{_ESCAPE}|{_EMOTICON}|{_ROMAN_NUMERAL}))"
    )
