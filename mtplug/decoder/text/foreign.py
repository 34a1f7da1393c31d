"""Which punctuation belongs to text in another language, such as English inside Hindi.

Borrowed terms are no such text: in "school, college और office" the comma is the Hindi's. The rules
were set by judgement, after reading what they change in the Hindi training text.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby

from mtplug.text.data_files import read_table

_CLOSING_OF = {'"': '"', "'": "'", "“": "”", "‘": "’", "«": "»", "(": ")", "[": "]", "``": "''"}
_SENTENCE_ENDS = frozenset(".?!।॥۔؟")


def foreign_marks(
    texts: Sequence[str], is_own: Sequence[bool], is_foreign: Sequence[bool]
) -> Iterator[int]:
    """The positions of the tokens that lie inside foreign text, or close it.

    `is_own` and `is_foreign` say which tokens are words of the line's language, and of another.
    """
    for has_own, group in groupby(range(len(texts)), key=is_own.__getitem__):
        stretch = list(group)
        words = [] if has_own else [at for at in stretch if is_foreign[at]]
        if not words:
            continue
        first, last = words[0], words[-1]
        after = range(last + 1, stretch[-1] + 1)
        closings = {_CLOSING_OF.get(text) for text in texts[stretch[0] : last]}
        closed_at = next((at for at in after if texts[at] in closings), None)
        opens_sentence = stretch[0] == 0 or any(
            text in _SENTENCE_ENDS or text == ":" for text in texts[stretch[0] : first]
        )
        is_text = (
            closed_at is not None
            or _has_enclosed_mark(texts[first:last])
            or not _SENTENCE_ENDS.isdisjoint(texts[first:last])
            or (opens_sentence and any(texts[at] in (".", "?", "!") for at in after))
            or (first < last and any(_shows_text(texts[at]) for at in words))
        )
        if not is_text:
            continue
        # A comma between two quotations parts the items of the line's own list.
        yield from (at for at in range(first, last) if not _follows_quotation(texts, at))
        if closed_at is not None:
            yield from range(after.start, closed_at)
        else:
            yield from (at for at in after if texts[at] in (".", "?"))


def _has_enclosed_mark(texts: Sequence[str]) -> bool:
    """Whether quotes or brackets hold a comma or a semicolon, as in `git commit -m "a, b" x`."""
    closing, has_mark = None, False
    for text in texts:
        if closing is None:
            closing, has_mark = _CLOSING_OF.get(text), False
        elif text != closing:
            has_mark = has_mark or text in (",", ";")
        elif has_mark:
            return True
        else:
            closing = None
    return False


def _follows_quotation(texts: Sequence[str], at: int) -> bool:
    return (
        texts[at] == "," and texts[at - 1] in _CLOSING_OF.values() and texts[at + 1] in _CLOSING_OF
    )


def _shows_text(word: str) -> bool:
    """Whether a word is rarely borrowed. Capitals tell IT and WHO from "it" and "who"."""
    is_acronym = word.isupper() and word not in ("I", "OK")
    word = word.replace("’", "'")
    return not word.isascii() or (word.lower().rstrip(".") in _function_words() and not is_acronym)


@cache
def _function_words() -> frozenset[str]:
    rows = read_table("english_function_words.txt")
    return frozenset(word for (row,) in rows for word in row.split())
