"""Reading a file of labels, whichever its format."""

import re
from collections.abc import Sequence

from mtplug._errors import UsageError
from mtplug.projection.formats.conll import DOCUMENT_START, ConllFile
from mtplug.projection.formats.json_lines import read_json_lines
from mtplug.projection.formats.labelled import LabelFile
from mtplug.text.lines import Text, read_lines

# A CoNLL file may start with a bracket too, but its tag follows on the same line.
_JSON_START = re.compile(r"""\s*(?:\{\s*["'}]\S|\[\s*(?:\{|\[?"\S)|[{\[]\s*$)""")


def read_labels(labelled: Text, columns: str | None, targets: Sequence[str]) -> LabelFile:
    """Read CoNLL or JSON lines. The `targets` show whether -DOCSTART- counts as a sentence."""
    lines = list(read_lines(labelled))
    if not _JSON_START.match(next(filter(str.strip, lines), "")):
        keep_starts = any(line.startswith(DOCUMENT_START) for line in targets)
        return ConllFile(labelled, lines, columns, keep_starts=keep_starts)
    if columns is not None:
        raise UsageError("columns are for CoNLL, and the labels are JSON lines")
    return read_json_lines(labelled, lines)
