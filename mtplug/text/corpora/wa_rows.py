"""Links as the shared tasks of 2003 and 2005 list them (Mihalcea and Pedersen 2003).

A row is `sentence source target [S|P] [confidence]`. All three count from 1, and position 0 is
the empty word.
"""

import logging
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from mtplug._wording import counted
from mtplug.text.lines import line_error, name_of

_MAX_SENTENCES = 1_000_000
_ROW = re.compile(
    r"\s*([0-9]{1,9})\s+([0-9]{1,9})\s+([0-9]{1,9})(?:\s+([SPsp]))?(?:\s+[0-9.][0-9.eE+-]*)?\s*"
)
_log = logging.getLogger(__name__)


def is_wa_row(line: str) -> bool:
    return bool(_ROW.fullmatch(line))


def pharaoh_lines(source: object, rows: Iterable[str]) -> Iterator[str]:
    """A line of 0-based links for each sentence up to the last. The rows may be in any order."""
    links: defaultdict[int, list[str]] = defaultdict(list)
    for number, row in enumerate(rows, 1):
        if not row.strip():
            continue
        match = _ROW.fullmatch(row)
        if match is None:
            raise line_error(source, number, f"expected a row such as '1 2 3 S', not {row[:50]!r}")
        sentence, i, j = map(int, match.group(1, 2, 3))
        if not 0 < sentence <= _MAX_SENTENCES:
            problem = f"sentences are numbered from 1 to {_MAX_SENTENCES:,}, not {sentence}"
            raise line_error(source, number, problem)
        mark = "?" if match[4] in ("P", "p") else "-"
        links[sentence] += [f"{i - 1}{mark}{j - 1}"] if i and j else []
    last = max(links, default=0)
    if len(links) < last:
        _log.warning(
            "%s has no row for %s of the first %s; sentence N is taken to be line N of the text",
            *(name_of(source), counted(last - len(links), "sentence"), f"{last:,}"),
        )
    return (" ".join(links.get(sentence, ())) for sentence in range(1, last + 1))
