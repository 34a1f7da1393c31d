"""Reading a dictionary, and keeping it in a model folder."""

import logging
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, islice

import numpy as np

from mtplug._arrays import Float32s
from mtplug._errors import InputError, UsageError
from mtplug._wording import counted
from mtplug.alignment.corpus.shards import splitter
from mtplug.text.lines import line_error, name_of
from mtplug.text.normalize import Normalizer
from mtplug.text.wordlists.cells import number_in
from mtplug.text.wordlists.layout import are_numbers
from mtplug.text.wordlists.reader import Columns, WordList, parse_columns, read_numbered_rows

MAX_WEIGHT = 1e6  # Any more would gain nothing, and sums of counts must stay finite.
_FLAG = "--dictionary-columns"
_SAMPLE_SIZE = 100  # Whether the third column has weights is judged from this many rows.

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Entries:
    """Distinct entries. Each side is normalised tokens, with a space between them."""

    sources: Sequence[str]
    targets: Sequence[str]
    weights: Float32s

    def __len__(self) -> int:
        return len(self.weights)

    def checksum(self) -> int:
        """Tells whether a checkpoint was made with these entries."""
        text = "\n".join([*self.sources, *self.targets]).encode("utf-8", "surrogatepass")
        return zlib.crc32(self.weights.tobytes(), zlib.crc32(text))


def read_entries(
    dictionary: WordList, columns: Columns, *, raw: bool, normalize: Normalizer
) -> Entries:
    """Read rows of source, target and perhaps weight. A repeated entry has its highest weight."""
    n_chosen = len(parse_columns(columns))
    if n_chosen not in (0, 2, 3):
        raise UsageError(
            "a dictionary's columns are its source, its target and perhaps its weights, "
            f"such as 2,1 or en,hi,score, not {columns!r}"
        )
    rows = read_numbered_rows(dictionary, columns=columns, flag=_FLAG)
    sample = list(islice(rows, _SAMPLE_SIZE))
    thirds = [row[2] for _, row in sample if len(row) > 2 and row[2]]
    has_weights = n_chosen == 3 or not thirds or are_numbers(thirds)
    if not has_weights:
        _log.info("%s: the third column has no weights, and is ignored", name_of(dictionary))
    split = splitter(raw=raw)

    @cache
    def phrase(cell: str) -> str:
        return " ".join(map(normalize, split(cell)))

    weights: dict[tuple[str, str], float] = {}
    n_incomplete = 0
    for number, row in chain(sample, rows):
        pair = phrase(row[0]), phrase(row[1])
        cell = row[2] if has_weights and len(row) > 2 else ""
        weight = _weight(dictionary, number, cell) if cell else 1.0
        if not all(pair):
            n_incomplete += 1
        elif weight > weights.get(pair, 0):
            weights[pair] = weight
    if n_incomplete:
        rows_left = counted(n_incomplete, "row")
        _log.info("%s: left out %s with an empty cell", name_of(dictionary), rows_left)
    if not weights:
        raise InputError(
            f"the dictionary ({name_of(dictionary)}) has no entries; each row needs a source, "
            "a target, and either no weight or one above 0"
        )
    sources, targets = zip(*weights, strict=True)
    return Entries(
        sources=sources, targets=targets, weights=np.array(list(weights.values()), np.float32)
    )


def _weight(dictionary: WordList, number: int, cell: str) -> float:
    weight = number_in(cell)
    if not weight >= 0:
        raise line_error(
            dictionary,
            number,
            f"expected a weight of 0 or more, not {cell[:50]!r}; "
            f"to ignore this column, give {_FLAG} 1,2",
        )
    return min(weight, MAX_WEIGHT)
