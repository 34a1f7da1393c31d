"""Raw training text as normalised tokens, and what it shows about how the target is written."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import chain, islice

from mtplug.decoder.text.sentences import Kind, Tokenizer
from mtplug.decoder.text.style import Style, shipped_style
from mtplug.decoder.training.extraction import Aligned
from mtplug.text.normalize import normalize
from mtplug.text.scripts import script_shares
from mtplug.text.tokens.tokenize import split_text

_SAMPLE_SIZE = 5000
_MIN_SCRIPT_SHARE = 0.1
_MIN_MARK_COUNT, _MIN_MARK_SHARE = 3, 0.6


def survey(lines: Sequence[str]) -> tuple[list[str], set[str]]:
    """The language's own scripts, commonest first, and the tokens in a sample of the lines.

    Latin letters turn up in every language, so they count only where they lead.
    """
    sample = islice(lines, 0, None, 1 + len(lines) // _SAMPLE_SIZE)
    tokens = Counter(chain.from_iterable(map(split_text, sample)))
    return [
        script
        for rank, (script, share) in enumerate(script_shares(tokens.items()).items())
        if rank == 0 or (script != "Latin" and share > _MIN_SCRIPT_SHARE)
    ], set(tokens)


def make_scribes(
    pairs: Sequence[tuple[str, str]], style: Style | None
) -> tuple[Tokenizer, Tokenizer]:
    """A reader for each side. With no `style`, a shipped one is used if it fits."""
    sources, targets = zip(*pairs, strict=True)
    (source_scripts, _), (target_scripts, tokens) = survey(sources), survey(targets)
    if style is None and source_scripts and target_scripts:
        style = shipped_style(source_scripts[0], target_scripts[0], tokens)
    capitalize = sum(line.lstrip()[:1].isupper() for line in targets) > len(targets) / 2
    style = style or Style()
    return Tokenizer(style, source_scripts, capitalize=capitalize), Tokenizer(style, target_scripts)


class TargetText:
    """Reads target lines, mends their typing, and counts their words as they are then written."""

    def __init__(self, scribe: Tokenizer) -> None:
        self._scribe = scribe
        self._proper = cache(scribe.orthography.proper)
        self._written: Counter[str] = Counter()
        self._first: Counter[str] = Counter()  # A line's first word says little about its case.

    def read(self, line: str) -> list[str]:
        units = self._scribe.read(" ".join(map(self._proper, line.split(" "))))
        words = [unit.text for unit in units if unit.kind is Kind.WORD]
        self._first.update(words[:1])
        self._written.update(words[1:])
        return [unit.word for unit in units if unit.kind is not Kind.LAYOUT]

    def frequencies(self) -> list[tuple[str, int]]:
        return list((self._written + self._first).items())

    def forms(self) -> dict[str, str]:
        """The usual writing of each normalised word, where that differs from it."""
        usual: dict[str, str] = {}
        for text, _ in chain(self._written.most_common(), self._first.most_common()):
            word = normalize(text)
            is_cased_by_place = text not in self._written and text.istitle()
            usual.setdefault(word, text.lower() if is_cased_by_place else text)
        return {word: text for word, text in usual.items() if word != text and _is_clean(text)}


def _is_clean(text: str) -> bool:
    """A direction mark or a stretched letter is no part of a word's spelling."""
    return text.replace("\u200c", "").isprintable() and "\u0640" not in text


def usual_marks(pairs: Iterable[Aligned]) -> list[tuple[str, str]]:
    """The punctuation marks that are mostly linked to one other mark."""
    found: dict[str, Counter[str]] = {}
    for source, target, links in pairs:
        for i, j in links:
            if _is_mark(source[i]) and _is_mark(target[j]):
                found.setdefault(source[i], Counter())[target[j]] += 1
    marks = []
    for mark, counts in found.items():
        ((other, count),) = counts.most_common(1)
        if other != mark and count >= _MIN_MARK_COUNT and count > _MIN_MARK_SHARE * counts.total():
            marks.append((mark, other))
    return marks


def _is_mark(token: str) -> bool:
    return len(token) == 1 and unicodedata.category(token).startswith("P")
