"""Keeping a word list's flaws from the model: bad typing, and English words among its targets."""

import logging
import unicodedata
from collections.abc import Sequence

import regex

from mtplug._wording import counted
from mtplug.text import casing
from mtplug.text.orthography import orthography_of_words
from mtplug.text.scripts import scripts_in
from mtplug.text.wordlists.reader import Row

_LATIN = regex.compile(r"\p{Latin}")
_MAX_LATIN_SHARE = 0.2  # Any more are taken to be meant. This was set by judgement.
_log = logging.getLogger(__name__)

_Rows = Sequence[tuple[Row, float]]  # Each with its weight.


def cleaned(rows: _Rows) -> _Rows:
    """The rows to train on, with their typing corrected."""
    rows = _with_corrected_typing(_with_dotless_i(_without_latin_targets(rows)))
    if orthography := orthography_of_words([row[0] for row, _ in rows]):
        return [((orthography.disambiguated(row[0]), *row[1:]), weight) for row, weight in rows]
    return rows


def _with_dotless_i(rows: _Rows) -> _Rows:
    """A Turkish target such as Irmak does not show by itself that its first letter is ı."""
    if not casing.is_turkish([row[1] for row, _ in rows]):
        return rows
    return [
        ((row[0], unicodedata.normalize("NFC", row[1]).replace("I", "ı"), *row[2:]), weight)
        if "I" in row[1]
        else (row, weight)
        for row, weight in rows
    ]


def _without_latin_targets(rows: _Rows) -> _Rows:
    """Drop the few Latin targets of a list in another script, or they leak into spellings."""
    has_latin = [bool(_LATIN.search(row[1])) for row, _ in rows]
    if not 0 < sum(has_latin) <= _MAX_LATIN_SHARE * len(rows):
        return rows
    kept = [
        (row, weight)
        for (row, weight), is_latin in zip(rows, has_latin, strict=True)
        if not is_latin or (_LATIN.search(row[0]) and scripts_in(row[1]) != {"Latin"})  # Tシャツ
    ]
    if n_left_out := len(rows) - len(kept):
        _log.info("left out %s with Latin letters in the target", counted(n_left_out, "word pair"))
    return kept


def _with_corrected_typing(rows: _Rows) -> _Rows:
    """Write the targets as their language is typed, if mtplug has rules for it."""
    targets = list(dict.fromkeys(row[1] for row, _ in rows))
    orthography = orthography_of_words(targets)
    if orthography is None:
        return rows
    proper = {text: orthography.proper(text) for text in targets}
    if n_changed := sum(new != unicodedata.normalize("NFC", old) for old, new in proper.items()):
        _log.info("corrected the typing of %s", counted(n_changed, "target"))
    return [((row[0], proper[row[1]], *row[2:]), weight) for row, weight in rows]
