"""Terms that the system translated, when it should have transliterated them."""

from collections.abc import Iterator, Mapping, Sequence
from difflib import SequenceMatcher

import regex

from mtplug.oov.finding import OovSpan, token_spans
from mtplug.oov.inputs import OutputLine
from mtplug.oov.spellings import ScoredSpelling
from mtplug.text.normalize import Normalizer
from mtplug.text.tokens.escaping import unescape
from mtplug.text.tokens.tokenize import TAG

# Both were set by judgement.
_MIN_PROBABILITY = 0.5  # A source word counts as a term from this probability on.
_MIN_SIMILARITY = 0.6  # An output word this similar to a spelling is taken for a transliteration.
_WORD = regex.compile(rf"{TAG}|(?<=\w)(?:['’]|&apos;)s\b|&\#?\w{{1,8}};|(?P<word>\w+)")


def translated_terms(
    line: OutputLine, probabilities: Sequence[float], oovs: Sequence[OovSpan]
) -> Iterator[OovSpan]:
    """Likely terms of the source, each at the first run of output words that it is linked to."""
    if not (line.source and line.links):
        return
    spans, taken = token_spans(line.text), list(oovs)
    for i, probability in enumerate(probabilities):
        if probability < _MIN_PROBABILITY:
            continue
        linked = sorted({j for source, j in line.links if source == i})
        words = [j for j in linked if any(map(str.isalpha, line.text[slice(*spans[j])]))]
        if words and not any(_overlaps(spans[j], oov) for j in linked for oov in taken):
            last = next(j for j in words if j + 1 not in words)
            start, end = _without_punctuation(line.text, spans[words[0]][0], spans[last][1])
            taken.append(
                OovSpan(
                    start=start, end=end, word=unescape(line.source[i]), kind="translated", origin=i
                )
            )
            yield taken[-1]


def was_transliterated(
    line: OutputLine,
    oov: OovSpan,
    spellings: Mapping[str, Sequence[ScoredSpelling]],
    normalize: Normalizer,
) -> bool:
    """Whether the line holds a spelling of the word, or a linked word is much like one."""
    keys = [spelling.key for spelling in spellings[oov.word]] + [normalize(oov.word)]
    tokens = [normalize(unescape(line.text[start:end])) for start, end in token_spans(line.text)]
    if not set(keys).isdisjoint(tokens):
        return True
    linked = [tokens[j] for i, j in line.links or () if i == oov.origin]
    return any(
        SequenceMatcher(None, key, token).ratio() >= _MIN_SIMILARITY
        for token in linked
        for key in keys
    )


def _without_punctuation(text: str, start: int, end: int) -> tuple[int, int]:
    """Narrow a span to its words, so that replacing it keeps the punctuation that touches them."""
    words = [match.span("word") for match in _WORD.finditer(text, start, end) if match["word"]]
    return (words[0][0], words[-1][1]) if words else (start, end)


def _overlaps(span: tuple[int, int], oov: OovSpan) -> bool:
    return oov.start < span[1] and span[0] < oov.end
