"""The monotone stack decoder (Sajjad 2012, section 3.4.3), and n-best lists from its lattice.

The loops are plain Python because every step calls kenlm. What keeps them short is that options
and hypotheses are tried best first, and given up as soon as they cannot come near the leader.
"""

import math
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

from mtplug._arrays import Float64s
from mtplug.decoder.models.language_model import LOG_10, LanguageModel


class Option(NamedTuple):
    """One way to write a stretch of the source."""

    hope: float  # Its score in a friendly context.
    score: float  # Without the language model's part.
    lm_words: tuple[str, ...]
    lm_scale: float  # From kenlm's log10 to the score: ln 10, or 0 if the context is ignored.
    text: str | None  # None copies the source.
    origin: str
    features: Float64s  # Its own are in `features[row]`.
    row: int
    term: float = 0.0  # The one feature that depends on the sentence.


# For each position, the stretches that end there: where each starts, and its options by hope.
Arcs: TypeAlias = Sequence[Sequence[tuple[int, Sequence[Option]]]]
# A plain tuple is the quickest to make. Only this module takes it apart by number:
# 0 the score, 1 the language model's state, 2 the hypothesis before, 3 the option, 4 the position,
# 5 all the hypotheses that were recombined with it, if those are kept.
Hypothesis: TypeAlias = tuple[float, Any, Any, Any, int, Any]
_END = Option(0.0, 0.0, ("</s>",), LOG_10, "", "end", None, 0)  # type: ignore[arg-type]
_by_score = itemgetter(0)


class Path(NamedTuple):
    score: float
    steps: list[Hypothesis]  # In the order of the source.

    def choices(self) -> list[tuple[int, int, Option]]:
        """Each step's stretch of the source, and the option that it took."""
        return [(before[4], end, option) for _, _, before, option, end, _ in self.steps]


def margin_of(beam: int) -> float:
    """How far a hypothesis may trail the best of its stack. A wider beam allows more."""
    return 3.0 + 2.0 * math.log(beam)


def search(
    lm: LanguageModel,
    arcs: Arcs,
    beam: int,
    *,
    keep_rivals: bool = False,
    state: Any = None,
    is_complete: bool = True,
) -> list[Hypothesis]:
    """The last stack, best first. `state` and `is_complete` serve for a part of a sentence."""
    score_word, new_state, margin = lm.model.BaseScore, lm.new_state, margin_of(beam)
    stacks: list[list[Hypothesis]] = [[(0.0, state or lm.start(), None, None, 0, None)]]
    for end, arriving in enumerate([*arcs, [(len(arcs), [_END])]] if is_complete else arcs, 1):
        stack: dict[Any, Hypothesis] = {}
        floor = -math.inf
        for start, options in arriving:
            best_hope = options[0][0]
            for before in stacks[start]:
                base = before[0]
                if base + best_hope < floor:
                    break
                for option in options:
                    if base + option[0] < floor:
                        break
                    after, log_prob = before[1], 0.0
                    for word in option[2]:
                        context, after = after, new_state()
                        log_prob += score_word(context, word, after)
                    score = base + option[1] + option[3] * log_prob
                    if score < floor:
                        continue
                    if score - margin > floor:
                        floor = score - margin
                    old = stack.get(after)
                    if keep_rivals:
                        rivals = old[5] if old else []
                        rivals.append((score, after, before, option, end, None))
                        if old is None or score > old[0]:
                            stack[after] = score, after, before, option, end, rivals
                    elif old is None or score > old[0]:
                        stack[after] = score, after, before, option, end, None
        best = sorted(stack.values(), key=_by_score, reverse=True)[:beam]
        while best and best[-1][0] < floor:
            best.pop()
        stacks.append(best)
    return stacks[-1]


def best_path(last_stack: Sequence[Hypothesis]) -> Path:
    """The best path of a complete sentence."""
    return Path(last_stack[0][0], _trace(last_stack[0])[:0:-1])


def _trace(hypothesis: Hypothesis) -> list[Hypothesis]:
    """The steps that lead to a hypothesis, from it back to the first."""
    steps = []
    while hypothesis[3] is not None:
        steps.append(hypothesis)
        hypothesis = hypothesis[2]
    return steps


def paths(last_stack: Sequence[Hypothesis]) -> Iterator[Path]:
    """Every path through a lattice that kept its rivals, best first.

    Each is an earlier path in which one step gives way to a rival, with the best way to reach
    that rival before it.
    """
    tie = count()
    endings = sorted((one for last in last_stack for one in last[5]), key=_by_score, reverse=True)
    # Minus the score, a tie-break, the later steps and how many of them stay, rivals, and which.
    heap: list[tuple[float, int, list[Hypothesis], int, list[Hypothesis], int]]
    heap = [(-endings[0][0], next(tie), [], 0, endings, 0)]
    in_order: set[int] = set()
    while heap:
        cost, _, later, n_kept, rivals, rank = heappop(heap)
        steps = later[:n_kept] + _trace(rivals[rank])
        yield Path(-cost, steps[:0:-1])
        if rank + 1 < len(rivals):
            loss = rivals[rank][0] - rivals[rank + 1][0]
            heappush(heap, (cost + loss, next(tie), later, n_kept, rivals, rank + 1))
        for place in range(n_kept + 1, len(steps)):
            others = steps[place][5]
            if len(others) > 1:
                if id(others) not in in_order:
                    in_order.add(id(others))
                    others.sort(key=_by_score, reverse=True)
                loss = others[0][0] - others[1][0]
                heappush(heap, (cost + loss, next(tie), steps, place, others, 1))
