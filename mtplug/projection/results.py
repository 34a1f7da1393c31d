"""What `project` gives."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from mtplug._wording import counted

NO_LINK, OVERLAP, DOUBTFUL = "no link", "overlap", "doubtful"
_EXPLANATIONS = {NO_LINK: "with no link", OVERLAP: "overlapping another", DOUBTFUL: "doubtful"}


class ProjectedSpan(NamedTuple):
    """A labelled span, or a pair of inline tags, and what became of it.

    Attributes:
        line: The line of the translation, counted from 1.
        label: Its label, or the opening tag.
        source: Its words in the source.
        target: Its words in the translation. For a doubtful span they are the best guess, and for
            another that has no place they are empty.
        start: With `end`, where `target` stands in the translation's line, in characters.
        confidence: How well the links support it, from 0 to 1.
        reason: None if it was placed. Otherwise "no link", "overlap" if another span took its
            words, or "doubtful" if it is under the threshold.
    """

    line: int
    label: str
    source: str
    target: str
    start: int
    end: int
    confidence: float
    reason: str | None


@dataclass(frozen=True, repr=False)
class ProjectedText:
    """The `lines` of the output, which you can also iterate over, and the fate of every span.

    `spans` were placed and `unplaced` were not. `str(projection)` counts them.
    """

    lines: list[str]
    spans: list[ProjectedSpan]
    unplaced: list[ProjectedSpan]

    def __iter__(self) -> Iterator[str]:
        return iter(self.lines)

    def __str__(self) -> str:
        n_spans = len(self.spans) + len(self.unplaced)
        placed = f"placed {len(self.spans):,} of {counted(n_spans, 'span')}"
        counts = Counter(span.reason for span in self.unplaced)
        causes = [f"{counts[key]:,} {words}" for key, words in _EXPLANATIONS.items() if counts[key]]
        if not causes:
            return placed
        return f"{placed}; {len(self.unplaced):,} found no place ({', '.join(causes)})"

    def __repr__(self) -> str:
        return f"<ProjectedText: {self}>"
