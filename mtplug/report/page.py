"""What the views share: the page around them, and making the user's text safe."""

import html
import sys
from collections.abc import Iterable, Mapping
from importlib.resources import files

from mtplug._checks import check_count

# Control characters are not allowed in HTML; Unicode has a picture of each.
_CONTROL_PICTURES = {code: 0x2400 + code for code in range(32) if code != 9}


def escape(text: str) -> str:
    """Safe between tags, and inside a quoted attribute."""
    return html.escape(text.translate(_CONTROL_PICTURES))


def isolated(text: str) -> str:
    """Escaped, and laid out in its own direction without disturbing what stands around it."""
    return f"<bdi>{escape(text)}</bdi>"


def note(markup: str) -> str:
    """A paragraph of explanation. `markup` is not escaped."""
    return f'<p class="note">{markup}</p>'


def grid(
    classes: str, corner: str, columns: Iterable[str], rows: Iterable[tuple[str, Iterable[str]]]
) -> str:
    """A matrix with labelled columns. Each row is its label and its `<td>` elements."""
    header = "".join(f"<th>{isolated(column)}</th>" for column in columns)
    body = (f"<tr><th>{isolated(label)}</th>{''.join(cells)}</tr>" for label, cells in rows)
    head = f'<thead><tr><th class="plain">{corner}</th>{header}</tr></thead>'
    return "\n".join([f'<table class="{classes}">{head}<tbody>', *body, "</tbody></table>"])


def legend(meanings: Mapping[str, str]) -> str:
    """A key to the colours. `meanings` maps CSS classes to what they stand for."""
    items = (
        f'<span><i class="{classes}"></i>{meaning}</span>' for classes, meaning in meanings.items()
    )
    return f'<div class="legend">{"".join(items)}</div>'


def page(title: str, parts: Iterable[str]) -> str:
    """A whole document. Its policy forbids scripts and every request."""
    return "\n".join(
        [
            "<!DOCTYPE html>",
            '<html lang="en"><head><meta charset="utf-8">',
            '<meta http-equiv="Content-Security-Policy" '
            "content=\"default-src 'none'; style-src 'unsafe-inline'\">",
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{title}</title>",
            f"<style>{files(__package__).joinpath('style.css').read_text('utf-8')}</style>",
            f"</head><body><h1>{title}</h1>",
            *parts,
            "</body></html>\n",
        ]
    )


def shown_rows(first: int, count: int) -> range:
    """The 0-based numbers of `count` rows from row `first`, which counts from 1."""
    check_count("first", first)
    check_count("count", count)
    return range(min(first - 1, sys.maxsize), min(first - 1 + count, sys.maxsize))
