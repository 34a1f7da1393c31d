"""Writing spellings as the training pairs do, where normalising hid that from the model.

The model spells in normalised letters: ß is ss, Thai ำ is two letters, and joiners and vowel points
are gone. Where the targets had such a form, a decision tree says how to write the stretch of
letters that stands for it. Each level of the tree sees more of the letters around the stretch.
Letters that are folded one for one, such as the kinds of yeh, are left to `Units.unit_writing`.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import takewhile
from operator import eq
from typing import NamedTuple

import regex

from mtplug.storage.folder import Part
from mtplug.text import casing
from mtplug.transliteration.letters import (
    as_written,
    from_letters,
    is_ignored,
    is_too_long,
    to_letters,
)
from mtplug.transliteration.ranking import Candidate

# How many letters each level sees before and after a stretch. The last sees the whole word.
_CONTEXTS = ((0, 0), (0, 1), (1, 1), (1, 2), (2, 2), (3, 3), (1000, 1000))
# Direction marks, soft hyphens, the tatweel and the like are layout. The two joiners are spelling.
_LAYOUT = regex.compile(r"(?![\u200c\u200d])[\p{Cf}\u0640]")
_GRAPHEME = regex.compile(r"\X")


class _Example(NamedTuple):
    """A stretch of a target's letters, and how it was written."""

    stretch: re.Match[str]
    written: str


@dataclass(frozen=True)
class Writing:
    """How the targets are written. With no rules, spellings stay as the model gives them.

    Attributes:
        rules: The nodes of the tree: for a stretch in a `_context`, what to write.
        fragments: Letters that the targets had only as part of another, such as half of ำ.
        is_turkish: Whether the capital of i is İ.
    """

    rules: Mapping[str, str] = field(default_factory=dict)
    fragments: frozenset[str] = frozenset()
    is_turkish: bool = False

    @classmethod
    def learn(cls, targets: Iterable[str]) -> "Writing":
        """Learn from the targets of the training pairs."""
        distinct = [target for target in dict.fromkeys(targets) if not is_too_long(target)]
        words = [" ".join(casing.lower(_LAYOUT.sub("", target)).split()) for target in distinct]
        graphemes = list(map(_GRAPHEME.findall, words))
        parts = {one: _parts(one) for one in {one for word in graphemes for one in word}}
        stretches = {a for pairs in parts.values() for a, b in pairs if a != b}
        rules: dict[str, str] = {}
        if stretches:
            pattern = _any_of(stretches)
            cut = ([part for one in word for part in parts[one]] for word in graphemes)
            _grow(rules, [example for word in cut for example in _examples(word, pattern)], 0, None)
        fragments = frozenset("".join(stretches)).difference("".join(parts))
        return cls(rules=rules, fragments=fragments, is_turkish=casing.is_turkish(distinct))

    def write(self, text: str) -> str:
        """One of the model's spellings, as the targets would have it."""
        return self._stretches.sub(self._written, f"\n{text}\n")[1:-1] if self.rules else text

    def write_all(self, candidates: list[Candidate]) -> list[Candidate]:
        """Write a word's candidates. Those left with a fragment are dropped, unless all are."""
        if not self.rules:
            return candidates
        written = [Candidate(self.write(text), probability) for text, probability in candidates]
        return [one for one in written if self.fragments.isdisjoint(one.text)] or written

    @cached_property
    def _stretches(self) -> re.Pattern[str]:
        return _any_of({context.split("\t")[1] for context in self.rules})

    def _written(self, stretch: re.Match[str]) -> str:
        written = stretch[0]
        for level in range(len(_CONTEXTS)):
            if (rule := self.rules.get(_context(stretch, level))) is None:
                break
            written = rule
        return written

    def to_part(self) -> Part:
        """What it adds to the part of its transliterator."""
        settings = {"fragments": "".join(sorted(self.fragments)), "is_turkish": self.is_turkish}
        cells = [cell for rule in self.rules.items() for cell in rule]
        return Part(settings={"writing": settings}, words={"writing": cells})

    @classmethod
    def from_part(cls, part: Part) -> "Writing":
        """The reverse of `to_part`. Models of format 1 have no writing."""
        if "writing" not in part.settings:
            return cls()
        settings, cells = part.settings["writing"], part.words["writing"]
        if any(context.count("\t") != 2 for context in cells[::2]):
            raise ValueError("its rules of writing are wrong")
        return cls(
            rules=dict(zip(cells[::2], cells[1::2], strict=True)),
            fragments=frozenset(settings["fragments"]),
            is_turkish=settings["is_turkish"],
        )


