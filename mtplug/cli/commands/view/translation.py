"""`mtplug view translation`."""

from typing import Any

import click

import mtplug
from mtplug.cli import options
from mtplug.cli.help import Command
from mtplug.cli.output import open_output


@click.command(cls=Command, short_help="Draw a translation with each word's options.")
@options.translating
@options.viewing
def command(output: str | None, **given: Any) -> None:
    """Translate raw text, and draw the options that competed for each word.

    \b
    Example:
      mtplug view translation news.hi --count 20 -o translation.html
    """
    with open_output(output) as stream:
        stream.write(mtplug.view_translation(**given))
