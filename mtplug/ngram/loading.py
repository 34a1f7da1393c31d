"""Opening a word language model with kenlm, which does all word-level scoring."""

import logging
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import dropwhile, islice, takewhile
from pathlib import Path
from typing import Any

from mtplug._errors import InputError
from mtplug.ngram.kenlm_module import import_kenlm, is_misread, name_for_kenlm
from mtplug.storage.atomic import PathName, write_text
from mtplug.text.lines import TextFile, read_lines

_FIRST_LINE = "\\data\\"
_MAX_PREAMBLE_LINES = 1000
# kenlm wraps each complaint in the place in its source code that raised it.
_WRAPPING = re.compile(
    r"^Cannot read model .*?['\"] \((.*? threw \w+( because `.*?')?\.\s*)?|( Byte: \d+)?\)$",
    re.DOTALL,
)
_log = logging.getLogger(__name__)


def load_lm(path: PathName) -> Any:
    """A `kenlm.Model` from an ARPA or kenlm binary file, with no progress bar.

    Its scores are log10.
    """
    is_pipe = Path(path).is_fifo()  # Opening one twice would lose its writer.
    try:
        if not is_pipe:
            Path(path).open("rb").close()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    try:
        try:
            return _load(path)
        except (OSError, UnicodeError) as error:
            has_stray_space = "Was expecting n-gram header" in str(error)
            if is_pipe or not (has_stray_space or _is_refused_at_once(error)):
                raise
            with tempfile.TemporaryDirectory(prefix="mtplug-") as folder:
                if not _copy_as_plain_arpa(path, plain := Path(folder, "model.arpa")):
                    raise
                return _load(plain)
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot use {path} as a language model: {_reason(error)}") from None


def _load(path: PathName) -> Any:
    kenlm = import_kenlm()
    config = kenlm.Config()
    config.show_progress = False
    config.arpa_complain = kenlm.ARPALoadComplain.NONE
    try:
        with _kenlm_messages_logged():
            return kenlm.Model(name_for_kenlm(path), config)
    except OSError as error:
        if "while opening" in str(error) and is_misread(path):
            is_temporary = Path(path).is_relative_to(tempfile.gettempdir())
            remedy = "set TMPDIR to" if is_temporary else "move the model to"
            raise InputError(
                f"cannot use {path} as a language model: on Windows, kenlm opens only paths in "
                f"ASCII; {remedy} a folder such as C:\\Temp"
            ) from None
        raise


@contextmanager
def _kenlm_messages_logged() -> Iterator[None]:
    """kenlm writes straight to standard error, and its Python package cannot turn that off.

    Its line about a missing `<unk>` is dropped, since mtplug does not use the -100 that it names.
    """
    with ExitStack() as stack:
        caught = None
        with suppress(OSError):  # Standard error may be closed, or no folder writable.
            stack.callback(os.close, saved := os.dup(2))
            caught = stack.enter_context(tempfile.TemporaryFile())
            stack.callback(os.dup2, saved, 2)
            os.dup2(caught.fileno(), 2)
        yield
        messages = ""
        if caught:
            caught.seek(0)
            messages = caught.read().decode(errors="replace")
    for message in messages.splitlines():
        if message.strip() and "missing <unk>" not in message:
            _log.warning("kenlm: %s", message)


def lowest_unigram_log10(path: PathName, *, above: float) -> float | None:
    """The log10 probability of an ARPA file's rarest word. None for a binary file or a pipe."""
    if not Path(path).is_file():
        return None
    with suppress(InputError, ValueError):
        lines = map(str.strip, read_lines(TextFile(Path(path).absolute(), "latin-1")))
        if _FIRST_LINE in islice(lines, _MAX_PREAMBLE_LINES):
            section = islice(dropwhile(lambda line: line != "\\1-grams:", lines), 1, None)
            rows = takewhile(lambda line: not line.startswith("\\"), section)
            scores = (float(row.split()[0]) for row in rows if row)
            return min(score for score in scores if score > above)
    return None


def _is_refused_at_once(error: Exception) -> bool:
    """Whether kenlm saw no start of an ARPA file. It quotes what it saw, which may not decode.

    It unpacks a file only if it was built with that library, and the ufal-kenlm wheels have none.
    """
    symptoms = (f"not {_FIRST_LINE}", "support was not compiled in")
    return isinstance(error, UnicodeError) or any(text in str(error) for text in symptoms)


def _copy_as_plain_arpa(path: PathName, copy: Path) -> bool:
    """Write an ARPA file as bare UTF-8, from its first line on. False if it has no such line."""
    lines = read_lines(Path(path).absolute())
    try:
        if _FIRST_LINE not in map(str.strip, islice(lines, _MAX_PREAMBLE_LINES)):
            return False
    except InputError:
        return False
    with write_text(copy) as stream:
        stream.write(_FIRST_LINE + "\n")
        stream.writelines(line.rstrip(" \t") + "\n" for line in lines)
    return True


def _reason(error: Exception) -> str:
    message = " ".join(_WRAPPING.sub("", str(error)).split())
    if "sent to the ARPA parser" in message:
        return "a kenlm binary file cannot be compressed or come through a pipe; unpack it"
    if _is_refused_at_once(error):
        return (
            "it is neither an ARPA file nor an uncompressed kenlm binary file; "
            "`mtplug train lm` makes one from text"
        )
    if "End of file" in message or "should be at least" in message:
        return "it is empty or cut short"
    if "support" in message and "up to" in message:
        return f"{message.split('.')[0]}; estimate it with a lower order"
    if "at least a bigram" in message:
        return "kenlm needs a section for bigrams, even an empty one; estimate it with order 2"
    return message[:300]
