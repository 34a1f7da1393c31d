"""Reading what goes with a transliterator: words to spell, a lexicon and a dictionary."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice

from mtplug._errors import InputError, UsageError
from mtplug.text.lines import Text, as_file, name_of, read_lines
from mtplug.text.normalize import MAX_WORD_LENGTH, Normalizer, normalize
from mtplug.text.scripts import main_script, script_of
from mtplug.text.wordlists.cells import split_cells
from mtplug.text.wordlists.reader import (
    Columns,
    WordList,
    parse_columns,
    read_frequencies,
    read_pairs,
    read_rows,
)
from mtplug.transliteration.inputs.notation import Notation
from mtplug.transliteration.letters import letters_if_short, mend
from mtplug.transliteration.ranking import Lexicon

# A comma or semicolon that touches a word, or a data frame's header with no name for its index.
_LIKE_A_TABLE = re.compile(r"^(?!.*\t).*?(?:[^\s\d][,;](?!\s)|\d[,;][^\s\d])|^\t\S")
_N_SAMPLED_ENTRIES = 100
_log = logging.getLogger(__name__)


def read_words(words: Text, columns: Columns = None) -> Iterator[str]:
    """The first tab-separated cell of every line, or one column of a table."""
    if columns is None:
        return (line.partition("\t")[0].strip() for line in read_word_lines(words))
    return (row[0] for row in read_rows(words, columns=one_column(columns), min_width=1))


def one_column(columns: Columns) -> list[str | int]:
    """The column of the words: the first, if none is named."""
    chosen = [1] if columns is None else parse_columns(columns)
    if len(chosen) != 1:
        raise UsageError(f"expected one column, such as 2 or en, not {columns!r}")
    return list(chosen)


def read_word_lines(words: Text) -> Iterator[str]:
    """Every line; from a file, without the quotes that a spreadsheet puts around cells."""
    lines = read_lines(words)
    return _unquoted(lines, name_of(words)) if as_file(words) else lines


def _unquoted(lines: Iterable[str], name: str) -> Iterator[str]:
    has_logged = False
    for number, line in enumerate(lines, 1):
        if number == 1 and _LIKE_A_TABLE.search(line):
            _log.warning(
                "%s, line 1: %r is read as one word; if this is a table, give --columns",
                *(name, line[:50]),
            )
        bare = "\t".join(split_cells(line, "\t")) if '"' in line else line
        if not has_logged and bare is not line and bare.count('"') < line.count('"'):
            _log.info("%s, line %d: quotes around a cell are no part of it", name, number)
            has_logged = True
        yield bare


def warn_if_unreadable(
    words: object, rows: Iterator[str], known: frozenset[str], is_listed: Callable[[str], object]
) -> Iterator[str]:
    """Pass a file's rows through, and warn at its end if the model could read none of its words."""
    script = None
    for row in rows if as_file(words) else ():
        yield row
        word = row.partition("\t")[0][:MAX_WORD_LENGTH]
        if _is_readable(word, known) or is_listed(word):
            script = None
            break
        script = script or script_of(word)
    yield from rows
    if script:
        own = main_script(map(mend, sorted(known))) or "other"
        _log.warning(
            "the words in %s are only copied: they are in %s letters, and the model reads %s ones; "
            "%s",
            *(name_of(words), script, own),
            other_direction(script, own) or "check the model and the column",
        )


def other_direction(script: str | None, own: str) -> str:
    """What to do with text in `script`, if a built-in model reads that and writes `own`."""
    return {
        ("Arabic", "Devanagari"): 'for Urdu to Hindi, use --to hi (to="hi" in Python)',
        ("Devanagari", "Arabic"): 'for Hindi to Urdu, use --to ur (to="ur" in Python)',
    }.get((script or "", own), "")


def check_direction(dictionary: Mapping[str, Sequence[str]], known: frozenset[str]) -> None:
    """Warn of a dictionary whose spellings the model can read, but not its words."""
    sample = dict(islice(dictionary.items(), _N_SAMPLED_ENTRIES))
    n_words, n_spellings = (
        sum(_is_readable(text, known) for text in texts)
        for texts in (sample, chain(*sample.values()))
    )
    if n_spellings > 4 * n_words:
        _log.warning("the dictionary's words are in its second column; are the sides swapped?")


def _is_readable(word: str, known: frozenset[str]) -> bool:
    """Whether the model knows a letter of it; digits and punctuation do not count."""
    return any(mend(letter).isalpha() for letter in known.intersection(letters_if_short(word)))


def read_lexicon(
    source: WordList, notation: Notation, normalize: Normalizer = normalize
) -> Lexicon:
    rows = ((notation.target.encode(word), count) for word, count in read_frequencies(source))
    lexicon = Lexicon.of(rows, normalize)
    if not lexicon.frequencies:
        raise InputError(f"{name_of(source)} has no words for a lexicon")
    return lexicon


def read_dictionary(
    source: WordList, notation: Notation, normalize: Normalizer = normalize
) -> dict[str, list[str]]:
    encode = notation.source.encode
    return grouped((key_of(encode(word), normalize), text) for word, text in read_pairs(source))


def grouped(entries: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    """Each word's distinct spellings, in the order in which they were given."""
    dictionary: dict[str, list[str]] = {}
    for word, text in dict.fromkeys(entries):
        dictionary.setdefault(word, []).append(text)
    return dictionary


def key_of(word: str, normalize: Normalizer = normalize) -> str:
    """The form in which words are compared."""
    return " ".join(normalize(word).split())
