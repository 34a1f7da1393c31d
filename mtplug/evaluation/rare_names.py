"""The links of rare names, which `evaluate links` can score apart from all others."""

from collections import Counter
from collections.abc import Iterator, Sequence, Set

from mtplug._errors import InputError
from mtplug._wording import counted
from mtplug.text.corpora.links import GoldLinks, Link
from mtplug.text.corpora.numbering import without_numbers
from mtplug.text.corpora.parallel import look_for_corpus, read_parallel, split_tokens
from mtplug.text.lines import Text, line_error, name_of, read_lines
from mtplug.text.wordlists.reader import Columns

SIDES = ("source", "target")
_MAX_FREQUENCY = 3  # It is part of the measure's definition.


def links_of_rare_names(
    pairs: Sequence[tuple[Set[Link], GoldLinks]], text: Text, side: str, columns: Columns = None
) -> list[tuple[set[Link], GoldLinks]]:
    """The same sentence pairs with only the links that have a rare name on this side."""
    end = SIDES.index(side)
    sentences = find_rare_names(text, end, len(pairs), columns)
    if len(sentences) < len(pairs):
        raise InputError(
            f"the gold has {len(pairs):,} lines, but the text ({name_of(text)}) has only "
            f"{len(sentences):,}; give the text that was aligned"
        )
    kept = []
    for number, (is_name, (found, answer)) in enumerate(zip(sentences, pairs, strict=True), 1):
        links = found | answer.possible
        last = max((link[end] for link in links), default=-1)
        if last >= len(is_name):
            raise line_error(
                text,
                number,
                f"a link has the {side} position {last}, but the line has "
                f"{counted(len(is_name), 'token')}; is this the tokenised {side} side?",
            )
        named = {link for link in links if is_name[link[end]]}
        gold = GoldLinks(sure=answer.sure & named, possible=answer.possible & named)
        kept.append((named & found, gold))
    if not any(gold.possible for _, gold in kept):
        raise InputError(
            f"no gold link has a rare name in {name_of(text)}; names are told by their capitals, "
            "so give a side that has them, and do not lower-case it"
        )
    return kept


def find_rare_names(
    text: Text, side: int, n_lines: int, columns: Columns = None
) -> list[list[bool]]:
    """For each token of the first `n_lines` lines, whether it is a rare name.

    That is a token with a capital that is not first in its line, never occurs in lower case, and
    occurs at most three times in the whole text. `side` picks from lines that hold both sides.
    """
    counts: Counter[str] = Counter()
    sentences: list[list[str]] = []
    for tokens in map(split_tokens, _lines_of_side(text, side, columns)):
        counts.update(tokens)
        if len(sentences) < n_lines:
            sentences.append(tokens)

    def is_rare_name(token: str) -> bool:
        return (
            token[0].isupper() and token.lower() not in counts and counts[token] <= _MAX_FREQUENCY
        )

    return [
        [position > 0 and is_rare_name(token) for position, token in enumerate(tokens)]
        for tokens in sentences
    ]


def _lines_of_side(text: Text, side: int, columns: Columns) -> Iterator[str]:
    has_both, text = look_for_corpus(text)
    if has_both or columns is not None:
        return (pair[side] for pair in read_parallel(text, columns=columns))
    return without_numbers(text, read_lines(text))
