"""JSON records with raw text and character offsets, as doccano, spaCy and Prodigy write them."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from mtplug._errors import InputError
from mtplug._wording import listed
from mtplug.projection.formats.labelled import LabelledSentence, LabelledSpan, LabelledTranslation

TEXT_KEYS = ("text", "sentence", "content", "data")
_SPAN_LIST_KEYS = ("spans", "entities", "ents", "label", "labels", "annotations")
_START_KEYS = ("start", "start_offset", "start_char", "startOffset", "begin")
_END_KEYS = ("end", "end_offset", "end_char", "endOffset")
_LABEL_KEYS = ("label", "type", "entity_group", "entity", "tag", "labels")
# These count the source's tokens or characters, so they would be wrong for the translation.
_STALE_KEYS = ("tokens", "sents", "_input_hash", "_task_hash")
_STALE_SPAN_KEYS = ("token_start", "token_end")
_LAST_SINGLE_UNIT = "\uffff"  # UTF-16 writes each later character as two units.


class SpanRecord(NamedTuple):
    """One record. Its reader raises `InputError` without the line, which the caller adds."""

    fields: dict[str, Any]
    text_key: str
    spans_key: str | None
    sentence: LabelledSentence

    @classmethod
    def read(cls, fields: dict[str, Any]) -> "SpanRecord":
        text_key = next((key for key in TEXT_KEYS if isinstance(fields.get(key), str)), None)
        if text_key is None:
            raise InputError('expected "text" with "spans", or "tokens" with "ner_tags"')
        text, spans_key = fields[text_key], _spans_key(fields)
        spans = [_read_span(item, text) for item in fields[spans_key]] if spans_key else []
        return cls(
            fields=fields,
            text_key=text_key,
            spans_key=spans_key,
            sentence=LabelledSentence(text=text, spans=spans),
        )

    def seems_to_count_utf16(self) -> bool:
        """Whether its spans fit its words only if an emoji counts as two, as in JavaScript."""
        text, spans = self.sentence.text, self.sentence.spans
        if max(text, default="") <= _LAST_SINGLE_UNIT:
            return False
        in_units = "".join(one * (1 + (one > _LAST_SINGLE_UNIT)) for one in text)
        return all(_fits_words(span, in_units) for span in spans) and not all(
            _fits_words(span, text) for span in spans
        )

    def translated(self, translation: LabelledTranslation) -> dict[str, Any]:
        """The record with the translation's text, and its spans in their new order."""
        fields = {key: value for key, value in self.fields.items() if key not in _STALE_KEYS}
        fields[self.text_key] = translation.text
        if self.spans_key is None:
            return fields
        items, runs = self.fields[self.spans_key], translation.runs
        placed = sorted((run.start, index, run) for index, run in enumerate(runs) if run)
        fields[self.spans_key] = [
            self._moved(index, translation.text, *translation.tokens.characters(run))
            for _, index, run in placed
        ]
        if isinstance(fields.get("relations"), list):
            lost = [item for item, run in zip(items, runs, strict=True) if not run]
            fields["relations"] = _relations_without(fields["relations"], lost)
        return fields

    def _moved(self, index: int, text: str, start: int, end: int) -> Any:
        item, span = self.fields[str(self.spans_key)][index], self.sentence.spans[index]
        if isinstance(item, list):
            return [start, end, *item[2:]]
        source_words = self.sentence.text[span.start : span.end]
        moved = {key: value for key, value in item.items() if key not in _STALE_SPAN_KEYS}
        for key, value in moved.items():
            if value == source_words and key not in (*_LABEL_KEYS, "id", "kb_id"):
                moved[key] = text[start:end]
        return moved | {_key(item, _START_KEYS): start, _key(item, _END_KEYS): end}


def _fits_words(span: LabelledSpan, text: str) -> bool:
    """Whether a span neither cuts a word nor has a space at its edge."""
    inside = text[span.start : span.end]
    edges = (text[at - 1 : at + 1] for at in (span.start, span.end) if 0 < at < len(text))
    return inside == inside.strip() and not any(edge.isalnum() for edge in edges)


def _key(item: dict[str, Any], keys: Iterable[str]) -> str | None:
    return next((key for key in keys if key in item), None)


def _spans_key(fields: dict[str, Any]) -> str | None:
    """The list of spans is known by its items, or else by its name."""
    lists = {
        key: value
        for key, value in fields.items()
        if isinstance(value, list) and key not in (*_STALE_KEYS, "relations")
    }
    keys = [key for key, items in lists.items() if items and _offsets(items[0])]
    if len(keys) > 1:
        raise InputError(f"{listed(map(repr, keys))} each hold spans; keep one of them")
    # A list of strings under "labels" holds the classes of the whole text.
    named = [
        key for key in _SPAN_LIST_KEYS if key in lists and not isinstance([*lists[key], 0][0], str)
    ]
    return next(iter(keys or sorted(named, key=lambda key: not lists[key])), None)


def _offsets(item: Any) -> tuple[int, int] | None:
    start = end = None
    if isinstance(item, dict):
        start, end = item.get(_key(item, _START_KEYS)), item.get(_key(item, _END_KEYS))
    elif isinstance(item, list) and len(item) >= 2:
        start, end = item[:2]
    return (start, end) if type(start) is int and type(end) is int else None


def _read_span(item: Any, text: str) -> LabelledSpan:
    offsets = _offsets(item)
    if offsets is None:
        raise InputError(
            'expected a span such as [0, 5, "PER"] or {"start": 0, "end": 5, "label": "PER"}, '
            f"not {str(item)[:80]}"
        )
    start, end = offsets
    how = "offsets count characters from 0, and the end is the one after the last"
    if max(text, default="") > _LAST_SINGLE_UNIT:
        how += "; an emoji is one character, though JavaScript counts two"
    if not 0 <= start < end <= len(text):
        raise InputError(f"the span {start}-{end} is not in its {len(text)} characters; {how}")
    if isinstance(item, list):
        return LabelledSpan(start=start, end=end, label=str(item[2]) if item[2:] else "")
    stated, found = item.get("text"), text[start:end]
    if isinstance(stated, str) and stated.split() != found.split():
        raise InputError(f"the span {start}-{end} is {found!r}, not {stated!r}; {how}")
    label = item.get(_key(item, _LABEL_KEYS), "")
    label = ",".join(map(str, label)) if isinstance(label, list) else str(label)
    return LabelledSpan(start=start, end=end, label=label)


def _relations_without(relations: list[Any], lost: list[Any]) -> list[Any]:
    """doccano's relations name two spans by their ids, and need both."""
    ids = [item["id"] for item in lost if isinstance(item, dict) and "id" in item]
    return [
        one
        for one in relations
        if not isinstance(one, dict)
        or (one.get("from_id") not in ids and one.get("to_id") not in ids)
    ]
