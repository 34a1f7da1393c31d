"""What steps 3 and 4 of Moses' train-model.perl would write: links and lexical tables."""

from collections import Counter
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

from mtplug._errors import InputError
from mtplug.alignment.lexical_weights import LexicalTable, linked_words
from mtplug.alignment.results import Alignment
from mtplug.storage.atomic import PathName, write_text

_FILE_NAMES = ("aligned.grow-diag-final-and", "lex.f2e", "lex.e2f")
_NULL = "NULL"


def write_moses_model(alignments: Iterable[Alignment], folder: PathName) -> None:
    """Write aligned.grow-diag-final-and, lex.f2e and lex.e2f, with the source as Moses' f.

    The first name is the one that ``train-model.perl -alignment grow-diag-final-and`` looks for,
    whatever method chose the links. The tables are relative frequencies of the links, over tokens
    as they were written. Other files in the folder are left alone.
    """
    make_folder(folder)
    counts: Counter[tuple[str, str]] = Counter()
    with ExitStack() as stack:
        aligned, f2e, e2f = (
            stack.enter_context(write_text(Path(folder) / name)) for name in _FILE_NAMES
        )
        for alignment in alignments:
            aligned.write(f"{alignment}\n")
            counts.update(
                linked_words(alignment.source, alignment.target, alignment.links, null=_NULL)
            )
        table = LexicalTable(counts)
        for f, e in sorted(counts):
            e_given_f, f_given_e = table.probabilities(f, e)
            f2e.write(f"{e} {f} {e_given_f:.7f}\n")
            e2f.write(f"{f} {e} {f_given_e:.7f}\n")


def make_folder(folder: PathName) -> None:
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None
