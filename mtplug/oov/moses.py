"""Transliterations as input for Moses: XML markup on the source, and a phrase table."""

import math
from collections.abc import Iterable, Iterator, Sequence

from mtplug.oov.finding import TOKEN, OovFinder, position_of, token_spans
from mtplug.oov.inputs import OutputLine
from mtplug.oov.scoring import OovScorer
from mtplug.text.corpora.parallel import split_tokens
from mtplug.text.tokens.escaping import escape, unescape
from mtplug.transliteration.ranking import Candidate

_MIN_PROBABILITY = 1e-30  # Moses takes logarithms, in single precision.


def unknown_tokens(line: OutputLine, finder: OovFinder, *, escaped: bool) -> dict[int, str]:
    """The tokens that hold an unknown word, by position. Moses translates only whole tokens."""
    spans, words = token_spans(line.text), {}
    for oov in finder.find(line):
        position = position_of(spans, oov.start)
        token = line.text[slice(*spans[position])]
        if oov.kind in ("marked", "unk"):
            words[position] = oov.word
        else:
            words[position] = unescape(token) if escaped else token
    return {position: word for position, word in words.items() if word}


def marked_up(
    lines: Sequence[OutputLine],
    finder: OovFinder,
    scorer: OovScorer,
    *,
    n: int,
    threshold: float,
    escaped: bool,
    threads: int | None,
) -> Iterator[str]:
    """The lines escaped, with a tag of spellings around each chosen token."""
    terms = scorer.term_probabilities([TOKEN.findall(line.text) for line in lines])
    chosen = [
        {
            position: word
            for position, word in unknown_tokens(line, finder, escaped=escaped).items()
            if not probabilities or probabilities[position] >= threshold
        }
        for line, probabilities in zip(lines, terms, strict=True)
    ]
    spellings = scorer.generator.spell((w for words in chosen for w in words.values()), n, threads)
    candidates = {
        word: scorer.rank_without_context(word, found, n) for word, found in spellings.items()
    }
    for line, words in zip(lines, chosen, strict=True):
        parts, done = [], 0
        for position, (start, end) in enumerate(token_spans(line.text)):
            token = line.text[start:end]
            safe = escape(unescape(token) if escaped else token)
            parts += [
                line.text[done:start],
                _tag(safe, candidates.get(words.get(position, ""), [])),
            ]
            done = end
        yield "".join([*parts, line.text[done:], line.ending])


def _tag(token: str, candidates: Sequence[Candidate]) -> str:
    if not candidates or escape(candidates[0].text) == token:
        return token
    texts = "||".join(escape(candidate.text) for candidate in candidates)
    if texts.endswith(("\\", "=")):  # Moses would misread the closing quote after these.
        texts += " "
    shares = "||".join(_number(candidate.probability) for candidate in candidates)
    return f'<translit translation="{texts}" prob="{shares}">{token}</translit>'


def phrase_rows(words: Iterable[str], scorer: OovScorer, n: int, threads: int | None) -> list[str]:
    """The rows for these words, sorted by bytes as Moses' tools need them.

    The two lexical weights of a row repeat its two phrase probabilities.
    """
    rows = []
    for word, spellings in scorer.generator.spell(words, n, threads).items():
        candidates = scorer.rank_without_context(word, spellings, n)
        texts = [candidate.text for candidate in candidates]
        likelihoods = scorer.generator.log_likelihoods(word, texts)
        for (text, probability), log_likelihood in zip(candidates, likelihoods, strict=True):
            inverse = _number(1.0 if text == word else math.exp(log_likelihood))
            scores = " ".join([inverse, inverse, _number(probability), _number(probability)])
            last = len(split_tokens(word)) - 1
            links = " ".join(f"{min(j, last)}-{j}" for j in range(len(split_tokens(text))))
            rows.append(" ||| ".join([escape(word), escape(text), scores, links, "0 0 0"]))
    return sorted(rows)


def _number(probability: float) -> str:
    return f"{max(probability, _MIN_PROBABILITY):.6g}"
