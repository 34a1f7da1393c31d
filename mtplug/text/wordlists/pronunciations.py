"""Pronunciation dictionaries, as CMUdict, Kaldi, HTK and the Montreal Forced Aligner have them.

An entry is a word, any probabilities, and phones with spaces between them. The limits by which
phones are told from the words of a name or a sentence were set by judgement.
"""

import logging
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from mtplug.text.lines import line_error, name_of
from mtplug.text.wordlists.cells import NumberedLine

_SAMPLE_SIZE = 200
_MAX_PHONES = 250  # Different ones, in the sample.
_MAX_MEAN_LENGTH = 2.5  # Of a phone. Pinyin's syllables are longer.
_MIN_PHONES_PER_WORD, _MAX_PHONES_PER_WORD = 2.5, 20
_STRESS_AND_PLACE = re.compile(r"\d*(?:_[BIES])?$")  # As in Kaldi's AH0_B.
_COMMENT = re.compile(r";;;|##|# (?:\S+ )*\S{5}")  # The word # may have an entry too.
_VARIANT = re.compile(r"(?<=\S)\(\d{1,2}\)$")
_BEFORE_PHONES = re.compile(r"(?:\[\S*\]\s+)?(?:\d+\.\d+(?:e-\d+)?\s+|[01]\s+)*")
_AFTER_PHONES = re.compile(r" # [a-z]{3}.*")
_LIKE_A_TABLE = re.compile(r"\S[,;]|\|\|\|")
_log = logging.getLogger(__name__)


def are_phones(cells: Sequence[str]) -> bool:
    """Whether a column holds strings of phones, with spaces between them."""
    words = [cell.split() for cell in cells[:: 1 + len(cells) // _SAMPLE_SIZE]]
    n_phones = sum(map(len, words))
    if not _MIN_PHONES_PER_WORD * len(words) <= n_phones <= _MAX_PHONES_PER_WORD * len(words):
        return False
    phones = [_STRESS_AND_PLACE.sub("", phone[:20]) for word in words for phone in word]
    return (
        2 * sum(any(map(str.isalpha, phone)) for phone in phones) > n_phones
        and sum(map(len, phones)) <= _MAX_MEAN_LENGTH * n_phones
        and len(set(phones)) <= min(_MAX_PHONES, 0.8 * n_phones)
    )


def with_tabbed_entries(source: object, lines: Iterator[NumberedLine]) -> Iterator[NumberedLine]:
    """A pronunciation dictionary's entries as `word<tab>phones`, or any other list as it is."""
    head, sample = list[NumberedLine](), list[str]()
    for item in islice(lines, 10 * _SAMPLE_SIZE):  # A licence may come first.
        head.append(item)
        if _is_entry(item[1]):
            sample.append(item[1])
            if len(sample) == _SAMPLE_SIZE:
                break
    if not _is_dictionary(sample):
        return chain(head, lines)
    _log.info("%s is read as a pronunciation dictionary", name_of(source))
    return _entries(source, chain(head, lines))


def _is_entry(line: str) -> bool:
    return bool(line.strip()) and not _COMMENT.match(line)


def _is_dictionary(lines: Sequence[str]) -> bool:
    entries = list(map(_entry, lines))
    untabbed = (_AFTER_PHONES.sub("", line) for line in lines if "\t" not in line)
    n_rows = sum(bool(_LIKE_A_TABLE.search(line)) for line in untabbed)
    return (
        2 * n_rows < len(lines)
        and not any("\t" in phones for _, phones in entries)
        and not all(len(word) == 1 and word.isascii() for word, _ in entries)
        and are_phones([phones for _, phones in entries])
    )


def _entry(line: str) -> tuple[str, str]:
    word, *rest = line.split("\t", 1) if "\t" in line else line.split(None, 1)
    phones = _BEFORE_PHONES.sub("", "".join(rest).strip(), count=1)
    return _VARIANT.sub("", word.strip()), _AFTER_PHONES.sub("", phones)


def _entries(source: object, lines: Iterable[NumberedLine]) -> Iterator[NumberedLine]:
    for number, line in lines:
        if _is_entry(line):
            word, phones = _entry(line)
            if not phones and "\t" not in line:
                raise line_error(source, number, f"expected phones after the word {word[:50]!r}")
            yield number, f"{word}\t{phones}"
