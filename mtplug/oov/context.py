"""Choosing the spellings of a line's unknown words together, with the language model.

A candidate's score is that of the best whole line that holds it, found by running Viterbi's
recurrence in both directions. So the candidates that come first make up the best line.
"""

import logging
import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import regex

from mtplug.ngram.language_model import LOG_10, LanguageModel, LmState
from mtplug.ngram.loading import lowest_unigram_log10
from mtplug.oov.casing import title
from mtplug.storage.atomic import PathName
from mtplug.text.casing import upper
from mtplug.text.normalize import Normalizer, normalize
from mtplug.text.tokens.tokenize import TAG
from mtplug.text.tokens.words import JOINERS

# Both were set by judgement.
LM_WEIGHT = 0.5  # The weight of the language model against a spelling's own score.
_BEAM = 10  # The number of language model states that are kept after each unknown word.
# For a model that rules unknown words out. By judgement, such a word is half as likely as the
# rarest known one, or in a binary file, which cannot be listed, as one word in ten million.
_RULED_OUT_LOG10, _BELOW_RAREST_LOG10, _DEFAULT_UNKNOWN_LOG10 = -98.0, -0.3, -7.0
_LAST_CASED_LETTER = 0x556  # Armenian's last capital, after Latin, Greek and Cyrillic.
_PLAIN = rf"[\w{JOINERS}]+"
_PIECE = regex.compile(
    rf"{TAG}|(&\#?\w{{1,8}};|(?<=\p{{Latin}})'\w{{1,2}}\b|{_PLAIN}(?:[-.,]{_PLAIN})*|\S)"
)
_log = logging.getLogger(__name__)


def rough_tokens(text: str) -> list[str]:
    """Tokens that are good enough for context, without markup and without loading sacremoses."""
    return list(filter(None, _PIECE.findall(text)))


class SlotOption(NamedTuple):
    """One way to fill a slot: its words for the language model, and its own score."""

    words: tuple[str, ...]
    score: float


class ContextModel:
    """Scores lines with a language model whose words may be cased, lower-cased or normalised."""

    def __init__(self, path: PathName, normalize: Normalizer = normalize) -> None:
        self._lm, self._normalize = LanguageModel(path), normalize
        if self._lm.log_unknown < _RULED_OUT_LOG10 * LOG_10:
            lowest = lowest_unigram_log10(path, above=_RULED_OUT_LOG10)
            floor = _DEFAULT_UNKNOWN_LOG10 if lowest is None else lowest + _BELOW_RAREST_LOG10
            self._lm.set_unknown_log10(floor)
            _log.info(
                "%s has no <unk>, so unknown words get a log10 probability of %.1f", path, floor
            )
        capitals = (chr(code) for code in range(_LAST_CASED_LETTER + 1) if chr(code).isupper())
        self.is_cased = any(map(self._lm.knows, (*capitals, "The")))
        self._word = lru_cache(maxsize=1 << 17)(self._form)

    def forms(self, text: str, key: str, *, turkish: bool = False) -> tuple[str, ...]:
        """The forms of a spelling, by case, of which the model knows every word."""
        known = self._lm.knows
        capitals = (
            (title(text, turkish=True), upper(text, turkish=True))
            if turkish
            else (text.title(), text.upper())
        )
        cases = (text, *capitals, key) if text.islower() else (text, key)
        printable = filter(str.isprintable, dict.fromkeys(cases))
        return tuple(form for form in printable if all(map(known, form.split())))

    def words(self, text: str) -> list[str]:
        """The model's words for a stretch of output. It does not see markup."""
        return list(map(self._word, rough_tokens(text)))

    def _form(self, token: str) -> str:
        if not token.isprintable() and not (token := self._normalize(token)).isprintable():
            return "<unk>"
        forms = (token, token.lower(), self._normalize(token))
        return next(filter(self._lm.knows, forms), "<unk>")

    def best_lines(
        self, gaps: Sequence[Sequence[str]], slots: Sequence[Sequence[SlotOption]]
    ) -> list[list[float]]:
        """For each option, the best line's score with it. `gaps` are the words around the slots."""
        start, n_history = self._lm.start(), self._lm.order - 1
        best = {self._lm.advance(start, gaps[0][-n_history:] if n_history else [])[1]: 0.0}
        # The forward pass. `best` holds the best score with which each state is reached.
        layers = []
        for index, options in enumerate(slots):
            gap = [*gaps[index + 1], "</s>"] if index == len(slots) - 1 else gaps[index + 1]
            # The middle of a long gap scores the same whatever was chosen before it.
            gap = [*gap[:n_history], *gap[max(n_history, len(gap) - n_history) :]]
            edges, reached = [], dict[LmState, float]()
            for state, before in sorted(best.items(), key=lambda item: -item[1])[:_BEAM]:
                steps = {
                    words: self._lm.advance(state, [*words, *gap])
                    for words in {o.words for o in options}
                }
                for number, option in enumerate(options):
                    log_prob, after = steps[option.words]
                    gain = option.score + LM_WEIGHT * log_prob
                    edges.append((state, number, after, before, gain))
                    reached[after] = max(reached.get(after, -math.inf), before + gain)
            layers.append(edges)
            best = reached
        # The backward pass. `rest` holds the best score from each state to the end of the line.
        rest, scores = dict.fromkeys(best, 0.0), []
        for options, edges in zip(reversed(slots), reversed(layers), strict=True):
            totals, earlier = [-math.inf] * len(options), dict[LmState, float]()
            for state, number, after, before, gain in edges:
                ahead = gain + rest.get(after, -math.inf)
                earlier[state] = max(earlier.get(state, -math.inf), ahead)
                totals[number] = max(totals[number], before + ahead)
            scores.append(totals)
            rest = earlier
        return scores[::-1]
