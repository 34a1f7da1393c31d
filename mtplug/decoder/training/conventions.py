"""What the training text shows about its languages: scripts, spaces, capitals and punctuation."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain, islice

from mtplug.decoder.text.style import Style, shipped_style, style_of_marks
from mtplug.decoder.text.tokenizer import Tokenizer
from mtplug.decoder.training.extraction import AlignedPair
from mtplug.text.corpora.advice import is_unsegmented
from mtplug.text.scripts import script_shares
from mtplug.text.tokens.tokenize import split_text

# All of these were set by judgement.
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


def make_tokenizers(
    pairs: Sequence[tuple[str, str]], style: Style | None
) -> tuple[Tokenizer, Tokenizer]:
    """A tokenizer for each side. With no `style`, a shipped one is used if it fits."""
    sources, targets = zip(*pairs, strict=True)
    (source_scripts, _), (target_scripts, tokens) = survey(sources), survey(targets)
    if style is None and source_scripts and target_scripts:
        style = shipped_style(source_scripts[0], target_scripts[0], tokens)
    style = style or Style()
    return (
        Tokenizer(style, source_scripts, is_unspaced=is_unsegmented(sources[:_SAMPLE_SIZE])),
        Tokenizer(style, target_scripts, is_unspaced=is_unsegmented(targets[:_SAMPLE_SIZE])),
    )


def starts_with_capitals(lines: Sequence[str]) -> bool:
    """Whether most of the lines do."""
    return sum(line.lstrip()[:1].isupper() for line in lines) > len(lines) / 2


def usual_marks(pairs: Iterable[AlignedPair]) -> list[tuple[str, str]]:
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


def with_narrow_marks(style: Style) -> Style:
    """Add what a language with spaces makes of full-width marks: a narrow one and a space."""
    pairs = list(zip("，、。：；！？）（", ",,.:;!?)(", strict=True))
    return Style([*style.rows, *style_of_marks(pairs).rows, "closing\t, . : ; ! ? )"])


def _is_mark(token: str) -> bool:
    return len(token) == 1 and unicodedata.category(token).startswith("P")