def _parts(grapheme: str) -> list[tuple[str, str]]:
    """The grapheme in parts, each as the model spells it and as it is written. One may differ."""
    spelled = from_letters(as_written(grapheme, to_letters(grapheme)))
    if spelled == grapheme or not spelled or " " in grapheme:
        return [(character, character) for character in grapheme]
    # What was dropped goes with the letter before it, so that no stretch is empty.
    start = min(_n_shared(spelled, grapheme), len(spelled) - 1)
    n_last = _n_shared(spelled[start:][::-1], grapheme[start:][::-1])
    if start + n_last == len(spelled):
        start, n_last = (start - 1, n_last) if start else (0, n_last - 1)
    end = -n_last or None
    first, last = spelled[:start], spelled[len(spelled) - n_last :]
    changed = spelled[start:end], grapheme[start:end]
    return [*((c, c) for c in first), changed, *((c, c) for c in last)]


def _n_shared(one: str, other: str) -> int:
    """The length of the start that two texts have in common."""
    return sum(1 for _ in takewhile(bool, map(eq, one, other)))


def _any_of(stretches: Iterable[str]) -> re.Pattern[str]:
    longest_first = sorted(stretches, key=lambda stretch: (-len(stretch), stretch))
    return re.compile("|".join(map(re.escape, longest_first)))


def _examples(word: Sequence[tuple[str, str]], pattern: re.Pattern[str]) -> Iterator[_Example]:
    """The stretches of a word that is given in `_parts`, but for those that end inside a part."""
    spelled, written, places = "\n", "", {1: 0}
    for letters, form in word:
        spelled, written = spelled + letters, written + form
        places[len(spelled)] = len(written)
    for stretch in pattern.finditer(spelled + "\n"):
        start, end = stretch.span()
        if start in places and end in places:
            yield _Example(stretch=stretch, written=written[places[start] : places[end]])


def _context(stretch: re.Match[str], level: int) -> str:
    """The stretch between its neighbours, set off by tabs. A line end marks the edge of a word."""
    (n_before, n_after), (start, end), text = _CONTEXTS[level], stretch.span(), stretch.string
    return f"{text[max(start - n_before, 0) : start]}\t{stretch[0]}\t{text[end : end + n_after]}"


def _grow(rules: dict[str, str], examples: list[_Example], level: int, usual: str | None) -> None:
    """Add a node for each context in which an example departs from `usual`, its parent's choice."""
    groups: defaultdict[str, list[_Example]] = defaultdict(list)
    for example in examples:
        groups[_context(example.stretch, level)].append(example)
    is_last = level == len(_CONTEXTS) - 1
    for context, group in groups.items():
        default = group[0].stretch[0] if usual is None else usual
        votes = Counter(example.written for example in group)
        if votes.keys() == {default} and level:
            continue
        # A single vowel point may be a stray, so it speaks only for its own word.
        others = {form: n - (not is_last and _has_point(form)) for form, n in votes.items()}
        scores = {default: 0} | others | {default: votes[default]}  # The default wins a tie.
        rules[context] = max(scores, key=scores.__getitem__)
        if not is_last:
            _grow(rules, group, level + 1, rules[context])


@cache
def _has_point(text: str) -> bool:
    return any(unicodedata.combining(c) and is_ignored(c) for c in text)
