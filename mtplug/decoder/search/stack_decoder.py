"""The monotone stack decoder (Sajjad 2012, section 3.4.3), and n-best lists from its lattice.

The loops are plain Python because every step calls kenlm. What keeps them short is that options
and hypotheses are tried best first, and given up as soon as they cannot come near the best one.
"""

import math
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mtplug._arrays import Float64s
from mtplug.ngram.language_model import LOG_10, LanguageModel, LmState


class TranslationOption(NamedTuple):
    """One way to write a span of the source."""

    estimate: float  # Its score plus an optimistic language model score, for sorting and pruning.
    score: float  # Without the language model's part.
    lm_words: tuple[str, ...]
    lm_scale: float  # From kenlm's log10 to the score: ln 10, or 0 if the context is ignored.
    text: str | None  # None copies the source.
    origin: str
    features: Float64s  # Its own are in `features[row]`.
    row: int
    term: float = 0.0  # The one feature that depends on the sentence.


# For each position, the spans that end there: where each starts, and its options, best first.
Arcs: TypeAlias = Sequence[Sequence[tuple[int, Sequence[TranslationOption]]]]
# A plain tuple is the quickest to make. Only this module takes it apart by number:
# 0 the score, 1 the language model's state, 2 the hypothesis before, 3 the option, 4 the position,
# 5 all the hypotheses that were recombined with it, if those are kept.
Hypothesis: TypeAlias = tuple[float, LmState, Any, Any, int, Any]
_END = TranslationOption(
    estimate=0.0,
    score=0.0,
    lm_words=("</s>",),
    lm_scale=LOG_10,
    text="",
    origin="end",
    features=np.zeros((0, 0)),
    row=0,
)
_by_score = itemgetter(0)


class SearchPath(NamedTuple):
    score: float
    hypotheses: list[Hypothesis]  # In the order of the source.

    def choices(self) -> list[tuple[int, int, TranslationOption]]:
        """The start and the end of each span of the source, and the option that it took."""
        return [(before[4], end, option) for _, _, before, option, end, _ in self.hypotheses]

    def options(self) -> list[TranslationOption]:
        return [hypothesis[3] for hypothesis in self.hypotheses]

    def state_before(self, number: int) -> LmState:
        """The language model's state before the choice with this number."""
        return self.hypotheses[number][2][1]


def margin_of(beam: int) -> float:
    """How far a hypothesis may trail the best of its stack. The formula was set by judgement."""
    return 3.0 + 2.0 * math.log(beam)


def search(
    lm: LanguageModel,
    arcs: Arcs,
    beam: int,
    *,
    keep_recombined: bool = False,
    state: LmState = None,
    is_complete: bool = True,
) -> list[Hypothesis]:
    """The last stack, best first.

    `keep_recombined` keeps the lattice that `paths` needs. To search a part of a sentence, give
    the `state` before it, and say whether it reaches the end of the sentence by `is_complete`.
    """
    score_word, new_state, margin = lm.log10_prob, lm.new_state, margin_of(beam)
    stacks: list[list[Hypothesis]] = [[(0.0, state or lm.start(), None, None, 0, None)]]
    for end, arriving in enumerate([*arcs, [(len(arcs), [_END])]] if is_complete else arcs, 1):
        stack: dict[LmState, Hypothesis] = {}
        threshold = -math.inf
        for start, options in arriving:
            best_estimate = options[0].estimate
            for before in stacks[start]:
                base = before[0]
                if base + best_estimate < threshold:
                    break
                for option in options:
                    if base + option.estimate < threshold:
                        break
                    after, log_prob = before[1], 0.0
                    for word in option.lm_words:
                        context, after = after, new_state()
                        log_prob += score_word(context, word, after)
                    score = base + option.score + option.lm_scale * log_prob
                    if score < threshold:
                        continue
                    if score - margin > threshold:
                        threshold = score - margin
                    old = stack.get(after)
                    if keep_recombined:
                        recombined = old[5] if old else []
                        recombined.append((score, after, before, option, end, None))
                        if old is None or score > old[0]:
                            stack[after] = score, after, before, option, end, recombined
                    elif old is None or score > old[0]:
                        stack[after] = score, after, before, option, end, None
        best = sorted(stack.values(), key=_by_score, reverse=True)[:beam]
        while best and best[-1][0] < threshold:
            best.pop()
        stacks.append(best)
    return stacks[-1]


def best_path(last_stack: Sequence[Hypothesis]) -> SearchPath:
    """The best path of a complete sentence."""
    return SearchPath(last_stack[0][0], _trace(last_stack[0])[:0:-1])


def _trace(hypothesis: Hypothesis) -> list[Hypothesis]:
    """A hypothesis and its predecessors, back to the first."""
    hypotheses = []
    while hypothesis[3] is not None:
        hypotheses.append(hypothesis)
        hypothesis = hypothesis[2]
    return hypotheses


def paths(last_stack: Sequence[Hypothesis]) -> Iterator[SearchPath]:
    """Every path through a lattice that kept its recombined hypotheses, best first.

    Each is an earlier path in which one hypothesis is replaced by another that was recombined
    with it, together with the best way to reach that other one.
    """
    tie = count()
    endings = sorted((one for last in last_stack for one in last[5]), key=_by_score, reverse=True)
    # An entry has minus the score, a tie-break, the earlier path (from its end), how much of that
    # is kept, the recombined hypotheses that may come before it, and the rank of the one to take.
    heap: list[tuple[float, int, list[Hypothesis], int, list[Hypothesis], int]]
    heap = [(-endings[0][0], next(tie), [], 0, endings, 0)]
    sorted_lists: set[int] = set()
    while heap:
        cost, _, later, n_kept, recombined, rank = heappop(heap)
        hypotheses = later[:n_kept] + _trace(recombined[rank])
        yield SearchPath(-cost, hypotheses[:0:-1])
        if rank + 1 < len(recombined):
            loss = recombined[rank][0] - recombined[rank + 1][0]
            heappush(heap, (cost + loss, next(tie), later, n_kept, recombined, rank + 1))
        for place in range(n_kept + 1, len(hypotheses)):
            others = hypotheses[place][5]
            if len(others) > 1:
                if id(others) not in sorted_lists:
                    sorted_lists.add(id(others))
                    others.sort(key=_by_score, reverse=True)
                loss = others[0][0] - others[1][0]
                heappush(heap, (cost + loss, next(tie), hypotheses, place, others, 1))
