"""Tags on tokens: BIO, and its relatives IO, IOB1, BIOES, BILOU and BMES."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

OUTSIDE = "O"
_PREFIXED = re.compile(r"[BIESLUM]-\S.*|[BI]")
_BARE = re.compile(r"(?![BI]_)[^\W\d]\w+")


class TokenSpan(NamedTuple):
    tokens: range
    label: str


class TagScheme(NamedTuple):
    """The prefixes that a file gives to the tokens of a span.

    IO and IOB1 are written as BIO, which their readers take too, and which keeps neighbours apart.
    """

    inside: str = "I"
    last: str = "I"
    single: str = "B"
    is_bare: bool = False  # Whether the tags that are read have no prefix, as in "PERSON".

    @classmethod
    def of(cls, tags: Collection[str]) -> "TagScheme":
        """The scheme of a file that has these tags."""
        prefixes = {tag[0] for tag in tags if _PREFIXED.fullmatch(tag)}
        if prefixes & {"L", "U"}:
            return cls(last="L", single="U")
        if prefixes & {"E", "S"}:
            return cls(inside="M" if "M" in prefixes else "I", last="E", single="S")
        return cls(is_bare=not prefixes and OUTSIDE in tags)

    def has(self, tag: str) -> bool:
        return is_prefixed_tag(tag) or (self.is_bare and _BARE.fullmatch(tag) is not None)

    def spans(self, tags: Sequence[str]) -> list[TokenSpan]:
        """A tag that cannot go on with the span before it starts a new one, as in conlleval."""
        spans: list[TokenSpan] = []
        is_open = False
        for at, tag in enumerate(tags):
            if tag == OUTSIDE:
                is_open = False
                continue
            prefix, label = ("I", tag) if self.is_bare else (tag[0], tag[2:])
            goes_on = is_open and prefix in "IMEL" and label == spans[-1].label
            start = spans.pop().tokens.start if goes_on else at
            spans.append(TokenSpan(tokens=range(start, at + 1), label=label))
            is_open = prefix in "BIM"
        return spans

    def tags(self, spans: Iterable[TokenSpan], n_tokens: int) -> list[str]:
        tags = [OUTSIDE] * n_tokens
        for run, label in spans:
            several = ["B", *[self.inside] * (len(run) - 2), self.last]
            for at, prefix in zip(run, several if len(run) > 1 else [self.single], strict=True):
                tags[at] = f"{prefix}-{label}" if label else prefix
        return tags


def is_prefixed_tag(text: str) -> bool:
    """Whether a text is O, or a tag such as B-PER."""
    return text == OUTSIDE or _PREFIXED.fullmatch(text) is not None
