"""JSON records with a list of tokens and a list of tags, as Hugging Face's data sets have."""

from itertools import pairwise
from typing import Any, NamedTuple

from mtplug._errors import InputError
from mtplug._wording import counted
from mtplug.projection.formats.json_spans import TEXT_KEYS
from mtplug.projection.formats.labelled import LabelledSentence, LabelledTranslation
from mtplug.projection.formats.schemes import OUTSIDE, TagScheme

_TOKEN_KEYS = ("tokens", "words")
_TAG_KEYS = ("ner_tags", "tags", "labels", "ner", "label")


class TokenRecord(NamedTuple):
    """One record. Its methods raise `InputError` without the line, which the caller adds."""

    fields: dict[str, Any]
    tokens_key: str
    tags_key: str

    @classmethod
    def find(cls, fields: dict[str, Any]) -> "TokenRecord | None":
        """The record, or None if these fields are of another kind."""
        tokens_keys = [key for key in _TOKEN_KEYS if _is_list_of(str, fields.get(key))]
        tags_keys = [key for key in _TAG_KEYS if _is_list_of(str | int, fields.get(key))]
        if not (tokens_keys and tags_keys):
            return None
        return cls(fields=fields, tokens_key=tokens_keys[0], tags_key=tags_keys[0])

    @property
    def has_numbers(self) -> bool:
        return any(isinstance(tag, int) for tag in self.fields[self.tags_key])

    @property
    def tags(self) -> list[str]:
        """Numbers are read as most data sets mean them: 0 is O, 1 and 2 are B and I of a label."""
        tags = self.fields[self.tags_key]
        if not self.has_numbers:
            return list(tags)
        if not _is_list_of(int, tags) or any(
            tag < 0 or (tag % 2 == 0 and tag > 0 and before not in (tag - 1, tag))
            for before, tag in pairwise([0, *tags])
        ):
            raise InputError(
                "the tags are numbers, but not with 0 for O and then B and I of each label by "
                "turns; write their names, such as B-PER"
            )
        return [f"{'IB'[tag % 2]}-{(tag + 1) // 2}" if tag else OUTSIDE for tag in tags]

    def sentence(self, scheme: TagScheme) -> LabelledSentence:
        tokens, tags = self.fields[self.tokens_key], self.tags
        if len(tokens) != len(tags):
            raise InputError(f"has {counted(len(tokens), 'token')} but {counted(len(tags), 'tag')}")
        for tag in tags:
            if not scheme.has(tag):
                raise InputError(f"expected a tag such as B-PER, I-PER or O, not {tag[:50]!r}")
        return LabelledSentence.of_tokens(tokens, scheme.spans(tags))

    def translated(self, translation: LabelledTranslation, tags: list[str]) -> dict[str, Any]:
        """The record with new tokens and tags, less other lists with an item for each token."""
        n_tokens = len(self.fields[self.tokens_key])
        new: dict[str, Any] = {key: translation.text for key in TEXT_KEYS if key in self.fields}
        new[self.tokens_key] = translation.tokens.texts
        new[self.tags_key] = list(map(_number, tags)) if self.has_numbers else tags
        return {
            key: new.get(key, value)
            for key, value in self.fields.items()
            if key in new
            or not (isinstance(value, list) and (len(value) == n_tokens or key == "spans"))
        }


def _is_list_of(kind: Any, value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, kind) for item in value)


def _number(tag: str) -> int:
    return 0 if tag == OUTSIDE else 2 * int(tag[2:]) - (tag[0] == "B")
