"""A sentence and its translation as tokens, with the links between them."""

import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import pairwise, product
from typing import NamedTuple

from mtplug.text.corpora.parallel import split_tokens
from mtplug.text.tokens.raw import CharacterSpan, spans_of, split_raw

_LINE_BREAKS = str.maketrans("\r\n", "  ")  # The text of a JSON record may hold them.


class LineTokens(NamedTuple):
    """The tokens of a line, and where each stands in it."""

    texts: list[str]
    spans: list[CharacterSpan]

    @classmethod
    def of(cls, line: str, *, raw: bool, cuts: Iterable[int] = ()) -> "LineTokens":
        """Cut a line as the aligner does, and also at the offsets in `cuts`."""
        texts = split_raw(line) if raw else split_tokens(line.translate(_LINE_BREAKS))
        spans, offsets = spans_of(texts, line), sorted(set(cuts))
        if offsets:
            spans = [
                piece
                for start, end in spans
                for piece in pairwise([start, *(at for at in offsets if start < at < end), end])
            ]
        return cls(texts=[line[start:end] for start, end in spans], spans=spans)

    def covering(self, start: int, end: int) -> range:
        """The tokens that have a character in `line[start:end]`. If none has, it is empty."""
        first = bisect_right(self.spans, start, key=lambda span: span[1])
        stop = bisect_left(self.spans, end, key=lambda span: span[0])
        return range(first, stop if start < end else first)

    def words(self, tokens: range) -> list[str]:
        return self.texts[tokens.start : tokens.stop]

    def characters(self, tokens: range) -> CharacterSpan:
        """From the start of the first of some tokens to the end of the last."""
        return self.spans[tokens[0]][0], self.spans[tokens[-1]][1]


class WeightedLink(NamedTuple):
    source: int
    target: int
    probability: float  # 1 for the links of another aligner.


class LinkedPair(NamedTuple):
    source: LineTokens
    target: LineTokens
    links: list[WeightedLink]

    def recut(self, source: LineTokens, target: LineTokens) -> "LinkedPair":
        """The same links between finer tokens, as when "Paris," becomes a word and a comma.

        A link goes to the words in its two tokens, and to any mark that both of them hold.
        """
        links = []
        for i, j, probability in self.links:
            sources = source.covering(*self.source.spans[i])
            targets = target.covering(*self.target.spans[j])
            pairs = set(product(_words_among(source, sources), _words_among(target, targets)))
            pairs.update(
                (one, other)
                for one, other in product(sources, targets)
                if source.texts[one] == target.texts[other]
            )
            links += [WeightedLink(one, other, probability) for one, other in sorted(pairs)]
        return LinkedPair(source=source, target=target, links=links)


def is_mark(token: str) -> bool:
    """Whether a token is punctuation. Signs such as % and & stand for words."""
    return all(unicodedata.category(one)[0] == "P" and one not in "%&#@§" for one in token)


def _words_among(tokens: LineTokens, positions: range) -> list[int]:
    return [at for at in positions if not is_mark(tokens.texts[at])] or list(positions)
