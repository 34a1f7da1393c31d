"""Word links in Pharaoh format: a line of `source-target` positions per sentence pair."""

import json
import logging
import operator
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple, TypeAlias

from mtplug.text.corpora.numbering import REMEDY, without_numbers
from mtplug.text.corpora.wa_rows import is_wa_row, pharaoh_lines
from mtplug.text.lines import Text, as_file, line_error, read_lines

Link: TypeAlias = tuple[int, int]
# A Pharaoh file or its lines, or each sentence's (source, target) positions.
Links: TypeAlias = Text | Iterable[Iterable[Link]]

MAX_POSITION = 999_999_999
_LINK = re.compile(r"([0-9]{1,9})([-?pP])([0-9]{1,9})(?::[01](?:\.[0-9]+)?(?:e-[0-9]+)?)?")
_SURE_LINKS = re.compile(r"\s*(?:[0-9]{1,9}-[0-9]{1,9}(?:\s+|\Z))*")
_MIN_LINKS_TO_JUDGE = 50  # Fewer links may lack position 0 by chance. Set by judgement.
_log = logging.getLogger(__name__)


class GoldLinks(NamedTuple):
    """One sentence's links. Each sure link is also among the possible ones."""

    sure: frozenset[Link]
    possible: frozenset[Link]


class LinkReader:
    """Links in any of their forms: Pharaoh or JSON lines, shared tasks' rows, or lists.

    It can be read once. `has_rows` is known when the first sentence has come out.
    """

    def __init__(self, links: Links, *, one_based: bool = False) -> None:
        self._links, self._one_based = links, one_based
        self.has_rows = False  # Such a file cannot show that its last sentences have no links.

    def links(self) -> Iterator[list[Link]]:
        """Yield each sentence's links, sure or possible, 0-based and in the order given."""
        for number, item in enumerate(self._items(), 1):
            if isinstance(item, str) and not self._one_based and _SURE_LINKS.fullmatch(item):
                positions = map(int, item.replace("-", " ").split())
                yield list(zip(positions, positions, strict=True))
            else:
                yield [link for link, _ in _parse(self._links, number, item, self._one_based)]

    def gold(self) -> Iterator[GoldLinks]:
        """Yield each sentence's sure (`i-j`) and possible (`i?j` or `ipj`) links, 0-based."""
        for number, item in enumerate(self._items(), 1):
            parsed = _parse(self._links, number, item, self._one_based)
            yield GoldLinks(
                sure=frozenset(link for link, is_sure in parsed if is_sure),
                possible=frozenset(link for link, _ in parsed),
            )

    def all_gold(self) -> list[GoldLinks]:
        """Every sentence's gold links, with a warning if they seem to need `one_based`."""
        answers = list(self.gold())
        if not (self._one_based or self.has_rows):
            warn_if_one_based(answers)
        return answers

    def _items(self) -> Iterator[Any]:
        links: Any = self._links
        if as_file(links) or isinstance(links, bytes) or not isinstance(links, Iterable):
            items = read_lines(links)
        else:
            items = iter(links)
        first = list(islice(items, 1))
        if not (first and isinstance(first[0], str)):
            return chain(first, items)
        lines = chain(first, items) if as_file(links) else read_lines(chain(first, items))
        if is_wa_row(first[0]):
            self.has_rows, self._one_based = True, False  # Rows always count from 1.
            return pharaoh_lines(links, lines)
        if first[0].startswith("{"):
            return (_links_in_json(links, number, line) for number, line in enumerate(lines, 1))
        return without_numbers(links, lines)


def read_links(links: Links, *, one_based: bool = False) -> Iterator[list[Link]]:
    """Yield each sentence's links, sure or possible, 0-based and in the order given."""
    return LinkReader(links, one_based=one_based).links()


def read_gold_links(links: Links, *, one_based: bool = False) -> Iterator[GoldLinks]:
    """Yield each sentence's sure and possible links, 0-based."""
    return LinkReader(links, one_based=one_based).gold()


def read_all_gold(gold: Links, *, one_based: bool = False) -> list[GoldLinks]:
    """Every sentence's gold links, with a warning if they seem to need `one_based`."""
    return LinkReader(gold, one_based=one_based).all_gold()


def warn_if_one_based(gold: Sequence[GoldLinks]) -> None:
    """Warn of gold links that were read as counting from 0, but seem to count from 1."""
    n_links = sum(len(answer.possible) for answer in gold)
    has_zero = any(0 in link for answer in gold for link in answer.possible)
    if n_links >= _MIN_LINKS_TO_JUDGE and not has_zero:
        _log.warning("no gold link has position 0; if they count from 1, give --one-based-gold")


def format_links(links: Iterable[Link], *, one_based: bool = False) -> str:
    """One sentence's 0-based links as a line, in the order given."""
    return " ".join([f"{i + one_based}-{j + one_based}" for i, j in links])


def _links_in_json(source: object, number: int, line: str) -> list[Any]:
    """The positions in a line that `align --format json` wrote."""
    try:
        return list(json.loads(line)["links"]) if line.strip() else []
    except (ValueError, LookupError, TypeError, RecursionError):
        problem = 'expected a JSON object with "links", as `align --format json` writes'
        raise line_error(source, number, problem) from None


def _parse(source: object, number: int, item: Any, one_based: bool) -> list[tuple[Link, bool]]:
    if isinstance(item, str):
        found = [
            _parse_link(source, number, token) for token in item.removeprefix("\ufeff").split()
        ]
    else:
        try:
            found = [(operator.index(i), operator.index(j), True) for i, j in item]
        except (TypeError, ValueError):
            problem = "expected a list of (source, target) positions for each sentence"
            raise line_error(source, number, problem) from None
    for i, j, _ in found:
        if min(i, j) < one_based or max(i, j) > MAX_POSITION:
            problem = f"the link {i}-{j} is out of range; positions count from {one_based:d}"
            raise line_error(source, number, problem)
    return [((i - one_based, j - one_based), is_sure) for i, j, is_sure in found]


def _parse_link(source: object, number: int, token: str) -> tuple[int, int, bool]:
    match = _LINK.fullmatch(token)
    if match is None:
        problem = f"expected a link such as 0-1 or 0?1, not {token[:50]!r}"
        if token.isdigit():
            problem += f"; if each line starts with its number, cut that off or give {REMEDY}"
        raise line_error(source, number, problem)
    return int(match[1]), int(match[3]), match[2] == "-"
