"""GIZA++'s alignment files, such as A3.final: three lines for each sentence pair."""

import heapq
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from mtplug._errors import InputError, UsageError
from mtplug.text.corpora.links import Link
from mtplug.text.corpora.parallel import split_tokens
from mtplug.text.lines import Text, check_one_stdin, line_error, name_of, read_lines

_HEADER = re.compile(
    r"# Sentence pair \(([0-9]{1,12})\) source length ([0-9]{1,9}) target length ([0-9]{1,9}) "
    r"alignment score : (\S+)"
)
_WORD = re.compile(r"(?<![^ ])[^ ]+ \(\{ ((?:[0-9]{1,9} )*)\}\) ")


class A3Record(NamedTuple):
    """A sentence pair's number from 1, and its (given, observed) positions from 0."""

    number: int
    n_given: int
    n_observed: int
    score: float
    links: list[Link]


def read_giza_links(*files: Text, reverse: bool = False) -> Iterator[list[Link]]:
    """Yield each sentence pair's 0-based (source, target) links from GIZA++'s alignment files.

    Args:
        files: One A3.final file, or all the parts that MGIZA++'s threads wrote, in any order.
        reverse: GIZA++'s source was the target language, so each link is turned round.
    """
    if not files:
        raise UsageError("give at least one alignment file")
    check_one_stdin(*files)
    records = read_records(files)
    return (sorted((j, i) if reverse else (i, j) for i, j in each.links) for each in records)


def read_records(parts: Sequence[Text]) -> Iterator[A3Record]:
    """Merge the parts by sentence number. A gap would shift all later lines, so it is an error."""
    expected, names = 0, ", ".join(map(name_of, parts))
    for expected, record in enumerate(heapq.merge(*map(_read_part, parts)), 1):
        if record.number != expected:
            problem = f"{record.number} stands twice"
            if record.number > expected:
                problem = f"{expected} is missing"
            raise InputError(f"sentence pair {problem} in {names}; give each part of one run once")
        yield record
    if not expected:
        raise InputError(f"there are no sentence pairs in {names or 'the output of mgiza'}")


def _read_part(text: Text) -> Iterator[A3Record]:
    lines = enumerate((" ".join(split_tokens(line)) for line in read_lines(text)), 1)
    for number, line in lines:
        if not line:
            continue
        header = _HEADER.fullmatch(line)
        if header is None:
            raise line_error(text, number, f"expected '# Sentence pair (N) ...', not {line[:50]!r}")
        pair_number, n_given, n_observed = map(int, header.groups()[:3])
        next(lines, None)
        _, words = next(lines, (0, ""))
        groups = _WORD.findall(words + " ")
        links = [(i, int(j) - 1) for i, group in enumerate(groups[1:]) for j in group.split()]
        if len(groups) != n_given + 1 or not all(0 <= j < n_observed for _, j in links):
            problem = f"expected NULL and {n_given} words, with positions from 1 to {n_observed}"
            raise line_error(text, number + 2, problem)
        yield A3Record(
            number=pair_number,
            n_given=n_given,
            n_observed=n_observed,
            score=_score(header[4]),
            links=links,
        )


def _score(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan


def format_record(
    number: int, given: Sequence[str], observed: Sequence[str], links: Iterable[Link], score: float
) -> str:
    """The three lines, without the last line break. An observed word has at most one link."""
    owners = {j: i + 1 for i, j in links}
    positions = [""] * (len(given) + 1)
    for j in range(len(observed)):
        positions[owners.get(j, 0)] += f"{j + 1} "
    words = zip(("NULL", *given), positions, strict=True)
    return (
        f"# Sentence pair ({number}) source length {len(given)} target length {len(observed)} "
        f"alignment score : {score:g}\n"
        + "".join(f"{word} " for word in observed)
        + "\n"
        + "".join(f"{word} ({{ {linked}}}) " for word, linked in words)
    )
