"""Reading the word pairs that a transliterator is trained on."""

from collections.abc import Sequence

from mtplug._errors import InputError
from mtplug.text.lines import name_of
from mtplug.text.normalize import MAX_WORD_LENGTH
from mtplug.text.wordlists.reader import Row, WordList
from mtplug.transliteration.inputs.noise import cleaned
from mtplug.transliteration.inputs.weights import weighted_rows
from mtplug.transliteration.letters import letters_if_short


def read_training_rows(
    pairs: WordList, columns: list[str | int], supplements: list[str | int]
) -> Sequence[tuple[Row, float]]:
    """The cleaned rows with their weights. `columns` is empty if the user chose none."""
    rows = cleaned(list(weighted_rows(pairs, columns, supplements)))
    if not any(letters_if_short(row[0]) and letters_if_short(row[1]) for row, _ in rows):
        raise InputError(
            f"{name_of(pairs)} has no word pairs to train on; a row needs two words of up to "
            f"{MAX_WORD_LENGTH} characters and, if it has a weight, one above 0"
        )
    return rows
