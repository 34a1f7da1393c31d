"""Warnings about parallel text that can be read, but will give poor results as it is.

The shares and lengths here were set by judgement.
"""

import logging
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from mtplug._wording import counted
from mtplug.text.tokens.segmentation import has_unspaced

_SAMPLE_SIZE = 200
_MIN_PAIRS = 50
_SUBWORD = re.compile(r"\w@@ |(?:^| )(?:▁|Ġ)\w|\w ##\w")
_STOPS = ".!?।۔؟"
_JOINED_STOP = re.compile(rf"[^\s{_STOPS}]{{2}}[{_STOPS}][\"”»)]?$")
_FREE_STOP = re.compile(rf" [{_STOPS}]+(?: \S+)?$")
# A stop inside a line may belong to an abbreviation.
_MARK = rf"(?:[,،:]\s|[{_STOPS}]$)"
_JOINED_MARK = re.compile(rf"[^\s{_STOPS}]{{2}}{_MARK}", re.MULTILINE)
_FREE_MARK = re.compile(rf" {_MARK}", re.MULTILINE)
# Runs of scripts that are written without spaces, and the length that few of their words reach.
# Katakana is left out, since its words are long.
_UNSPACED = (
    (re.compile("[\u3040-\u309f\u3400-\u9fff]+"), 5),
    (re.compile("[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]+"), 15),
)
_log = logging.getLogger(__name__)


def checking_tokens(
    pairs: Iterable[tuple[str, str]], *, raw: bool = False
) -> Iterator[tuple[str, str]]:
    """The pairs as they are, after one warning if the first of them are not cut into words.

    With `raw` they will be tokenised, so only subwords are a fault.
    """
    rest = iter(pairs)
    sample = list(islice(rest, _SAMPLE_SIZE))
    sides = [[line for pair in sample if (line := pair[at].strip())] for at in (0, 1)]
    tokenise = "tokenise it first, or let `mtplug align --raw` do so"
    faults = [
        (
            _has_subwords,
            "looks cut into subwords, which hides how words are spelled; join them first",
        ),
        (
            is_unsegmented,
            f"is in a script without spaces and is not cut into words; {tokenise}",
        ),
        (_is_untokenised, f"looks untokenised, with punctuation joined to its words; {tokenise}"),
    ]
    for has_fault, advice in faults[:1] if raw else faults:
        found = [
            name for name, side in zip(("source", "target"), sides, strict=True) if has_fault(side)
        ]
        if found:
            _log.warning("the %s text %s", " and ".join(found), advice)
            break
    yield from chain(sample, rest)


def looks_raw(lines: Sequence[str]) -> bool:
    """Whether a text has yet to be tokenised, going by its first lines."""
    sample = [line.strip() for line in islice(filter(str.strip, lines), _SAMPLE_SIZE)]
    n_unbroken = sum(" " not in line and has_unspaced(line) for line in sample)
    text = "\n".join(sample)
    return (
        2 * n_unbroken > len(sample)
        or is_unsegmented(sample)
        or len(_JOINED_MARK.findall(text)) > len(_FREE_MARK.findall(text))
    )


def warn_if_few(n_pairs: int) -> None:
    """Warn of a training text that is too small to show which words go together."""
    if 0 < n_pairs < _MIN_PAIRS:
        _log.warning(
            "there is too little to learn from in %s; add more parallel text, "
            "or use a model that was trained on more",
            counted(n_pairs, "sentence pair"),
        )


def _has_subwords(lines: Sequence[str]) -> bool:
    marked = (line for line in lines if "@@" in line or "▁" in line or "Ġ" in line or "##" in line)
    return 10 * sum(bool(_SUBWORD.search(line)) for line in marked) > len(lines)


def is_unsegmented(lines: Sequence[str]) -> bool:
    """Whether lines are in a script without spaces, and mostly in runs too long to be words."""
    text = " ".join(lines)
    for pattern, limit in _UNSPACED:
        lengths = list(map(len, pattern.findall(text)))
        if 10 * sum(lengths) > len(text) and 2 * sum(n for n in lengths if n >= limit) > sum(
            lengths
        ):
            return True
    return False


def _is_untokenised(lines: Sequence[str]) -> bool:
    ends = [line[-20:] for line in lines]
    n_joined = sum(bool(_JOINED_STOP.search(end)) for end in ends)
    return n_joined > sum(bool(_FREE_STOP.search(end)) for end in ends) and 4 * n_joined > len(ends)
