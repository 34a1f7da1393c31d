"""The report on a text's unknown words."""

from dataclasses import dataclass
from typing import NamedTuple

from mtplug._wording import counted
from mtplug.evaluation.ratios import percent
from mtplug.oov.finding import OovKind
from mtplug.transliteration.ranking import Candidate


class OovWord(NamedTuple):
    """A place in the output that may need a transliteration.

    Attributes:
        line: Counted from 1.
        position: The token, between spaces, that holds it; counted from 0, as in links.
        word: The source word. It is empty for an `<unk>` that no link explains.
        probability: That it is a term to transliterate.
        kind: How it was found: "script", "marked", "listed", "unk" or "translated".
        start: With `end`, the characters of the line that a repair would replace.
        candidates: Spellings, best first in this context.
    """

    line: int
    position: int
    word: str
    probability: float
    kind: OovKind
    start: int
    end: int
    candidates: list[Candidate]


@dataclass(frozen=True)
class OovSummary:
    """`oov_rate` is the percentage of tokens, between spaces, that hold an unknown word.

    `n_translated` counts the terms that look translated; they are no unknown words.
    """

    oov_rate: float
    n_lines: int
    n_tokens: int
    n_unknown: int
    n_distinct: int
    n_lines_with_unknown: int
    n_translated: int

    def __str__(self) -> str:
        verb = "looks" if self.n_translated == 1 else "look"
        names = f"; {counted(self.n_translated, 'term')} {verb} translated"
        return (
            f"OOV rate {self.oov_rate:.2f}%: {self.n_unknown:,} of "
            f"{counted(self.n_tokens, 'token')} ({counted(self.n_distinct, 'distinct word')}), "
            f"in {self.n_lines_with_unknown:,} of {counted(self.n_lines, 'line')}"
            f"{names if self.n_translated else ''}"
        )


@dataclass(frozen=True)
class OovReport:
    """The `words` that were found, in the order of the text, and a `summary`."""

    words: list[OovWord]
    summary: OovSummary


class OovCounter:
    """Counts the tokens and unknown words of each line that is added, for the summary."""

    def __init__(self) -> None:
        self._n_lines = self._n_tokens = self._n_unknown = 0
        self._n_lines_with_unknown = self._n_translated = 0
        self._distinct: set[str] = set()

    def add(self, n_tokens: int, words: list[OovWord]) -> None:
        unknown = [word for word in words if word.kind != "translated"]
        self._n_lines += 1
        self._n_tokens += n_tokens
        self._n_unknown += len({word.position for word in unknown})
        self._n_lines_with_unknown += bool(unknown)
        self._n_translated += len(words) - len(unknown)
        self._distinct.update(word.word for word in unknown if word.word)

    def summary(self) -> OovSummary:
        return OovSummary(
            oov_rate=percent(self._n_unknown, self._n_tokens),
            n_lines=self._n_lines,
            n_tokens=self._n_tokens,
            n_unknown=self._n_unknown,
            n_distinct=len(self._distinct),
            n_lines_with_unknown=self._n_lines_with_unknown,
            n_translated=self._n_translated,
        )
