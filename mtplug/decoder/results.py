"""What the decoder's paths are turned into: lines, n-best lists and explanations."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from mtplug._arrays import Float64s
from mtplug.decoder.search.candidates import Models
from mtplug.decoder.search.stack_decoder import (
    Arcs,
    Hypothesis,
    Option,
    Path,
    best_path,
    paths,
    search,
)
from mtplug.decoder.settings import FEATURES
from mtplug.decoder.text.sentences import Piece, Unit

_LM, _CHANNEL, _TERM = map(FEATURES.index, ("lm", "channel", "term"))
_WINDOW = 6  # The steps after a choice whose language model scores it can change.
_WINDOW_BEAM = 20


class Translation(NamedTuple):
    """A finished line. `score` is the sum of its `features`, each times the model's weight."""

    text: str
    score: float
    features: dict[str, float]

    def _moses_row(self, line_index: int) -> str:
        features = " ".join(f"{name}= {value + 0.0:.6g}" for name, value in self.features.items())
        text = self.text.replace("|||", "&#124;" * 3)  # Moses' escape; bars would shift the fields.
        return f"{line_index} ||| {text} ||| {features} ||| {self.score:.6g}"


class Choice(NamedTuple):
    """One way to write a word, or a phrase that holds it.

    Attributes:
        source: The word or phrase.
        text: What it would become.
        origin: "translation", "transliteration", "both", "stem", "glossary", "copy", "dropped" or
            "letters".
        score: The line's score with this choice in it.
        channel: log p(source | text), by the translation and transliteration models.
    """

    source: str
    text: str
    origin: str
    score: float
    channel: float


class Explanation(NamedTuple):
    """A finished line, and each source word with the choices for it. The first of them won."""

    text: str
    words: list[tuple[str, list[Choice]]]

    def __str__(self) -> str:
        rows = [self.text]
        for word, choices in self.words:
            rows += [
                f"{'' if rank else word}\t{'' if rank else '*'}\t{choice.score:.2f}\t"
                f"{choice.channel:.2f}\t{choice.origin}\t{choice.source}\t{choice.text}"
                for rank, choice in enumerate(choices)
            ]
        return "\n".join(rows)


def _text_of(models: Models, option: Option, unit: Unit) -> str:
    if option.text is None:
        return unit.text
    if option.origin in ("glossary", "letters"):
        return option.text
    text = models.scribe.orthography.proper(option.text)  # Only now: most options are never shown.
    is_name = option.origin == "transliteration" and unit.text[0].isupper()
    return text[:1].upper() + text[1:] if is_name else text


def line_of(models: Models, units: Sequence[Unit], path: Path) -> str:
    pieces = [
        Piece(start, end, _text_of(models, one, units[start])) for start, end, one in path.choices()
    ]
    return models.scribe.write(units, pieces)


def distinct_paths(last_stack: Sequence[Hypothesis], limit: int) -> Iterator[Path]:
    """Of the `limit` best paths, those whose words no better one has."""
    seen = set()
    for path in islice(paths(last_stack), limit):
        texts = [option.text for _, _, _, option, _, _ in path.steps]
        words = " ".join([text or "\0" for text in texts if text != ""])  # None is a copy.
        if words not in seen:
            seen.add(words)
            yield path


def features_of(path: Path) -> Float64s:
    options = [option for _, _, _, option, _, _ in path.steps]
    rows = [np.zeros(len(FEATURES)), *(option.features[option.row] for option in options)]
    totals: Float64s = np.add.reduce(rows)
    totals[_LM] += path.score - sum(option.score for option in options)
    totals[_TERM] = sum(option.term for option in options)
    return totals


def best_translations(
    models: Models, units: Sequence[Unit], arcs: Arcs, beam: int, n: int
) -> list[Translation]:
    found: dict[str, Translation] = {}
    for path in distinct_paths(search(models.lm, arcs, beam, keep_rivals=True), 200 + 50 * n):
        text = line_of(models, units, path)
        features = dict(zip(FEATURES, features_of(path).tolist(), strict=True))
        found.setdefault(text, Translation(text, path.score, features))
        if len(found) == n:
            break
    return list(found.values())


def explanation(models: Models, units: Sequence[Unit], arcs: Arcs, beam: int) -> Explanation:
    """Score each rival by putting it in the winner's place, with the rest of the line kept."""
    path = best_path(search(models.lm, arcs, beam))
    taken, words = path.choices(), []
    for number, (start, end, winner) in enumerate(taken):
        _, _, (_, state, *_), *_ = path.steps[number]
        later = [option for _, _, option in taken[number + 1 : number + 1 + _WINDOW]]
        window = _Window(models, arcs, state, start, end, later, number + 1 + _WINDOW >= len(taken))
        offset = path.score - window.score(start, end, winner)
        choices = []
        for first, last, option in window.rivals():
            source = " ".join(unit.text for unit in units[first:last])
            score = offset + window.score(first, last, option)
            channel = float(option.features[option.row, _CHANNEL]) + 0.0
            text = _text_of(models, option, units[first])
            choice = Choice(source, text, option.origin, score, channel)
            choices.append((option is not winner, -score, first, last, choice))
        choices.sort()
        for place in range(start, end):
            found = [choice for _, _, first, last, choice in choices if first <= place < last]
            if not units[place].text.isspace():
                words.append((units[place].text, found))
    return Explanation(line_of(models, units, path), words)


class _Window(NamedTuple):
    """One step of a path, and the options that were taken soon after it."""

    models: Models
    arcs: Arcs
    state: Any  # The language model's, before the step.
    start: int
    end: int
    later: Sequence[Option]
    is_last: bool

    def rivals(self) -> Iterator[tuple[int, int, Option]]:
        """The options for the step's whole stretch and for each of its words."""
        for last in range(self.start + 1, self.end + 1):
            for first, options in self.arcs[last - 1]:
                if first >= self.start and last - first in (1, self.end - self.start):
                    yield from ((first, last, option) for option in options)

    def score(self, first: int, last: int, option: Option) -> float:
        """The best score with `option` for a stretch of the step, and single words around it."""
        chain = [
            *map(self._word_options, range(self.start, first)),
            [option],
            *map(self._word_options, range(last, self.end)),
            *([one] for one in self.later),
        ]
        arcs, lm = [[arc] for arc in enumerate(chain)], self.models.lm
        (score, *_), *_ = search(lm, arcs, _WINDOW_BEAM, state=self.state, is_complete=self.is_last)
        return score

    def _word_options(self, place: int) -> Sequence[Option]:
        (_, options), *_ = self.arcs[place]  # The shortest stretch comes first.
        return options
