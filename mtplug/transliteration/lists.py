"""Reading what goes with a transliterator: words to spell, a lexicon and a dictionary."""

from collections.abc import Iterable, Iterator

from mtplug._errors import InputError, UsageError
from mtplug.text.lines import Text, name_of, read_lines
from mtplug.text.normalize import normalize
from mtplug.text.wordlists import (
    Columns,
    WordList,
    parse_columns,
    read_frequencies,
    read_pairs,
    read_rows,
)
from mtplug.transliteration.ranking import Lexicon


def read_words(words: Text, columns: Columns = None) -> Iterator[str]:
    """The first tab-separated cell of every line, or one column of a table."""
    if columns is None:
        return (line.partition("\t")[0].strip() for line in read_lines(words))
    if len(parse_columns(columns)) != 1:
        raise UsageError(f"expected one column, such as 2 or en, not {columns!r}")
    return (row[0] for row in read_rows(words, columns=columns, min_width=1))


def read_lexicon(source: WordList) -> Lexicon:
    lexicon = Lexicon.of(read_frequencies(source))
    if not lexicon.frequencies:
        raise InputError(f"there are no words in the lexicon, {name_of(source)}")
    return lexicon


def read_dictionary(source: WordList) -> dict[str, list[str]]:
    return grouped((key_of(word), text) for word, text in read_pairs(source))


def grouped(entries: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    """Each word's distinct spellings, in the order in which they were given."""
    dictionary: dict[str, list[str]] = {}
    for word, text in dict.fromkeys(entries):
        dictionary.setdefault(word, []).append(text)
    return dictionary


def key_of(word: str) -> str:
    """The form in which words are compared."""
    return " ".join(normalize(word).split())
