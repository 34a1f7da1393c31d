"""Words that markup cuts in two: by a drop capital, karaoke timing, or a menu's access key.

Such a word goes to the tool whole. The markup is then put at the like place in the new word.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeAlias

import regex

from mtplug.text.documents.escapes import MARKUP
from mtplug.text.documents.markup.dialects import BREAK_ELEMENTS, HTML_INLINE_ELEMENTS
from mtplug.text.scripts import scripts_in
from mtplug.text.tokens.protected import Span
from mtplug.text.tokens.segmentation import has_unspaced
from mtplug.text.tokens.words import JOINERS

IsWord: TypeAlias = Callable[[str], bool]

_ACCESS_KEYS = "&_"
_INLINE_NAME = "|".join(sorted(HTML_INLINE_ELEMENTS - BREAK_ELEMENTS))
# Markup that takes up no room on the screen.
_INVISIBLE = re.compile(
    rf"{MARKUP}+|</?(?:{_INLINE_NAME}|[0-9]+)\b[^<>]*>|\[/?[bius]\]|\{{\\[^{{}}]*\}}", re.IGNORECASE
)
_LETTER = rf"[\p{{L}}\p{{M}}{JOINERS}]"
_CUT_WORD = regex.compile(
    rf"(?<!{_LETTER})(?P<part>{_LETTER}++)"
    rf"(?:[{MARKUP}{_ACCESS_KEYS}]++(?P<part>{_LETTER}++))+"
)
_CLOSES_AND_OPENS = re.compile(r"(?:</[^<>]*>|\))(?:<[^/]|\[)")
_BOUND_PART = regex.compile(r"\p{M}")
_GRAPHEME = regex.compile(r"\X")
_MAX_PARTS = 20  # By judgement, more than any word has syllables.


class CutWord(NamedTuple):
    """The start and end of each part of a word. Only markup lies between them."""

    parts: list[tuple[int, int]]
    n_letters: list[int]  # Of each part. A letter with its marks counts as one.

    @property
    def start(self) -> int:
        return self.parts[0][0]

    @property
    def end(self) -> int:
        return self.parts[-1][1]

    def divide(self, new: str) -> list[str]:
        """`new` in as many parts, whose lengths are in about the same proportions.

        No cut is beside a space, where Markdown's emphasis would break.
        """
        ends = list(accumulate(self.n_letters))
        n_cuts = len(ends) - 1
        between_letters = [match.start() for match in _GRAPHEME.finditer(new)][1:]
        places = between_letters if len(between_letters) >= n_cuts else range(1, len(new))
        free = [at for at in places if " " not in new[at - 1 : at + 1]]
        cuts = [0]
        for n_later, end in zip(reversed(range(n_cuts)), ends, strict=False):
            ideal = len(new) * end / ends[-1]
            choices = [(abs(at - ideal), at) for at in free[: max(len(free) - n_later, 1)]]
            cuts.append(min(choices)[1] if choices else len(new))
            free = [at for at in free if at > cuts[-1]]
        return [new[start:end] for start, end in pairwise([*cuts, len(new)])]


def cut_words(
    text: str, written: Sequence[str], masks: Sequence[Span], is_word: IsWord | None
) -> Iterator[CutWord]:
    """The cut words of a decoded text. `written` has each character as the document has it.

    `is_word` says whether the tool knows a word, if it has a vocabulary.
    """
    pieces, done = [], 0
    for start, end, _ in masks:
        stand_in = MARKUP if _INVISIBLE.fullmatch(text, start, end) else " "
        pieces += [text[done:start], stand_in * (end - start)]
        done = end
    shown = "".join([*pieces, text[done:]])
    if not any(mark in shown for mark in MARKUP + _ACCESS_KEYS):
        return
    for match in _CUT_WORD.finditer(shown):
        parts = match.spans("part")
        gaps = ["".join(written[one[1] : other[0]]) for one, other in pairwise(parts)]
        has_access_key = any(mark in match[0] for mark in _ACCESS_KEYS)
        may_be_apart = has_access_key or any(map(_CLOSES_AND_OPENS.search, gaps))
        texts = match.captures("part")
        if _is_one_word(texts, is_word, may_be_apart=may_be_apart):
            yield CutWord(parts=parts, n_letters=[len(_GRAPHEME.findall(one)) for one in texts])


def _is_one_word(parts: Sequence[str], is_word: IsWord | None, *, may_be_apart: bool) -> bool:
    """A style sheet often sets neighbouring elements apart, and `&` may just mean "and"."""
    word = "".join(parts)
    if len(parts) > _MAX_PARTS or len(scripts_in(word)) > 1 or has_unspaced(word):
        return False
    if any(one[-1].islower() and other[0].isupper() for one, other in pairwise(parts)):
        return False
    if any(map(_BOUND_PART.match, parts[1:])) or word.istitle() or (is_word and is_word(word)):
        return True
    return not may_be_apart and not (is_word and all(map(is_word, parts)))
