"""JSON lines: a record for each sentence, of the kind in `json_spans` or in `json_tokens`."""

import json
import logging
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

from mtplug._errors import InputError
from mtplug.projection.formats.json_spans import SpanRecord
from mtplug.projection.formats.json_tokens import TokenRecord
from mtplug.projection.formats.labelled import LabelFile, LabelledTranslation
from mtplug.projection.formats.schemes import TagScheme
from mtplug.text.lines import line_error, name_of

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_SURROGATE = re.compile(r"[\ud800-\udfff]")
_log = logging.getLogger(__name__)


class _JsonLine(NamedTuple):
    fields: dict[str, Any]
    is_pair: bool  # Whether it was spaCy's [text, {"entities": ...}].


class _JsonLines:
    """The lines that are not empty, parsed. An error about one of them gets its number."""

    def __init__(self, source: object, lines: Sequence[str]) -> None:
        self.source = source
        self.numbers = [number for number, line in enumerate(lines, 1) if line.strip()]
        self.parsed = self.each(_parse, (lines[number - 1] for number in self.numbers))

    def each(self, read: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
        results = []
        for number, item in zip(self.numbers, items, strict=True):
            try:
                results.append(read(item))
            except InputError as error:
                raise line_error(self.source, number, str(error)) from None
        return results


class _SpanFile:
    has_tokens = False

    def __init__(self, lines: _JsonLines) -> None:
        self._lines = lines.parsed
        self._records = lines.each(SpanRecord.read, (line.fields for line in lines.parsed))
        if not any(record.spans_key for record in self._records):
            raise InputError(
                f"no record in {name_of(lines.source)} has a list of spans, such as "
                '"spans": [{"start": 0, "end": 5, "label": "PER"}]'
            )
        numbered = zip(lines.numbers, self._records, strict=True)
        if first := next((at for at, record in numbered if record.seems_to_count_utf16()), None):
            problem = (
                "its spans seem to count an emoji as two characters, as JavaScript does, and so "
                "to be shifted; make the offsets count Unicode characters"
            )
            _log.warning("%s", line_error(lines.source, first, problem))
        self.sentences = [record.sentence for record in self._records]

    def write(self, index: int, translation: LabelledTranslation) -> list[str]:
        fields = self._records[index].translated(translation)
        return [_dump([fields.pop("text"), fields] if self._lines[index].is_pair else fields)]


class _TokenFile:
    has_tokens = True

    def __init__(self, lines: _JsonLines) -> None:
        self._records = lines.each(_token_record, lines.parsed)
        tag_lists = lines.each(lambda record: record.tags, self._records)
        self._scheme = scheme = TagScheme.of({tag for tags in tag_lists for tag in tags})
        self.sentences = lines.each(lambda record: record.sentence(scheme), self._records)

    def write(self, index: int, translation: LabelledTranslation) -> list[str]:
        spans = translation.token_spans(self.sentences[index])
        tags = self._scheme.tags(spans, len(translation.tokens.texts))
        return [_dump(self._records[index].translated(translation, tags))]


def read_json_lines(source: object, lines: Sequence[str]) -> LabelFile:
    """The first record decides the kind of all. `source` is for messages."""
    parsed = _JsonLines(source, lines)
    return _TokenFile(parsed) if TokenRecord.find(parsed.parsed[0].fields) else _SpanFile(parsed)


def _parse(line: str) -> _JsonLine:
    remedy = "each line must hold one record, as `jq -c '.[]'` makes of a JSON array"
    try:
        value = json.loads(line.removeprefix("\ufeff"))
    except (ValueError, RecursionError) as error:
        raise InputError(f"is not JSON ({getattr(error, 'msg', error)}); {remedy}") from None
    if "\\ud" in line.lower() and _SURROGATE.search(_dump(value)):
        raise InputError("holds half of a surrogate pair, which is no character; remove it")
    match value:
        case dict():
            return _JsonLine(fields=value, is_pair=False)
        case [str(text), dict(fields)]:
            return _JsonLine(fields={**fields, "text": text}, is_pair=True)
    raise InputError(f"is no record of text and labels; {remedy}")


def _token_record(line: _JsonLine) -> TokenRecord:
    record = TokenRecord.find(line.fields)
    if record is None:
        raise InputError("expected lists of tokens and of tags, as in the first record")
    return record


def _dump(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
