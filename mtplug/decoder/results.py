"""N-best lists and explanations, and the public records that hold them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mtplug.decoder.models.components import TranslatorModels
from mtplug.decoder.models.settings import FEATURES
from mtplug.decoder.search.output import distinct_paths, features_of, line_of, text_of
from mtplug.decoder.search.stack_decoder import (
    Arcs,
    TranslationOption,
    best_path,
    search,
)
from mtplug.decoder.text.tokenizer import TaggedToken
from mtplug.ngram.language_model import LmState

_CHANNEL = FEATURES.index("channel")
# A choice can change the language model's scores of this many later ones: kenlm's highest order.
_WINDOW = 6
_WINDOW_BEAM = 20  # The default recipe's beam.
# Many paths give the same line, so an n-best list looks at this many. They were set by judgement.
_MIN_PATHS, _PATHS_PER_LINE = 200, 50


class Translation(NamedTuple):
    """A finished line. `score` is the sum of its `features`, each times the model's weight."""

    text: str
    score: float
    features: dict[str, float]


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


def best_translations(
    models: TranslatorModels, tokens: Sequence[TaggedToken], arcs: Arcs, beam: int, n: int
) -> list[Translation]:
    found: dict[str, Translation] = {}
    last_stack = search(models.lm, arcs, beam, keep_recombined=True)
    for path in distinct_paths(last_stack, _MIN_PATHS + _PATHS_PER_LINE * n):
        text = line_of(models, tokens, path)
        features = dict(zip(models.features, features_of(models, path).tolist(), strict=True))
        found.setdefault(text, Translation(text=text, score=path.score, features=features))
        if len(found) == n:
            break
    return list(found.values())


def moses_nbest_row(line_index: int, translation: Translation) -> str:
    """A row of Moses' n-best format."""
    features = " ".join(f"{name}= {x + 0.0:.6g}" for name, x in translation.features.items())
    text = translation.text.replace("|||", "&#124;" * 3)  # Unescaped bars would shift the fields.
    return f"{line_index} ||| {text} ||| {features} ||| {translation.score:.6g}"


def explanation(
    models: TranslatorModels, tokens: Sequence[TaggedToken], arcs: Arcs, beam: int
) -> Explanation:
    """Score each option by putting it in the winner's place, with the rest of the line kept."""
    path = best_path(search(models.lm, arcs, beam))
    taken, words = path.choices(), []
    for number, (start, end, winner) in enumerate(taken):
        later = [option for _, _, option in taken[number + 1 : number + 1 + _WINDOW]]
        window = _ChoiceWindow(
            models=models,
            arcs=arcs,
            state=path.state_before(number),
            start=start,
            end=end,
            later=later,
            is_last=number + 1 + _WINDOW >= len(taken),
        )
        offset = path.score - window.score(start, end, winner)
        choices = []
        for first, last, option in window.alternatives():
            source = " ".join(token.text for token in tokens[first:last])
            score = offset + window.score(first, last, option)
            channel = float(option.features[option.row, _CHANNEL]) + 0.0
            text = text_of(models, option, tokens[first])
            choice = Choice(
                source=source, text=text, origin=option.origin, score=score, channel=channel
            )
            choices.append((option is not winner, -score, first, last, choice))
        choices.sort()
        for place in range(start, end):
            found = [choice for _, _, first, last, choice in choices if first <= place < last]
            if not tokens[place].text.isspace():
                words.append((tokens[place].text, found))
    return Explanation(line_of(models, tokens, path), words)


class _ChoiceWindow(NamedTuple):
    """One span of a path, and the options that were taken soon after it."""

    models: TranslatorModels
    arcs: Arcs
    state: LmState  # The language model's, before the span.
    start: int
    end: int
    later: Sequence[TranslationOption]
    is_last: bool  # Whether `later` reaches the end of the line.

    def alternatives(self) -> Iterator[tuple[int, int, TranslationOption]]:
        """The options for the whole span and for each of its words."""
        for last in range(self.start + 1, self.end + 1):
            for first, options in self.arcs[last - 1]:
                if first >= self.start and last - first in (1, self.end - self.start):
                    yield from ((first, last, option) for option in options)

    def score(self, first: int, last: int, option: TranslationOption) -> float:
        """The best score with `option` for a part of the span, and single words around it."""
        chain = [
            *map(self._word_options, range(self.start, first)),
            [option],
            *map(self._word_options, range(last, self.end)),
            *([one] for one in self.later),
        ]
        arcs, lm = [[arc] for arc in enumerate(chain)], self.models.lm
        (score, *_), *_ = search(lm, arcs, _WINDOW_BEAM, state=self.state, is_complete=self.is_last)
        return score

    def _word_options(self, place: int) -> Sequence[TranslationOption]:
        (_, options), *_ = self.arcs[place]  # The shortest span comes first.
        return options
