"""Word links in Pharaoh format: a line of `source-target` positions per sentence pair."""

import operator
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any, NamedTuple, TypeAlias

from mtplug.text.lines import Text, as_file, line_error, read_lines

Link: TypeAlias = tuple[int, int]
# A Pharaoh file or its lines, or each sentence's (source, target) positions.
Links: TypeAlias = Text | Iterable[Iterable[Link]]

MAX_POSITION = 999_999_999
_LINK = re.compile(r"([0-9]{1,9})([-?pP])([0-9]{1,9})")
_SURE_LINKS = re.compile(r"\s*(?:[0-9]{1,9}-[0-9]{1,9}(?:\s+|\Z))*")


class GoldLinks(NamedTuple):
    """One sentence's links. Each sure link is also among the possible ones."""

    sure: frozenset[Link]
    possible: frozenset[Link]


def read_links(links: Links, *, one_based: bool = False) -> Iterator[list[Link]]:
    """Yield each sentence's links, sure or possible, 0-based and in the order given."""
    for number, item in enumerate(_items(links), 1):
        if isinstance(item, str) and not one_based and _SURE_LINKS.fullmatch(item):
            positions = map(int, item.replace("-", " ").split())
            yield list(zip(positions, positions, strict=True))
        else:
            yield [link for link, _ in _parse(links, number, item, one_based)]


def read_gold_links(links: Links, *, one_based: bool = False) -> Iterator[GoldLinks]:
    """Yield each sentence's sure (`i-j`) and possible (`i?j` or `ipj`) links, 0-based."""
    for number, item in enumerate(_items(links), 1):
        parsed = _parse(links, number, item, one_based)
        yield GoldLinks(
            sure=frozenset(link for link, is_sure in parsed if is_sure),
            possible=frozenset(link for link, _ in parsed),
        )


def format_links(links: Iterable[Link], *, one_based: bool = False) -> str:
    """One sentence's 0-based links as a line, in the order given."""
    return " ".join([f"{i + one_based}-{j + one_based}" for i, j in links])


def _items(links: Any) -> Iterator[Any]:
    if as_file(links) or isinstance(links, bytes) or not isinstance(links, Iterable):
        return read_lines(links)
    items = iter(links)
    first = list(islice(items, 1))
    rejoined = chain(first, items)
    return read_lines(rejoined) if first and isinstance(first[0], str) else rejoined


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
        raise line_error(source, number, f"expected a link such as 0-1 or 0?1, not {token[:50]!r}")
    return int(match[1]), int(match[3]), match[2] == "-"
