"""What every format of labels is read as: text, and spans of its characters."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple, Protocol

from mtplug.projection.formats.schemes import TokenSpan
from mtplug.projection.pairs import LineTokens


class LabelledSpan(NamedTuple):
    start: int
    end: int
    label: str


class LabelledSentence(NamedTuple):
    text: str
    spans: list[LabelledSpan]

    @classmethod
    def of_tokens(cls, tokens: Sequence[str], spans: Iterable[TokenSpan]) -> "LabelledSentence":
        """The tokens joined by spaces, as an aligner would get them."""
        starts = [0, *accumulate(len(token) + 1 for token in tokens)]
        return cls(
            text=" ".join(tokens),
            spans=[
                LabelledSpan(start=starts[run.start], end=starts[run.stop] - 1, label=label)
                for run, label in spans
            ],
        )


class LabelledTranslation(NamedTuple):
    """A target line, with the run of tokens of each source span. It is None for one left out."""

    text: str
    tokens: LineTokens
    runs: list[range | None]

    def token_spans(self, source: LabelledSentence) -> list[TokenSpan]:
        return [
            TokenSpan(tokens=run, label=span.label)
            for span, run in zip(source.spans, self.runs, strict=True)
            if run
        ]


class LabelFile(Protocol):
    """A file that was read, and that can write a translation in its own form."""

    sentences: list[LabelledSentence]
    has_tokens: bool  # Whether it has a tag for each token, rather than offsets in raw text.

    def write(self, index: int, translation: LabelledTranslation) -> list[str]:
        """The output lines for the sentence with this index."""
