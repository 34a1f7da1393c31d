"""Reading the word pairs that a transliterator is trained on."""

from collections.abc import Sequence

from mtplug._errors import InputError
from mtplug.text.lines import name_of
from mtplug.text.normalize import MAX_WORD_LENGTH
from mtplug.text.wordlists.reader import Row, WordList
from mtplug.transliteration.inputs.noise import cleaned
from mtplug.transliteration.inputs.notation import Notation
from mtplug.transliteration.inputs.weights import weighted_rows
from mtplug.transliteration.letters import letters_if_short

_Rows = Sequence[tuple[Row, float]]  # Each with its weight.


def read_training_rows(
    pairs: WordList, columns: list[str | int], supplements: list[str | int], *, keep_case: bool
) -> tuple[_Rows, Notation]:
    """The cleaned rows, and the notation in which they are encoded.

    `columns` is empty if the user chose none.
    """
    rows = list(weighted_rows(pairs, columns, supplements))
    notation = Notation.learn([row for row, _ in rows], keep_case=keep_case)
    if not notation.is_plain:
        rows = [(notation.encode(row), weight) for row, weight in rows]
    return usable_rows(pairs, rows), notation


def usable_rows(pairs: WordList, given: _Rows) -> _Rows:
    """The cleaned rows of the list `pairs`. It is an error if none can be trained on."""
    rows = cleaned(given)
    if not any(letters_if_short(row[0]) and letters_if_short(row[1]) for row, _ in rows):
        raise InputError(
            f"{name_of(pairs)} has no word pairs to train on; a row needs two words of up to "
            f"{MAX_WORD_LENGTH} characters and, if it has a weight, one above 0"
        )
    return rows
