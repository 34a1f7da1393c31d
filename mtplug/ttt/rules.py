"""Surface evidence: scores for rare character n-grams by position (Kirschenbaum 2009, 4.1).

A rule's n-gram starts with ^ if it must open the word, and ends with $ if it must close it.
"""

import logging
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from mtplug._arrays import Bools, Int64s
from mtplug._errors import InputError
from mtplug.text.lines import Text, line_error, name_of, read_lines
from mtplug.text.normalize import normalize
from mtplug.text.rule_files import read_rule_rows
from mtplug.text.wordlists.cells import number_in
from mtplug.ttt.tokens import Tokens

THRESHOLD = 10  # A word is a sure term if its scores add up to more.
_TOP_SCORE = 10
_SCORE_NAMES = ("score", "scores", "weight")
# These steer `learn_rules`, and were set by judgement.
_LONGEST_LEARNED = 3
_RARE_COUNT = 2  # With no proper nouns, words as rare as this stand in for the terms.
_MIN_WORDS = 3  # An n-gram of fewer words may be rare by chance.
_MIN_LOG_RATIO = 2.5  # Lower only for a text in which no n-gram has so high a ratio.
_SURE_SHARE = 0.04  # About this share of the words pass the threshold.
_log = logging.getLogger(__name__)


def ngrams(word: str, longest: int) -> Iterator[str]:
    """The n-grams of the word, with ^ before it and $ after it, each counted as a character."""
    text = f"^{word}$"
    for size in range(1, min(longest, len(text)) + 1):
        for start in range(size == 1, len(text) - size + (size > 1)):
            yield text[start : start + size]


def sure_terms(words: Sequence[str], rules: Mapping[str, float]) -> Bools:
    longest = max(map(len, rules), default=0)
    return np.array([_total(word, rules, longest) for word in words]) > THRESHOLD


def picked_by(rules: Mapping[str, float], tokens: Tokens, is_eligible: Bools) -> Bools:
    """Which of a text's distinct words are both eligible and sure terms."""
    is_sure = is_eligible.copy()
    is_sure[is_eligible] = sure_terms(tokens.chosen(is_eligible), rules)
    return is_sure


def learn_rules(words: Sequence[str], counts: Int64s, is_name: Bools) -> dict[str, float]:
    """Score the n-grams that are rare in native words, by how much commoner they are in others.

    The others are the proper nouns, if the text marks them, and otherwise its rarest words. Scores
    are scaled so that only a few words pass the threshold.
    """
    is_other = is_name if is_name.any() else counts <= _RARE_COUNT
    others: Counter[str] = Counter()
    natives: defaultdict[str, float] = defaultdict(float)
    for word, count, other in zip(words, counts.tolist(), is_other.tolist(), strict=True):
        for ngram in dict.fromkeys(ngrams(word, _LONGEST_LEARNED)):
            if other:
                others[ngram] += 1
            else:
                natives[ngram] += math.sqrt(count)
    scale = sum(natives.values()) / max(others.total(), 1)
    ratios = {
        p: math.log((n * scale + 1) / (natives[p] + 1))
        for p, n in others.items()
        if n >= _MIN_WORDS
    }
    least = min(_MIN_LOG_RATIO, 0.8 * max(ratios.values(), default=0))
    informative = {ngram: ratio for ngram, ratio in ratios.items() if ratio > max(least, 1)}
    if not informative:
        return {}
    totals = np.array([_total(word, informative, _LONGEST_LEARNED) for word in words])
    cutoff = max(float(np.quantile(totals, 1 - _SURE_SHARE)), min(informative.values()))
    return {
        ngram: min(round(THRESHOLD * ratio / cutoff), _TOP_SCORE)
        for ngram, ratio in informative.items()
    }


def _total(word: str, rules: Mapping[str, float], longest: int) -> float:
    return sum(rules.get(ngram, 0) for ngram in ngrams(word, longest))


def read_rules(text: Text) -> dict[str, float]:
    """A rule per line: an n-gram and its score. A line that starts with # is a note."""
    rules: dict[str, float] = {}
    lines = list(read_lines(text))
    for number, row in read_rule_rows(lines, is_rule=_is_rule, allow_spaces=True):
        cells = [cell for cell in row if cell]
        if cells[0].lstrip('"').startswith("#"):  # A note may stand in any column.
            continue
        if not rules and cells[-1].casefold() in _SCORE_NAMES:
            _log.info("%s: line %d is taken as a header", name_of(text), number)
            continue
        ngram, score = normalize(cells[0]), number_in(cells[-1])
        if len(cells) != 2 or not ngram.strip("^$") or " " in ngram or not math.isfinite(score):
            line = lines[number - 1]
            problem = f"expected an n-gram and its score, such as 'ng$ 7', not {line[:50]!r}"
            raise line_error(text, number, problem)
        rules[ngram] = rules.get(ngram, 0) + score
    if not rules:
        raise InputError(f"{name_of(text)} has no rules")
    return rules


def _is_rule(cells: list[str]) -> bool:
    return len(cells) == 2 and " " not in cells[0]
