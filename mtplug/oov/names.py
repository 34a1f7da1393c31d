"""Terms that the system translated, when it should have spelled them."""

from collections.abc import Iterator, Mapping, Sequence
from difflib import SequenceMatcher

import regex

from mtplug.oov.escaping import unescape
from mtplug.oov.finding import Spot, token_spans
from mtplug.oov.inputs import Line
from mtplug.oov.spellings import Spelling
from mtplug.text.normalize import normalize
from mtplug.text.tokens.tokenize import TAG

_MIN_PROBABILITY = 0.5
_MIN_LIKENESS = 0.6
_WORD = regex.compile(rf"{TAG}|(?<=\w)(?:['’]|&apos;)s\b|&\#?\w{{1,8}};|(?P<word>\w+)")


def suspects(line: Line, probabilities: Sequence[float], spots: Sequence[Spot]) -> Iterator[Spot]:
    """Likely terms of the source, each at the first run of output words that it is linked to."""
    if not (line.source and line.links):
        return
    spans, taken = token_spans(line.text), list(spots)
    for i, probability in enumerate(probabilities):
        if probability < _MIN_PROBABILITY:
            continue
        linked = sorted({j for source, j in line.links if source == i})
        words = [j for j in linked if any(map(str.isalpha, line.text[slice(*spans[j])]))]
        if words and not any(_overlaps(spans[j], spot) for j in linked for spot in taken):
            last = next(j for j in words if j + 1 not in words)
            start, end = _without_marks(line.text, spans[words[0]][0], spans[last][1])
            taken.append(Spot(start, end, unescape(line.source[i]), "translated", i))
            yield taken[-1]


def was_spelled(line: Line, spot: Spot, spellings: Mapping[str, Sequence[Spelling]]) -> bool:
    """Whether the line holds a spelling of the word, or a linked word is much like one."""
    keys = [spelling.key for spelling in spellings[spot.word]] + [normalize(spot.word)]
    tokens = [normalize(unescape(line.text[start:end])) for start, end in token_spans(line.text)]
    if not set(keys).isdisjoint(tokens):
        return True
    linked = [tokens[j] for i, j in line.links or () if i == spot.origin]
    return any(
        SequenceMatcher(None, key, token).ratio() >= _MIN_LIKENESS
        for token in linked
        for key in keys
    )


def _without_marks(text: str, start: int, end: int) -> tuple[int, int]:
    """In raw output, punctuation touches the words. It must outlast their replacement."""
    words = [match.span("word") for match in _WORD.finditer(text, start, end) if match["word"]]
    return (words[0][0], words[-1][1]) if words else (start, end)


def _overlaps(span: tuple[int, int], spot: Spot) -> bool:
    return spot.start < span[1] and span[0] < spot.end
