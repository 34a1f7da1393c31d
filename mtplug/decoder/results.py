"""What the decoder's paths are turned into: lines, n-best lists and explanations."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from mtplug._arrays import Float64s
from mtplug.decoder.candidates import Models
from mtplug.decoder.search import Arcs, Hypothesis, Option, Path, best_path, paths, search
from mtplug.decoder.sentences import Piece, Unit
from mtplug.decoder.settings import FEATURES

_TERM = FEATURES.index("term")
_WINDOW = 6  # The steps after a choice whose language model scores it can change.


class Translation(NamedTuple):
    """A finished line. `score` is the sum of its `features`, each times the model's weight."""

    text: str
    score: float
    features: dict[str, float]

    def _moses_row(self, line_index: int) -> str:
        features = " ".join(f"{name}= {value + 0.0:.6g}" for name, value in self.features.items())
        return f"{line_index} ||| {self.text} ||| {features} ||| {self.score:.6g}"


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


def _text_of(option: Option, unit: Unit) -> str:
    if option.text is None:
        return unit.text
    is_name = option.origin == "transliteration" and unit.text[0].isupper()
    return option.text[0].upper() + option.text[1:] if is_name else option.text


def line_of(models: Models, units: Sequence[Unit], path: Path) -> str:
    pieces = [
        Piece(before[4], end, _text_of(option, units[before[4]]))
        for _, _, before, option, end, _ in path.steps
    ]
    return models.scribe.write(units, pieces)


def distinct_paths(last_stack: Sequence[Hypothesis], limit: int) -> Iterator[Path]:
    """Of the `limit` best paths, those whose words no better one has."""
    seen = set()
    for path in islice(paths(last_stack), limit):
        words = " ".join([step[3][4] or "\0" for step in path.steps if step[3][4] != ""])
        if words not in seen:
            seen.add(words)
            yield path


def features_of(path: Path) -> Float64s:
    options = [step[3] for step in path.steps]
    rows = [np.zeros(len(FEATURES)), *(option.features[option.row] for option in options)]
    totals: Float64s = np.add.reduce(rows)
    totals[0] += path.score - sum(option.score for option in options)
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
    words = []
    for number, (_, _, before, winner, end, _) in enumerate(path.steps):
        start, later = before[4], path.steps[number + 1 : number + 1 + _WINDOW]
        window = _Window(models, arcs, before, end, later, number + 1 + _WINDOW >= len(path.steps))
        offset = path.score - window.score(start, end, winner)
        inside = [
            (first, last, option)
            for last in range(start + 1, end + 1)
            for first, options in arcs[last - 1]
            for option in options
            if first >= start and (last - first in (1, end - start))
        ]
        choices = []
        for first, last, option in inside:
            source = " ".join(unit.text for unit in units[first:last])
            score = offset + window.score(first, last, option)
            channel = float(option.features[option.row, FEATURES.index("channel")]) + 0.0
            choice = Choice(source, _text_of(option, units[first]), option.origin, score, channel)
            choices.append((option is not winner, -score, first, last, choice))
        choices.sort()
        for place in range(start, end):
            found = [choice for _, _, first, last, choice in choices if first <= place < last]
            if not units[place].text.isspace():
                words.append((units[place].text, found))
    return Explanation(line_of(models, units, path), words)


class _Window(NamedTuple):
    """One step of a path, and the steps that follow it closely."""

    models: Models
    arcs: Arcs
    before: Hypothesis
    end: int
    later: Sequence[Hypothesis]
    is_last: bool

    def score(self, first: int, last: int, option: Option) -> float:
        """The best score with `option` for a stretch of the step, and single words around it."""
        chain = [
            *(self.arcs[place][0][1] for place in range(self.before[4], first)),
            [option],
            *(self.arcs[place][0][1] for place in range(last, self.end)),
            *([step[3]] for step in self.later),
        ]
        arcs = [[arc] for arc in enumerate(chain)]
        return search(self.models.lm, arcs, 20, state=self.before[1], is_complete=self.is_last)[0][
            0
        ]
