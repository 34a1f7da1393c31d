"""Word translation probabilities from hard links, as in Koehn, Och and Marcu (2003).

Moses' lex files and the lexical weights of the decoder's phrase table are both made of them.
"""

from collections import Counter
from collections.abc import Sequence


def linked_words(
    source: Sequence[str], target: Sequence[str], links: Sequence[tuple[int, int]], *, null: str
) -> list[tuple[str, str]]:
    """The word pairs that one sentence pair counts for. An unlinked word is paired with `null`."""
    linked_sources, linked_targets = {i for i, _ in links}, {j for _, j in links}
    return (
        [(source[i], target[j]) for i, j in links]
        + [(word, null) for i, word in enumerate(source) if i not in linked_sources]
        + [(null, word) for j, word in enumerate(target) if j not in linked_targets]
    )


class LexicalTable:
    """Relative frequencies in both directions, from the counts of `linked_words` over a corpus."""

    def __init__(self, counts: Counter[tuple[str, str]]) -> None:
        self._counts = counts
        self._source_totals: Counter[str] = Counter()
        self._target_totals: Counter[str] = Counter()
        for (source, target), count in counts.items():
            self._source_totals[source] += count
            self._target_totals[target] += count

    def probabilities(self, source: str, target: str) -> tuple[float, float]:
        """w(target | source) and w(source | target), for a pair that was counted."""
        count = self._counts[source, target]
        return count / self._source_totals[source], count / self._target_totals[target]
