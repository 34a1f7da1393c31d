"""JSON lines as a table: a row for each object, and a column for each key."""

import json
import re
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

from mtplug.text.lines import line_error
from mtplug.text.wordlists.cells import NumberedLine, filled_lines

_NESTED_SIDES = "translation."  # Where Hugging Face's data sets keep the languages.
_STRING = r'"(?:[^"\\]|\\.)*"'
_START = re.compile(rf'\s*(?:(?:\[\s*)?\{{\s*{_STRING}\s*:|(?:\[\s*)?\[\s*{_STRING}\s*,\s*")')
_BREAKS = re.compile(r"[\t\r\n]+")
_SURROGATE = re.compile("[\ud800-\udfff]")
_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=lambda _: None)


def is_json(sample: Sequence[NumberedLine]) -> bool:
    """Whether these first lines are JSON, and not sentences or words that only start like it."""
    lines = [line for _, line in sample if line.strip()][:3]
    if not any(_START.match("".join(lines[at:])) for at in range(len(lines))):
        return False
    # A line above the first object, such as a comment, is then refused rather than misread.
    return any(map(_is_object, lines)) or (
        bool(_START.match("".join(lines))) and "|||" not in lines[0] and "\t" not in lines[0]
    )


def _is_object(line: str) -> bool:
    try:
        return isinstance(_DECODER.decode(line), dict | list)
    except (ValueError, RecursionError):
        return False


class JsonTable:
    """The `header` has the keys of the first objects, and `sample` has those objects' cells.

    A nested key is named by its path, as in `translation.en`. With `joins_lists`, a list of
    strings is a sentence's tokens. Otherwise a list is no cell.
    """

    def __init__(
        self, source: object, lines: Iterator[NumberedLine], n_ahead: int, *, joins_lists: bool
    ) -> None:
        self._source, self._joins_lists = source, joins_lists
        first = filled_lines(lines, n_ahead)
        self._lines = chain(first, lines)
        records = [self._record(number, line) for number, line in first if line.strip()]
        # The fullest object orders the keys, or a first one with no source would swap the sides.
        fullest = max(records, key=len, default={})
        self.header = list(dict.fromkeys(chain(fullest, *records)))
        self.width = len(self.header)
        self.sample = [[record.get(key) or "" for key in self.header] for record in records]
        nested = [at for at, key in enumerate(self.header) if key.startswith(_NESTED_SIDES)]
        # The columns among which to look for the text.
        self.candidates = nested if len(nested) > 1 else list(range(self.width))

    def rows(self, columns: Sequence[int]) -> Iterator[tuple[int, list[str]]]:
        """Yield each line's number and its cells in `columns`. A missing key's is empty."""
        keys = [self.header[at] for at in columns]
        for number, line in self._lines:
            record = self._record(number, line) if line.strip() else {}
            if record and not any(key in record for key in keys):
                problem = f"expected the key {keys[0]!r}, as on the first lines"
                raise line_error(self._source, number, problem)
            for key in keys[:2]:
                if record.get(key, "") is None:
                    problem = (
                        f"expected a string for {key!r}, not a list; give a line for each item"
                    )
                    raise line_error(self._source, number, problem)
            yield number, [record.get(key) or "" for key in keys]

    def _record(self, number: int, line: str) -> dict[str, str | None]:
        try:
            value = _DECODER.decode(line)
            if isinstance(value, list) and not any(isinstance(one, dict | list) for one in value):
                value = {str(at): one for at, one in enumerate(value, 1)}
            if not isinstance(value, dict):
                raise ValueError
            record = dict(self._cells("", value))
        except (ValueError, RecursionError) as error:
            raise line_error(
                self._source,
                number,
                f"expected a whole JSON object on each line ({getattr(error, 'msg', 'not one')}); "
                "for a file that is one JSON array, `jq -c '.[]'` writes such lines",
            ) from None
        if "\\u" in line and _SURROGATE.search("".join([*record, *filter(None, record.values())])):
            raise line_error(self._source, number, "a \\u escape is only half of a character")
        return record

    def _cells(self, prefix: str, value: dict[str, Any]) -> Iterator[tuple[str, str | None]]:
        for key, item in value.items():
            if isinstance(item, dict):
                yield from self._cells(f"{prefix}{key}.", item)
            elif not isinstance(item, list):
                yield prefix + key, "" if item is None else _BREAKS.sub(" ", str(item)).strip()
            elif self._joins_lists and all(isinstance(token, str) for token in item):
                yield prefix + key, _BREAKS.sub(" ", " ".join(item))
            else:
                yield prefix + key, None
