"""The document formats, and which of them a file has."""

import logging
from collections.abc import Callable, Iterator
from pathlib import PurePath
from typing import NamedTuple

from mtplug._checks import check_choice
from mtplug._errors import UsageError
from mtplug.text.documents.gettext import read_po
from mtplug.text.documents.json_strings import read_json, read_json_lines
from mtplug.text.documents.markdown import read_markdown
from mtplug.text.documents.markup.elements import read_html, read_xml
from mtplug.text.documents.passages import Passage
from mtplug.text.documents.subtitles import read_ass, read_srt, read_vtt
from mtplug.text.documents.tables import read_csv, read_tsv
from mtplug.text.lines import Text, as_file, name_of

_COMPRESSED = (".gz", ".bz2", ".xz")
_UNSUPPORTED = (
    *(".yaml", ".yml", ".toml", ".ini", ".properties", ".strings", ".ftl", ".tex", ".rst"),
    *(".json5", ".ipynb", ".xcstrings", ".js", ".php", ".vue", ".rtf", ".adoc"),
)
_log = logging.getLogger(__name__)


class Format(NamedTuple):
    title: str
    extensions: str
    read: Callable[[str], Iterator[Passage]]
    prose: str = "only the text that a reader sees is changed"  # Said if a document has none.
    declares_encoding: bool = False
    is_running_text: bool = False  # As in plain text, a bar may be typed for a full stop.


FORMATS = {
    "json": Format(title="JSON", extensions=".json .jsonc .arb", read=read_json),
    "jsonl": Format(title="JSON lines", extensions=".jsonl .ndjson", read=read_json_lines),
    "csv": Format(title="CSV", extensions=".csv", read=read_csv, is_running_text=True),
    "tsv": Format(title="TSV", extensions=".tsv .tab", read=read_tsv, is_running_text=True),
    "po": Format(
        title="gettext PO",
        extensions=".po .pot",
        read=read_po,
        prose="only a msgstr is changed, so copy the text there first, as msgen does",
        declares_encoding=True,
    ),
    "srt": Format(title="SubRip", extensions=".srt", read=read_srt, is_running_text=True),
    "vtt": Format(title="WebVTT", extensions=".vtt", read=read_vtt, is_running_text=True),
    "ass": Format(title="ASS", extensions=".ass .ssa", read=read_ass, is_running_text=True),
    "markdown": Format(title="Markdown", extensions=".md .markdown .mdx", read=read_markdown),
    "html": Format(
        title="HTML", extensions=".html .htm .xhtml", read=read_html, declares_encoding=True
    ),
    "xml": Format(
        title="XML",
        extensions=".xml .xlf .xliff .sdlxliff .tmx .ts .resx .resw .svg .ttml .dfxp .stringsdict",
        read=read_xml,
        prose="only the text of elements is changed, and in XLIFF only that of each <target>",
        declares_encoding=True,
    ),
}


def format_of(text: Text, input_format: str | None) -> Format | None:
    """The format that is named, or else that of the file's extension. None is plain text."""
    if input_format is not None:
        check_choice("input_format", input_format, ("text", *FORMATS))
        return FORMATS.get(input_format)
    file = as_file(text)
    path = PurePath(name_of(file).lower() if file else "")
    extension = PurePath(path.stem).suffix if path.suffix in _COMPRESSED else path.suffix
    if extension in _UNSUPPORTED:
        _log.warning(
            "%s is read as plain text, since mtplug does not know %s files; check that the output "
            "is still valid",
            *(name_of(text), extension),
        )
    return next((one for one in FORMATS.values() if extension in one.extensions.split()), None)


def check_plain(text: Text, input_format: str | None, what: str) -> None:
    """`what` works only on lines. Refuse a named format, and warn of an extension's."""
    if found := format_of(text, input_format):
        if input_format is not None:
            raise UsageError(f"{what} works on plain lines, and not on a {found.title} document")
        _log.warning(
            "%s is read as plain lines, and not as %s, because %s works on lines",
            *(name_of(text), found.title, what),
        )
